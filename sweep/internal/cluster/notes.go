package cluster

import (
	"context"
	"errors"
	"time"

	"github.com/sweep/sweep/sweep/internal/engine"
)

// A note is what a task leaves beside its database, so that nobody needs to open
// that while another host writes it.
type note struct {
	Runs, Failed int // that it has stored, over all its starts
	Finished     bool
	Error        string `json:",omitempty"`
}

func (f Folder) note(stage Stage, shard engine.Shard) (n note) {
	_ = readJSON(f.shardFile(stage, shard, ".json"), &n) // an unreadable one says nothing
	return n
}

// A Recorder keeps a task's progress in a small file.
type Recorder struct {
	path         string
	before, last note
	start        time.Time
	due          time.Duration
}

// Record starts to keep the progress of a task.
func (f Folder) Record(stage Stage, shard engine.Shard) *Recorder {
	before := f.note(stage, shard)
	r := &Recorder{path: f.shardFile(stage, shard, ".json"), before: before, last: note{Runs: before.Runs}, start: time.Now()}
	_ = writeJSON(r.path, r.last) // a task goes on with its runs even if it cannot write its note
	return r
}

// Update notes progress: often at first, and then every 15 seconds.
func (r *Recorder) Update(p engine.Progress) {
	now := note{Runs: r.before.Runs + p.Done, Failed: p.Failed}
	if elapsed := time.Since(r.start); elapsed >= r.due && now != r.last {
		r.last = now
		r.due = elapsed + min(elapsed/2, 15*time.Second)
		_ = writeJSON(r.path, now)
	}
}

// End notes how the task ended.
func (r *Recorder) End(p engine.Progress, err error) {
	n := note{Runs: r.before.Runs + p.Done, Failed: p.Failed, Finished: err == nil}
	if errors.Is(err, context.Canceled) {
		n.Error = "cancelled, pre-empted or out of time"
	} else if err != nil {
		n.Error = err.Error()
	}
	_ = writeJSON(r.path, n)
}
