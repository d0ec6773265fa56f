package sweep

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/random"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/engine"
	"github.com/sweep/sweep/sweep/internal/execute"
)

// groupMethods mixes dense and coordinate points, requests of many sizes, line
// searches, and steps that diverge after a while. The batches pass several chunks.
const groupMethods = `
budget: 1.5e5
nu: 1e-8
seeds: {tune: 2, confirm: 3}
methods:
  gs: {N: [1, 2, 5, 20], alpha: [2^-14, 2^-6, 2^16]}
  rc: {N: [1, 6, 17], alpha: [2^-8, 2^16]}
  central: {method: ss, N: [1, 3], difference: central, alpha: 2^-8}
  searched: {method: rc, N: [2, 17], step: line-search, batch0: [2, 600]}
  growing: {method: ss, N: 4, sampling: geometric, growth: [1.1, 1.5], alpha: 2^-10}
  fd-lbfgs:
  spsa: {alpha: 2^-12, nu: 1e-4}
`

// toyData writes a small data set, and returns its path. About 20 of every
// outOf entries are present.
func toyData(t *testing.T, rows, features, outOf int) string {
	dir := t.TempDir()
	t.Setenv("XDG_CACHE_HOME", dir)
	t.Setenv("HOME", dir)
	var data strings.Builder
	for i := range rows {
		fmt.Fprint(&data, i%2)
		for j := range features {
			if k := random.Below(uint64(i), j, outOf); k < 20 {
				fmt.Fprintf(&data, " %d:%d", j+1, k-9+i%2)
			}
		}
		fmt.Fprintln(&data)
	}
	path := filepath.Join(dir, "toy.svm")
	if err := os.WriteFile(path, []byte(data.String()), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// loadedJobs returns the first seed of every configuration of a grid.
func loadedJobs(t *testing.T, g *Grid) (jobs []execute.Job) {
	for p, s := range g.Study.AllSeries() {
		target := g.Target(p, s)
		if _, err := target.Load(t.Context(), study.Facts{}, nil); err != nil {
			t.Fatal(err)
		}
		for _, c := range s.Configs() {
			jobs = append(jobs, execute.Job{Target: target, Params: s.Params(c), Seed: 1})
		}
	}
	return jobs
}

func TestGroupedRunsHaveTheBitsOfRunsAlone(t *testing.T) {
	g := mustParse(t, fmt.Sprintf(`problems: [{data: %q}, {data: %[1]q, as: drawn, replace: true},
  {data: %[1]q, as: bounded, lower: -0.01, upper: 0.02}]`, toyData(t, 1100, 20, 40))+groupMethods, nil)
	dbs := []*store.DB{tempDB(t), tempDB(t)}
	for i, db := range dbs {
		o := Options{Workers: 1 + 2*i}
		tune(t, db, g, o)
		if _, err := Confirm(t.Context(), db, g, o); err != nil {
			t.Fatal(err)
		}
	}
	w := execute.NewWorker(t.Context())
	defer w.Close()
	var compared, fresh, divergedLater int
	for _, j := range loadedJobs(t, g) {
		alone := map[int64]*study.Run{}
		for _, db := range dbs {
			runs, err := db.RunsOf(j.Target.Series, j.Params, g.Study.Seeds, true)
			if err != nil {
				t.Fatal(err)
			}
			for _, run := range runs {
				if j.Seed = run.Seed; alone[j.Seed] == nil {
					single, err := w.Run(t.Context(), j)
					if err != nil {
						t.Fatal(err)
					}
					alone[j.Seed] = &single
				}
				if want := alone[j.Seed]; !run.SameBits(want) {
					t.Errorf("%s, seed %d: %v in a group, %v alone", j.Describe(), j.Seed, run.Value, want.Value)
				}
				compared++
				if g.Study.Seeds.Fresh(run.Seed) {
					fresh++
				}
				if run.Status == study.Diverged && run.Iterations > 1 {
					divergedLater++
				}
			}
		}
	}
	if compared < 400 || fresh < 100 || divergedLater == 0 {
		t.Errorf("compared %d runs, of which %d had fresh seeds and %d diverged on the way", compared, fresh, divergedLater)
	}
}

func TestARunOfAGroupEndsOnItsOwnAndAStopEndsTheRest(t *testing.T) {
	jobs := loadedJobs(t, mustParse(t, fmt.Sprintf("problems: [{data: %q}]\nbudget: 1e15\nnu: 1e-8\n"+
		"methods: {gs: {N: 1, alpha: [2^-14, 2^-13, 2^16]}}", toyData(t, 1100, 20, 40)), nil))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	w := execute.NewWorker(ctx)
	defer w.Close()
	var ended []int
	w.RunGroup(ctx, jobs, func(i int, run study.Run, err error) {
		if i == 2 && (err != nil || run.Status != study.Diverged) || i != 2 && !errors.Is(err, context.Canceled) {
			t.Errorf("run %d ended as %v, %v", i, run.Status, err)
		}
		ended = append(ended, i)
		cancel()
	})
	if len(ended) != 3 || ended[0] != 2 {
		t.Errorf("the runs ended in the order %v", ended)
	}
}

func TestOnlyOurOwnRunsOnDataAreGrouped(t *testing.T) {
	g := mustParse(t, fmt.Sprintf(`problems: [cube-abs-1e-3, {data: %q, as: toy}, {data: %[1]q, as: apart, common_random_numbers: false}]
methods: {gs: {N: [1, 20], nu: 1e-8, alpha: 1}, m: {N: 1}}`, toyData(t, 1100, 20, 40)), map[string]Method{"m": scripted{}})
	for _, j := range loadedJobs(t, g) {
		want := j.Target.Problem.Name == "toy" && j.Target.Name == "gs" && j.Params[0].Num == 1
		if size := j.GroupSize(); size > 1 != want {
			t.Errorf("%s has groups of %d", j.Describe(), size)
		}
	}
}

// A time limit that is shorter than a group would let no run of it end.
func TestTheLongestRunOfAPlanLastsAsLongAsItsGroup(t *testing.T) {
	g := mustParse(t, fmt.Sprintf("problems: [{data: %q}]\nbudget: 1e4\nnu: 1e-8\nseeds: {tune: 4}\n"+
		"methods: {gs: {N: 1, alpha: 2^-20..2^-11}}", toyData(t, 1100, 20, 40)), nil)
	for shards, want := range map[int]float64{1: 32, 8: 5, 40: 1} {
		e, err := engine.Plan(t.Context(), nil, g, Options{Workers: 1}, shards)
		if err != nil {
			t.Fatal(err)
		}
		if got := e.LongestRun / (e.Problems[0].Seconds / 40); math.Abs(got-want) > 1e-6 {
			t.Errorf("with %d shards the longest run lasts as long as %v runs, want %v", shards, got, want)
		}
	}
}
