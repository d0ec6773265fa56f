package cluster

import (
	"context"
	"os"
	"path/filepath"
	"slices"

	"github.com/sweep/sweep/sweep/internal/slurm"
)

// A Job is one call of sbatch.
type Job struct {
	ID     string
	Stage  Stage
	Script string // its path
	Shards []int  // of an array, ascending
	Offset int    // a shard's number minus its index in the array
}

// shards returns the numbers of a job's shards. A single job counts as shard 0.
func (j Job) shards() []int {
	if j.Stage.Sharded() {
		return j.Shards
	}
	return []int{0}
}

// A ledger lists the jobs sent since the queue last held none of the study's.
type ledger struct {
	User        int
	Fingerprint string
	Tasks       int
	TuningRuns  int // that were left at the start; 0 for a race, where it is not known
	Jobs        []Job
}

// A Queue is a study's jobs, with what Slurm says of them.
type Queue struct {
	ledger
	folder Folder
	live   map[string][]slurm.Task // by job
	others int                     // the user's tasks that are not of this study
}

// Queue reads the jobs that were sent, and asks Slurm about them if there are any.
// If only Slurm fails, it returns a Queue with no live job beside the error.
func (f Folder) Queue(ctx context.Context) (*Queue, error) {
	q := &Queue{folder: f, live: map[string][]slurm.Task{}}
	if err := readJSON(f.path("jobs.json"), &q.ledger); err != nil {
		return nil, err
	} else if len(q.Jobs) == 0 {
		return q, nil
	}
	tasks, err := slurm.Queue(ctx, q.User)
	for _, t := range tasks {
		// An id alone could have been given out again, or be another cluster's.
		if slices.ContainsFunc(q.Jobs, func(j Job) bool { return j.ID == t.Job && j.Script == t.Script }) {
			q.live[t.Job] = append(q.live[t.Job], t)
		} else {
			q.others++
		}
	}
	return q, err
}

// Busy reports whether any job has yet to start or to finish.
func (q *Queue) Busy() bool {
	for _, tasks := range q.live {
		if slices.ContainsFunc(tasks, func(t slurm.Task) bool { return t.State != slurm.Ending }) {
			return true
		}
	}
	return false
}

// waiting reports whether a job is in the queue, and all its tasks there are pending.
func (q *Queue) waiting(j Job) bool {
	tasks := q.live[j.ID]
	return len(tasks) > 0 && !slices.ContainsFunc(tasks, func(t slurm.Task) bool { return t.State != slurm.Pending })
}

// queuedPart returns Slurm's name for what is still queued of a job.
func (q *Queue) queuedPart(j Job) string {
	if !j.Stage.Sharded() {
		return j.ID
	}
	var indices []int
	for _, t := range q.live[j.ID] {
		indices = append(indices, t.Index)
	}
	slices.Sort(indices)
	return slurm.TasksOf(j.ID, indices)
}

// liveIDs returns the ids of those jobs that are in the queue.
func (q *Queue) liveIDs(jobs []Job) (ids []string) {
	for _, j := range jobs {
		if q.live[j.ID] != nil {
			ids = append(ids, j.ID)
		}
	}
	return ids
}

// removeLeftovers removes the notes and the binaries of jobs that have ended. Their logs stay.
func (q *Queue) removeLeftovers() {
	notes, _ := q.folder.shardFiles(".json") // a task rewrites its note when it starts
	for _, path := range notes {
		_ = os.Remove(path)
	}
	for _, j := range q.Jobs {
		if dir := filepath.Dir(j.Script); filepath.Dir(dir) == string(q.folder) {
			_ = os.Remove(filepath.Join(dir, binaryFile))
		}
	}
}
