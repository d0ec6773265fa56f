package search

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"testing"

	"github.com/sweep/sweep/internal/digest"
	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/testenv"
)

// SciPy's qmc.Sobol(24, scramble=False) gives these, times 128, as point 77.
func TestSobolMatchesSciPy(t *testing.T) {
	want := []uint32{107, 107, 1, 99, 107, 65, 29, 83, 23, 55, 17, 101, 63, 43, 127, 9, 105, 113, 101, 1, 19, 113, 111, 101}
	for k := range want {
		if got := sobolDigits(k, 77); got != want[k]<<25 {
			t.Errorf("coordinate %d is %v/128, want %d/128", k, float64(got)/(1<<25), want[k])
		}
	}
}

func TestScrambledSobolStillFillsEveryCell(t *testing.T) {
	cells, point := map[[2]int]bool{}, make([]float64, 30)
	for i := range 64 {
		sobolPoint(point, 5, i)
		cells[[2]int{int(8 * point[0]), int(8 * point[1])}] = true
	}
	if len(cells) != 64 {
		t.Errorf("64 points lie in %d of the 8 × 8 cells", len(cells))
	}
}

// instant answers every proposal at once, from a function of the parameters and the step.
type instant struct {
	series    *study.Series
	steps     int64
	f         func(p study.Params, seed, step int64) float64
	proposals []study.Proposal
	runs      []study.Run
}

func (r *instant) Start(jobs iter.Seq[Job]) func() error {
	for j := range jobs {
		j.Done(r.answer(*j.Proposal, j.Cutoff))
	}
	return func() error { return nil }
}

func (*instant) Workers() int { return 1 }

func (r *instant) answer(p study.Proposal, cutoff *study.Cutoff) study.Run {
	run := study.Run{Params: r.series.IdentityOf(p.Params), Seed: p.Seed, Status: study.OK}
	steps := r.steps
	if epochs, ok := p.Params.Get("epochs"); ok {
		steps = int64(epochs.Num)
	}
	var behind study.Behind
	if cutoff != nil {
		behind = cutoff.Follow()
	}
	for run.Evals < steps && run.Status == study.OK {
		run.Evals++
		run.Value = r.f(p.Params, p.Seed, run.Evals)
		run.Trace = append(run.Trace, study.Point{Evals: run.Evals, Value: run.Value})
		if math.IsInf(run.Value, 1) {
			run.Status = study.Failed
		} else if behind != nil && behind(run.Evals, run.Value) {
			run.Status = study.Stopped
		}
	}
	r.proposals, r.runs = append(r.proposals, p), append(r.runs, run)
	return run
}

func cube(d int, settings study.Search) *results.Table {
	s := &study.Series{Search: &settings}
	for k := range d {
		s.Axes = append(s.Axes, study.Axis{Name: fmt.Sprint("x", k), Range: &study.Range{Low: 0, High: 1}})
	}
	return results.New(&study.Study{Seeds: study.Seeds{Tune: 3}}, &study.Problem{}, s)
}

// distance2 is 0 where every parameter is 0.3.
func distance2(p study.Params) (sum float64) {
	for _, v := range p {
		sum += float64((v.Num - 0.3) * (v.Num - 0.3))
	}
	return sum
}

// searched returns the runs, and the least distance2 among the configurations with all seeds.
func searched(t testing.TB, table *results.Table, steps int64, f func(study.Params, int64, int64) float64) (*instant, float64) {
	r := &instant{series: table.Series, steps: steps, f: f}
	if err := (Sampled{}).Run(r, table, nil); err != nil {
		t.Fatal(err)
	}
	least := math.Inf(1)
	for _, p := range r.proposals {
		if p.Seed == 3 {
			least = min(least, distance2(p.Params))
		}
	}
	return r, least
}

// In four dimensions the best of 60 random points is about 0.05 from the minimum, squared.
func TestBayesFindsAMinimumBesideFailures(t *testing.T) {
	for seed := range int64(3) {
		r, least := searched(t, cube(4, study.Search{Method: "bayes", Runs: 60, Lag: 4, Seed: seed}), 1, func(p study.Params, _, _ int64) float64 {
			if p[0].Num > 0.5 {
				return math.Inf(1)
			}
			return distance2(p)
		})
		failed := len(slices.DeleteFunc(slices.Clone(r.runs), func(run study.Run) bool { return run.Status != study.Failed }))
		if len(r.runs) != 60 || least > 0.01 || failed > 20 {
			t.Errorf("seed %d: %d runs, %d failed where random points would fail 27 times, and the winner is %v away", seed, len(r.runs), failed, least)
		}
	}
}

