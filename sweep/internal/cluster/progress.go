package cluster

import (
	"path/filepath"

	"github.com/sweep/sweep/sweep/internal/engine"
	"github.com/sweep/sweep/sweep/internal/slurm"
)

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
		states := map[int]slurm.State{} // by shard; a single job counts as shard 0
		for _, j := range q.Jobs {
			if j.Stage != stage {
				continue
			}
			p.Jobs = append(p.Jobs, j.ID)
			p.Logs = filepath.Join(filepath.Dir(j.Script), "logs")
			for _, shard := range j.shards() {
				states[shard] = max(states[shard], slurm.Gone)
			}
			for _, t := range q.live[j.ID] {
				// A shard that was sent again has the state of its most active task.
				shard := t.Index + j.Offset
				states[shard] = max(states[shard], t.State)
			}
		}
		for shard := range q.Tasks + 1 {
			if state, sent := states[shard]; sent {
				p.count(shard, state, q.folder.note(stage, engine.Shard{Index: shard, Count: q.Tasks}))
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

// count adds one task, or a single job, to its stage's progress.
func (p *Progress) count(shard int, state slurm.State, n note) {
	p.Runs += n.Runs
	switch {
	case state == slurm.Pending:
		p.Pending++
	case state != slurm.Gone:
		p.Running++
	case n.Finished:
		p.Finished++
	default:
		p.Ended++
		if shard > 0 {
			p.Stopped = append(p.Stopped, shard)
		}
		if p.Error == "" {
			p.Error = n.Error
		}
	}
}
