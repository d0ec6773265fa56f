package cluster

import (
	"context"
	"os"
	"path/filepath"
	"slices"

	"github.com/sweep/sweep/sweep"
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

// ending reports whether a task is on its way out, and will do no more runs.
func ending(t slurm.Task) bool { return t.State == "COMPLETING" }

// Busy reports whether any job has yet to start or to finish.
func (q *Queue) Busy() bool {
	for _, tasks := range q.live {
		if slices.ContainsFunc(tasks, func(t slurm.Task) bool { return !ending(t) }) {
			return true
		}
	}
	return false
}

// waiting reports whether a job is in the queue, and no task of it has started.
func (q *Queue) waiting(j Job) bool {
	tasks := q.live[j.ID]
	return len(tasks) > 0 && !slices.ContainsFunc(tasks, func(t slurm.Task) bool { return t.State != "PENDING" })
}

// forget drops the last jobs' progress and binaries. Their logs stay.
func (q *Queue) forget() {
	for _, path := range q.folder.shardFiles(".json") {
		_ = os.Remove(path)
	}
	for _, j := range q.Jobs {
		if dir := filepath.Dir(j.Script); filepath.Dir(dir) == string(q.folder) {
			_ = os.Remove(filepath.Join(dir, binaryFile))
		}
	}
}

// Progress tells how far one stage is.
type Progress struct {
	Stage Stage    `json:"stage"`
	Jobs  []string `json:"jobs"`
	// Each task is in one of four states. A stage that is one job is never
	// Finished, since Slurm forgets how a job ended.
	Pending  int `json:"pending"`
	Running  int `json:"running"`
	Finished int `json:"finished"`
	Ended    int `json:"ended"` // without finishing, if it is a task

	Runs    int    `json:"runs"`            // stored by its tasks, merged or not
	Of      int    `json:"of,omitempty"`    // if known
	Stopped []int  `json:"stopped"`         // the shards that ended without finishing
	Error   string `json:"error,omitempty"` // of the first of those that left one
	Logs    string `json:"logs"`            // the folder of its latest logs
}

// Progress returns the stages that were sent, in order. It opens no database.
func (q *Queue) Progress() []Progress {
	var all []Progress
	for _, stage := range stages {
		p := Progress{Stage: stage, Stopped: []int{}}
		states := map[int]string{} // by shard; 0 for a single job
		for _, j := range q.Jobs {
			if j.Stage != stage {
				continue
			}
			p.Jobs, p.Logs = append(p.Jobs, j.ID), filepath.Join(filepath.Dir(j.Script), "logs")
			for _, shard := range j.shards() {
				states[shard] += ""
			}
			for _, t := range q.live[j.ID] {
				states[t.Index+j.Offset] = t.State
			}
		}
		for shard := range q.Tasks + 1 {
			if state, sent := states[shard]; sent {
				p.count(shard, state, q.folder.note(stage, sweep.Shard{Index: shard, Count: q.Tasks}))
			}
		}
		if stage == Tune {
			p.Of = q.TuningRuns
		}
		if p.Jobs != nil {
			all = append(all, p)
		}
	}
	return all
}

// shards returns 0 for a job that is no array.
func (j Job) shards() []int {
	if j.Stage.Sharded() {
		return j.Shards
	}
	return []int{0}
}

func (p *Progress) count(shard int, state string, n note) {
	switch p.Runs += n.Runs; {
	case state == "PENDING":
		p.Pending++
	case state != "":
		p.Running++
	case n.Finished:
		p.Finished++
	default:
		if p.Ended++; shard > 0 {
			p.Stopped = append(p.Stopped, shard)
		}
		if p.Error == "" {
			p.Error = n.Error
		}
	}
}
