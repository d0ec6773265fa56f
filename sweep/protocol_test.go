package sweep

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/store"
)

// scripted is a method whose result is a function of its parameters and seed.
// On Rosenbrock's valley floor F(1−k, (1−k)²) is k².
type scripted struct {
	level func(n, nu, alpha int, seed int64) float64
	calls *atomic.Int64
}

func (scripted) Version() string { return "1" }

func (m scripted) Run(_ context.Context, t *Trial) error {
	if m.calls != nil {
		m.calls.Add(1)
	}
	k := m.level(int(t.Params[0].Num), int(t.Params[1].Num), int(t.Params[2].Num), t.Seed)
	if k < 0 {
		return errors.New("scripted failure")
	}
	return t.Report([]float64{1 - k, (1 - k) * (1 - k)}, 0)
}

const scriptedGrid = "problems: [rosenbrock-abs-0]\nbudget: 1\nmethods: {m: {N: 1..3, nu: 1..2, alpha: 1..9}}\n"

func table(t *testing.T, db *store.DB, g *Grid) *results.Table {
	t.Helper()
	p := &g.Study.Problems[0]
	table, err := results.Load(db, g.Study, p, &p.Series[0])
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func tune(t *testing.T, db *store.DB, g *Grid, o Options) Progress {
	t.Helper()
	p, err := Tune(t.Context(), db, g, o)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func storedRuns(t *results.Table) (runs [][2]int) {
	for _, c := range t.Configs {
		for seed := 1; seed <= t.Study.Seeds.Tune; seed++ {
			if t.Has(c, seed) {
				runs = append(runs, [2]int{c, seed})
			}
		}
	}
	return runs
}

// Few levels make many ties, and some runs diverge.
func TestRacingFindsTheWinnersOfTheExhaustiveSweep(t *testing.T) {
	skipped := 0
	for trial := range uint64(24) {
		seeds, rule := 1+int(trial%4), []string{"worst", "median", "worst"}[trial%3]
		level := func(n, nu, alpha int, seed int64) float64 {
			rng := rand.New(rand.NewPCG(trial, uint64(((n*10+nu)*10+alpha)*10)+uint64(seed)))
			if rng.IntN(8) == 0 || trial == 5 {
				return math.Inf(1)
			}
			return float64(rng.IntN(2+int(trial)) + alpha)
		}
		g := mustParse(t, fmt.Sprintf("%sselect: %s\nseeds: {tune: %d}", scriptedGrid, rule, seeds), map[string]Method{"m": scripted{level: level}})
		full, raced, sharded := tempDB(t), tempDB(t), tempDB(t)
		tune(t, full, g, Options{})
		tune(t, raced, g, Options{Race: true, Workers: 7})
		want, got := table(t, full, g), table(t, raced, g)
		if !got.Finished() || got.Winner() != want.Winner() {
			t.Fatalf("trial %d: finished = %v with winner %d, want %d", trial, got.Finished(), got.Winner(), want.Winner())
		}
		for _, group := range want.Groups() {
			if got.Best(group) != want.Best(group) {
				t.Fatalf("trial %d: the best at one N is %d, want %d", trial, got.Best(group), want.Best(group))
			}
		}
		if w := got.Winner(); w != results.None && slices.ContainsFunc(append(got.Line(w, "alpha"), got.Line(w, "nu")...),
			func(c int) bool { return !got.Complete(c) }) {
			t.Fatalf("trial %d: a line through the winner is incomplete", trial)
		}

		alone := tempDB(t)
		tune(t, alone, g, Options{Race: true, Workers: 1})
		if again := tune(t, raced, g, Options{Race: true}); again.Done != 0 || !slices.Equal(storedRuns(table(t, alone, g)), storedRuns(got)) {
			t.Fatalf("trial %d: what is stored depends on the workers, or a second race ran %d", trial, again.Done)
		}
		for i := range 3 {
			tune(t, sharded, g, Options{Race: true, Shard: Shard{Index: i + 1, Count: 3}})
		}
		if parts := table(t, sharded, g); !parts.Finished() || parts.Winner() != want.Winner() {
			t.Fatalf("trial %d: raced shards give winner %d, want %d", trial, parts.Winner(), want.Winner())
		}
		rest := tune(t, raced, g, Options{})
		if skipped += rest.Done; rest.Done+rest.Before != 54*seeds || rest.Before != len(storedRuns(got)) {
			t.Fatalf("trial %d: filling in gave %+v", trial, rest)
		}
	}
	if skipped < 500 {
		t.Errorf("racing skipped only %d runs", skipped)
	}
}

func TestRacingIsRefusedWhereItIsNotExact(t *testing.T) {
	for _, more := range []string{"select: mean", "share: true"} {
		g := mustParse(t, scriptedGrid+more, map[string]Method{"m": scripted{}})
		if _, err := Tune(t.Context(), tempDB(t), g, Options{Race: true}); err == nil {
			t.Errorf("%s was raced", more)
		}
	}
}

func TestShardsSplitWholeConfigurationsEvenly(t *testing.T) {
	g := mustParse(t, scriptedGrid, map[string]Method{"m": scripted{level: func(_, _, a int, _ int64) float64 { return float64(a) }}})
	all, owners := tempDB(t), map[int]int{}
	for i := range 4 {
		db, o := tempDB(t), Options{Shard: Shard{Index: i + 1, Count: 4}}
		if done := tune(t, db, g, o).Done; done != 39 && done != 42 {
			t.Errorf("shard %d did %d of 162 runs", i+1, done)
		}
		for _, run := range storedRuns(table(t, db, g)) {
			owners[run[0]] += 1 << (4 * i)
		}
		if _, err := Confirm(t.Context(), all, g, Options{}); !errors.Is(err, ErrUnfinished) {
			t.Errorf("confirming after %d shards: %v", i, err)
		}
		tune(t, all, g, o)
	}
	for c := range 54 {
		if !slices.Contains([]int{3, 3 << 4, 3 << 8, 3 << 12}, owners[c]) {
			t.Errorf("configuration %d is spread as %x", c, owners[c])
		}
	}
	confirmed := 0
	for i := range 4 {
		p, err := Confirm(t.Context(), tempDB(t), g, Options{Shard: Shard{Index: i + 1, Count: 4}, From: all, PerN: true})
		if confirmed += p.Done; err != nil {
			t.Fatal(err)
		}
	}
	if confirmed != 3*17 {
		t.Errorf("%d confirming runs, want 51", confirmed)
	}
}

func TestConfirmUsesTheWinnerAndFreshSeeds(t *testing.T) {
	var calls atomic.Int64
	// α = 1 is best but fails on seed 2, α = 2 is best on average, and α = 3 at worst.
	level := func(_, _, alpha int, seed int64) float64 {
		if alpha > 3 || seed > 3 {
			return 9
		}
		return [][]float64{{0, -1, 0}, {1, 5, 1}, {4, 4, 4}}[alpha-1][seed-1]
	}
	for rule, alpha := range map[string]float64{"worst": 3, "mean": 2, "median": 2} {
		db := tempDB(t)
		g := mustParse(t, scriptedGrid+"seeds: {confirm: 2, confirm_from: 101}\nselect: "+rule, map[string]Method{"m": scripted{level, &calls}})
		if p := tune(t, db, g, Options{}); p.Failed != 6 {
			t.Errorf("%d failed, want 6", p.Failed)
		}
		if _, err := Confirm(t.Context(), db, g, Options{}); err != nil {
			t.Fatal(err)
		}
		got := table(t, db, g)
		runs, err := db.Runs(got.Series, got.Winner(), g.Study.Seeds, false)
		if want := fmt.Sprint("N=1 nu=1 alpha=", alpha); err != nil || len(runs) != 5 || runs[3].Params != want || runs[3].Seed != 101 || runs[4].Value != 81 {
			t.Errorf("%s: %+v, %v; want %s", rule, runs, err, want)
		}
		calls.Store(0)
		if tune(t, db, g, Options{}); calls.Load() != 0 {
			t.Errorf("a second tune ran %d", calls.Load())
		}
	}
}

func TestANewVersionSaysWhatItCosts(t *testing.T) {
	db, text := tempDB(t), "problems: [cube-abs-1]\nbudget: 50\nnu: 1\nalpha: [1, 2]\nmethods: [fd]"
	tune(t, db, mustParse(t, text, nil), Options{})
	g := mustParse(t, text, nil) // as a later release would resolve it
	series := &g.Study.Problems[0].Series[0]
	series.Key, series.Inputs["the numerics of fd"] = "another key", "1.1"
	var notes []string
	p := tune(t, db, g, Options{Log: func(note string) { notes = append(notes, note) }})
	if want := "the numerics of fd changed, so 6 stored tuning runs will be done again; the old runs are kept"; p.Done != 6 || !slices.Contains(notes, want) {
		t.Errorf("%+v and %q", p, notes)
	}
}

func TestAGivenMinimumBelongsToItsStudy(t *testing.T) {
	db, rest := tempDB(t), "\nbudget: 9\nnu: 1\nalpha: 1\nmethods: [fd]"
	tune(t, db, mustParse(t, "problems: [cube-abs-1]"+rest, nil), Options{})
	g := mustParse(t, "problems: [cube-abs-1, {name: cube-abs-1, as: other, fstar: -3}]"+rest, nil)
	if p := tune(t, db, g, Options{}); p.Done != 0 {
		t.Errorf("fstar cost %d runs", p.Done)
	}
	for i, want := range []float64{0, -3} {
		facts, err := db.Facts(&g.Study.Problems[i])
		if err != nil || *facts.FStar != want {
			t.Errorf("problem %d has F* = %v, want %v: %v", i, *facts.FStar, want, err)
		}
	}
}
