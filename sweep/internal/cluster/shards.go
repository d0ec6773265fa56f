package cluster

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep"
)

// A note is what a task leaves beside its database, so that nobody needs to open
// that while another host writes it.
type note struct {
	Runs, Failed int // that it has stored, over all its starts
	Finished     bool
	Error        string `json:",omitempty"`
}

func (f Folder) note(stage Stage, shard sweep.Shard) (n note) {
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
func (f Folder) Record(stage Stage, shard sweep.Shard) *Recorder {
	before := f.note(stage, shard)
	r := &Recorder{path: f.shardFile(stage, shard, ".json"), before: before, last: note{Runs: before.Runs}, start: time.Now()}
	_ = writeJSON(r.path, r.last) // the runs matter, and the note does not
	return r
}

// Update notes progress: often at first, and then every 15 seconds.
func (r *Recorder) Update(p sweep.Progress) {
	now := note{Runs: r.before.Runs + p.Done, Failed: p.Failed}
	if elapsed := time.Since(r.start); elapsed >= r.due && now != r.last {
		r.last, r.due = now, elapsed+min(elapsed/2, 15*time.Second)
		_ = writeJSON(r.path, now)
	}
}

// End notes how the task ended.
func (r *Recorder) End(p sweep.Progress, err error) {
	n := note{Runs: r.before.Runs + p.Done, Failed: p.Failed, Finished: err == nil}
	if errors.Is(err, context.Canceled) {
		n.Error = "cancelled, pre-empted or out of time"
	} else if err != nil {
		n.Error = err.Error()
	}
	_ = writeJSON(r.path, n)
}

// lockPatience outlasts the lock of a writer that died on another host.
const lockPatience = time.Minute

// Patiently calls open until the database is free, or has been held for a minute.
func Patiently(ctx context.Context, open func(string) (*store.DB, error), path string) (db *store.DB, err error) {
	err = whileHeld(ctx, time.Now().Add(lockPatience), func() error {
		db, err = open(path)
		return err
	})
	return db, err
}

func whileHeld(ctx context.Context, deadline time.Time, try func() error) error {
	for {
		if err := try(); !errors.Is(err, store.ErrHeld) || time.Now().After(deadline) {
			return err
		} else if !sleep(ctx, time.Second) {
			return ctx.Err()
		}
	}
}

// Gather merges the tasks' databases into db, and removes them. It passes over
// one that is still being written. One that is damaged, or holds a run that
// differs, goes to the folder "aside", so that its task can start afresh.
func (f Folder) Gather(ctx context.Context, db *store.DB, warn func(string)) (merged store.Merged, inputs int, err error) {
	var paths []string
	deadline := time.Now().Add(lockPatience)
	for _, path := range f.shardFiles(".db") {
		switch err := whileHeld(ctx, deadline, func() error { return store.Mergeable(path) }); {
		case ctx.Err() != nil:
			return merged, 0, ctx.Err()
		case err == nil:
			paths = append(paths, path)
		case usage.Is(err):
			warn(fmt.Sprintf("not merged: %v; %s", err, f.setAside(path)))
		default:
			warn(fmt.Sprintf("not merged: %v", err))
		}
	}
	if merged, err = db.Merge(ctx, paths); err != nil {
		return merged, 0, err
	}
	for _, path := range paths {
		if slices.ContainsFunc(merged.Differences, func(d store.Difference) bool { return d.Kept == path || d.Dropped == path }) {
			warn(fmt.Sprintf("%s holds a run that differs; %s", path, f.setAside(path)))
		} else if shard, err := store.Create(path); err == nil { // holding it, in case its task has started again
			_, _ = os.Remove(path), shard.Close() // what stays is merged again, to no effect
		}
	}
	return merged, len(paths), nil
}

func (f Folder) setAside(path string) string {
	target := f.path("aside", time.Now().Format("20060102-150405-")+filepath.Base(path))
	_ = os.MkdirAll(filepath.Dir(target), 0o777)
	if err := os.Rename(path, target); err != nil {
		return err.Error()
	}
	_ = os.Rename(path+"-journal", target+"-journal")
	return "it is now " + target
}
