package solver

import (
	"math"
	"math/rand/v2"
	"testing"
)

// Each of these must close nine tenths of the squared distance to its minimum, on 17 seeds of 20.
func TestAutoWastesLittleOfItsBudget(t *testing.T) {
	noise := func(seed uint64) float64 { return rand.New(rand.NewPCG(seed, 2)).NormFloat64() }
	ones, threes, zero := []float64{1, 1, 1, 1}, []float64{3, 3, 3, 3}, make([]float64, 4)
	tiny := []float64{1e-7, 1e-7, 1e-7, 1e-7}
	calls := uint64(0)
	unseeded := func(f func(x []float64) float64) func([]float64, uint64) float64 {
		return func(x []float64, _ uint64) float64 { calls++; return f(x) + noise(calls)/10 }
	}
	for name, c := range map[string]struct {
		f       func(x []float64, seed uint64) float64
		problem Problem
		want    []float64
		budget  int64
	}{
		"bounds that tell nothing": {scatter, Problem{X0: ones[:2], Lower: zero[:2], Upper: []float64{1e12, 1e12}}, threes[:2], 500},
		"a tiny start, unseeded": {unseeded(func(x []float64) float64 { return distance2(x, threes) }),
			Problem{X0: tiny, Independent: true}, threes, 400},
		"millions from 0": {func(x []float64, seed uint64) float64 { return scatter([]float64{x[0] / 1e7, x[1] / 1e7}, seed) },
			Problem{X0: zero[:2]}, []float64{3e7, 3e7}, 4000},
		"thousands from 0, unseeded": {unseeded(func(x []float64) float64 { return distance2(x, []float64{1e3, 1e3}) / 1e6 * 4 }),
			Problem{X0: zero[:2], Independent: true}, []float64{1e3, 1e3}, 4000},
		"a narrow well": {unseeded(func(x []float64) float64 { return -9 * math.Exp(-distance2(x, []float64{500.02, 1.02})/1e-3) }),
			Problem{X0: []float64{500, 1}, Independent: true}, []float64{500.02, 1.02}, 500},
		"a few seeds fail": {func(x []float64, seed uint64) float64 { return scatter(x, seed) + 0*math.Sqrt(2.3-noise(seed)) },
			Problem{X0: ones}, threes, 10000},
		"a slanted wall": {func(x []float64, _ uint64) float64 {
			if x[0]+x[1] > 3 {
				return 1e9
			}
			return distance2(x, []float64{6, 6, 3, 3})
		}, Problem{X0: []float64{0.2, 1, 1, 1}}, []float64{1.5, 1.5, 3, 3}, 800},
	} {
		calls, c.problem.Objective = 0, Sampled(c.f)
		poor := 0
		for seed := range int64(20) {
			r, err := Run(t.Context(), Lookup("auto"), c.problem, nil, RunOptions{Budget: c.budget, Seed: seed})
			if err != nil || !(distance2(r.X, c.want) < distance2(c.problem.X0, c.want)/10) {
				poor++
			}
		}
		if poor > 3 {
			t.Errorf("%s: %d of 20 runs ended far from the minimum", name, poor)
		}
	}
}

// With much noise, the mean of CMA-ES crosses the bound, where it stands for its mirror image.
// An average over both sides would lie on the bound.
func TestAutoDoesNotAverageMirrorImages(t *testing.T) {
	rounded := func(x []float64, seed uint64) float64 { return math.Round(scatter(x, seed)) }
	p := Problem{Objective: Sampled(rounded), X0: []float64{1, 1, 1}, Lower: []float64{0, 0, 0}}
	onBound := 0
	for seed := range int64(300) {
		r, err := Run(t.Context(), Lookup("auto"), p, nil, RunOptions{Budget: 300, Seed: seed})
		if err != nil || min(r.X[0], r.X[1], r.X[2]) < 0.5 {
			onBound++
		}
	}
	if onBound > 3 {
		t.Errorf("%d of 300 runs ended beside a bound, and the minimum is at 3", onBound)
	}
}