// The ripples look like noise to the model, but are the same on every seed.
func TestTheBestRunContendsWhereSeedsAgree(t *testing.T) {
	rugged := func(p study.Params, seed, _ int64) float64 {
		return distance2(p) + 0.3*math.Mod(7919*p[0].Num+104729*p[1].Num, 0.97) + 1e-9*float64(seed)
	}
	for seed := range int64(4) {
		r, _ := searched(t, cube(2, study.Search{Method: "bayes", Runs: 40, Lag: 4, Seed: seed}), 1, rugged)
		best := slices.MinFunc(r.runs, func(a, b study.Run) int { return cmp.Compare(a.Value, b.Value) })
		if !slices.ContainsFunc(r.runs, func(run study.Run) bool { return run.Params == best.Params && run.Seed == 3 }) {
			t.Errorf("seed %d: the best run, %v, did not get its other seeds", seed, best.Value)
		}
	}
}

// A kill lost a contender's seed 2 and kept its seed 3, and then the cap was raised.
func TestAContenderGetsTheSeedThatItLacks(t *testing.T) {
	flat := func(p study.Params, _, _ int64) float64 { return distance2(p) }
	first, _ := searched(t, cube(2, study.Search{Method: "sobol", Runs: 10, Lag: 4}), 1, flat)
	table := cube(2, study.Search{Method: "sobol", Runs: 14, Lag: 4})
	table.Proposals = slices.Delete(slices.Clone(first.proposals), 8, 9)
	r, _ := searched(t, table, 1, flat)
	if got := r.runs[12]; got.Params != first.runs[8].Params || got.Seed != 2 {
		t.Errorf("run 13 is seed %d of %s, want seed 2 of %s", got.Seed, got.Params, first.runs[8].Params)
	}
}

// The curves never cross, so halving cannot lose the best.
func TestStoppingEarlySavesStepsAndKeepsTheBest(t *testing.T) {
	curve := func(p study.Params, _, step int64) float64 { return distance2(p) + 1/float64(step) }
	_, want := searched(t, cube(3, study.Search{Method: "sobol", Runs: 80, Lag: 4}), 32, curve)
	r, got := searched(t, cube(3, study.Search{Method: "sobol", Runs: 80, Lag: 4, StopEarly: true}), 32, curve)
	steps := int64(0)
	for _, run := range r.runs {
		steps += run.Evals
		if run.Seed > 1 && run.Status != study.OK {
			t.Errorf("a contender's run is %s", run.Status)
		}
	}
	if got != want || steps > 80*32*4/10 {
		t.Errorf("the winner is %v away, want %v, after %d of %d steps", got, want, steps, 80*32)
	}
}

// BenchmarkPropose times proposals that follow 1000 runs on 10 parameters. "fit" is
// the slowest kind, which also fits the model's shape anew.
func BenchmarkPropose(b *testing.B) {
	table := cube(10, study.Search{Method: "random", Runs: 1000, Lag: 4})
	r, _ := searched(b, table, 1, func(p study.Params, _, _ int64) float64 { return distance2(p) })
	h := newHistory(table)
	for i, p := range r.proposals {
		h.add(p, func() (study.Run, error) { return r.runs[i], nil })
	}
	if err := h.see(1000); err != nil {
		b.Fatal(err)
	}
	warm := newBayes(h.space)
	warm.explore(h, 10)
	b.Run("usual", func(b *testing.B) {
		for b.Loop() {
			warm.explore(h, 10)
		}
	})
	b.Run("fit", func(b *testing.B) {
		for b.Loop() {
			newBayes(h.space).explore(h, 10)
		}
	})
}

// rules goes up with any change to what a search proposes, which the changelog must name.
const rules = 4

func TestTheBitsOfProposalsHaveNotDrifted(t *testing.T) {
	var lines []testenv.GoldenLine
	for _, settings := range []study.Search{{Method: "random"}, {Method: "sobol"}, {Method: "bayes"}, {Method: "bayes", StopEarly: true}} {
		settings.Runs, settings.Lag, settings.Seed = 50, 4, 1
		table := cube(3, settings)
		table.Series.Axes[1].Range = &study.Range{Low: 0.01, High: 2, Log: true}
		table.Series.Axes[2] = study.Axis{Name: "x2", Values: []study.Value{{Num: 0}, {Num: 0.25}, {Num: 1}}}
		r, _ := searched(t, table, 16, func(p study.Params, _, step int64) float64 { return distance2(p) + (1+p[0].Num)/float64(step) })
		var ends []any
		for _, run := range r.runs {
			ends = append(ends, string(run.Status), run.Evals, run.Value)
		}
		lines = append(lines, testenv.GoldenLine{Key: fmt.Sprint(settings.Method, " ", settings.StopEarly, " rules ", rules), Bits: digest.Of(r.proposals, digest.Of(ends...))})
	}
	testenv.Golden(t, "testdata/bits.txt", lines)
}
