package cluster

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/sweep/sweep/store"
)

// lockPatience outlasts the lock of a writer that died on another host.
const lockPatience = time.Minute

// OpenWhenFree calls open until the database is free, or has been held for a minute.
func OpenWhenFree(ctx context.Context, open func(string) (*store.DB, error), path string) (db *store.DB, err error) {
	err = whileHeld(ctx, time.Now().Add(lockPatience), func() error {
		db, err = open(path)
		return err
	})
	return db, err
}

// whileHeld calls try until it finds its database free, or the deadline has passed.
func whileHeld(ctx context.Context, deadline time.Time, try func() error) error {
	for {
		if err := try(); !errors.Is(err, store.ErrHeld) || time.Now().After(deadline) {
			return err
		} else if !sleep(ctx, time.Second) {
			return ctx.Err()
		}
	}
}

// MergeShards merges the tasks' databases into db, and removes them. One that is
// being written, or cannot be read just now, stays for the next merge. One that is
// damaged, or holds a run that differs, goes to the folder "aside", so that its
// task can start afresh.
func (f Folder) MergeShards(ctx context.Context, db *store.DB, warn func(string)) (merged store.Merged, inputs int, err error) {
	all, err := f.shardFiles(".db")
	if err != nil {
		return merged, 0, err
	}
	faults, err := checkShards(ctx, all)
	if err != nil {
		return merged, 0, err
	}
	var paths []string
	for _, path := range all {
		switch fault := faults[path]; {
		case fault == nil:
			paths = append(paths, path)
		case errors.Is(fault, store.ErrDamaged) && copyIsDamaged(path):
			warn(fmt.Sprintf("not merged: %v; %s", fault, f.setAside(path)))
		default:
			warn(fmt.Sprintf("not merged: %v; it stays for the next merge", fault))
		}
	}
	if merged, err = db.Merge(ctx, paths); err != nil {
		return merged, 0, err
	}
	for _, path := range paths {
		if slices.ContainsFunc(merged.Differences, func(d store.Difference) bool { return d.Kept == path || d.Dropped == path }) {
			warn(fmt.Sprintf("%s holds a run that differs; %s", path, f.setAside(path)))
		} else {
			removeShard(path)
		}
	}
	return merged, len(paths), nil
}

// shardChecks is how often a task's database is tried, a second apart, before the
// merge goes on without it. A network disk fails now and then.
const shardChecks = 3

// checkShards returns why each database cannot be merged, or nil for a sound one.
func checkShards(ctx context.Context, paths []string) (map[string]error, error) {
	faults := map[string]error{}
	deadline := time.Now().Add(lockPatience)
	for round := 0; round < shardChecks && len(paths) > 0; round++ {
		if round > 0 && !sleep(ctx, time.Second) {
			break
		}
		var again []string
		for _, path := range paths {
			fault := whileHeld(ctx, deadline, func() error { return store.Mergeable(path) })
			if ctx.Err() != nil {
				break
			}
			if fault != nil {
				again = append(again, path)
			}
			faults[path] = fault
		}
		paths = again
	}
	return faults, ctx.Err()
}

// copyIsDamaged reports whether a database can be copied, and the copy is damaged.
// SQLite reports some failed reads as damage; a plain copy tells the two apart.
func copyIsDamaged(path string) bool {
	dir, err := os.MkdirTemp("", "sweep-")
	if err != nil {
		return false
	}
	defer func() { _ = os.RemoveAll(dir) }()
	target := filepath.Join(dir, "copy.db")
	if err := copyFile(target+"-journal", path+"-journal"); err != nil && !isAbsent(err) {
		return false
	}
	return copyFile(target, path) == nil && errors.Is(store.Mergeable(target), store.ErrDamaged)
}

// removeShard removes a merged database, unless its task has started again and holds it.
// A database that stays is merged again later, to no effect.
func removeShard(path string) {
	if shard, err := store.Create(path); err == nil {
		_ = os.Remove(path)
		_ = shard.Close()
	}
}

// setAside moves a task's database to the folder "aside", and says where it is now.
func (f Folder) setAside(path string) string {
	target := f.path("aside", time.Now().Format("20060102-150405-")+filepath.Base(path))
	_ = os.MkdirAll(filepath.Dir(target), 0o777)
	if err := os.Rename(path, target); err != nil {
		return err.Error()
	}
	_ = os.Rename(path+"-journal", target+"-journal")
	return "it is now " + target
}
