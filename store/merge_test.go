package store_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/sweep/sweep/store"
)

func databaseOf(t testing.TB, path string, runs ...store.Run) string {
	t.Helper()
	db, err := store.Create(path)
	if err == nil {
		err = cmp.Or(db.Put(runs), db.Close())
	}
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// mergeAll merges each list in turn, and returns the runs with no parameters.
func mergeAll(t testing.TB, lists ...[]string) (runs []store.Run, total store.Merged) {
	t.Helper()
	db, err := store.Create(filepath.Join(t.TempDir(), "all.db"))
	if err != nil {
		t.Fatal(err)
	}
	for _, paths := range lists {
		m, err := db.Merge(t.Context(), paths)
		if err != nil {
			t.Fatal(err)
		}
		total = store.Merged{Added: total.Added + m.Added, Repeated: total.Repeated + m.Repeated,
			Differences: append(total.Differences, m.Differences...)}
	}
	runs, err = db.Runs(&store.Series{Key: "s", FreshKey: "s"}, 0, store.Seeds{Tune: 1e6}, true)
	if err = cmp.Or(err, db.Close()); err != nil {
		t.Fatal(err)
	}
	return runs, total
}

func TestMergeKeepsTheSameCopyInEitherOrder(t *testing.T) {
	run := func(change func(*store.Run)) store.Run {
		r := store.Run{Series: "s", Seed: 1, Status: store.OK, Value: 1, Seconds: 2, Trace: []store.Point{{Evals: 5, Value: 1}}}
		change(&r)
		return r
	}
	plain := run(func(*store.Run) {})
	for name, c := range map[string]struct {
		kept, dropped store.Run
		differ        bool
	}{
		"finished over failed":  {plain, run(func(r *store.Run) { r.Status, r.Seconds = store.Failed, 1 }), false},
		"fewer seconds":         {plain, run(func(r *store.Run) { r.Seconds = 3 }), false},
		"with the last iterate": {run(func(r *store.Run) { r.X, r.Seconds = []float64{1}, 3 }), plain, false},
		"not the better value":  {plain, run(func(r *store.Run) { r.Value, r.Seconds = 0.5, 3 }), true},
		"another trace alone":   {plain, run(func(r *store.Run) { r.Trace[0].Evals = 6 }), true},
	} {
		dir := t.TempDir()
		a, b := databaseOf(t, filepath.Join(dir, "a.db"), c.kept), databaseOf(t, filepath.Join(dir, "b.db"), c.dropped)
		for _, lists := range [][][]string{{{a, b}}, {{b, a}}, {{a}, {b}}, {{b}, {a}}, {{b, a, b}, {b}}} {
			runs, m := mergeAll(t, lists...)
			if !reflect.DeepEqual(runs, []store.Run{c.kept}) || m.Added != 1 || (len(m.Differences) > 0) != c.differ {
				t.Errorf("%s: %v gave %+v and %+v", name, lists, runs, m)
			}
		}
	}
}

func TestMergeSpansCommits(t *testing.T) {
	runs := make([]store.Run, 9000)
	for i := range runs {
		runs[i] = store.Run{Series: "s", Seed: int64(i + 1), Status: store.OK, Value: float64(i), Trace: []store.Point{}}
	}
	dir := t.TempDir()
	got, m := mergeAll(t, []string{databaseOf(t, filepath.Join(dir, "a.db"), runs[:8500]...), databaseOf(t, filepath.Join(dir, "b.db"), runs[8000:]...)})
	if !reflect.DeepEqual(got, runs) || m.Added != 9000 || m.Repeated != 500 {
		t.Errorf("%d runs, and %+v; want 9000, with 500 repeated", len(got), m)
	}
}

// BenchmarkMerge checks and merges 500 shards that hold as many runs and series as
// the paper's grid, with a new value at each of 101 checkpoints.
func BenchmarkMerge(b *testing.B) {
	const shards, configs = 500, 150_660 / 3
	rng, dir := rand.New(rand.NewPCG(1, 2)), b.TempDir()
	var paths []string
	for shard := range shards {
		var runs []store.Run
		for c := shard; c < configs; c += shards {
			for seed := range int64(3) {
				r := store.Run{Series: fmt.Sprint(c % 72), Params: fmt.Sprintf("N=5 nu=1e-08 alpha=%d", c), Seed: seed + 1, Status: store.OK}
				for i := range int64(101) {
					r.Trace = append(r.Trace, store.Point{Evals: i * 10_000, Iteration: i * 100, Batch: i, Value: rng.Float64()})
				}
				runs = append(runs, r)
			}
		}
		paths = append(paths, databaseOf(b, filepath.Join(dir, fmt.Sprint(shard, ".db")), runs...))
	}
	for b.Loop() {
		for _, path := range paths {
			if err := store.Mergeable(path); err != nil {
				b.Fatal(err)
			}
		}
		if _, m := mergeAll(b, paths); m.Added != 3*configs {
			b.Fatalf("merged %d runs", m.Added)
		}
	}
}
