package model

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/solver/internal/core"
)

func square(v float64) float64 { return v * v }

func rosenbrock(x []float64) float64 { return 100*square(x[1]-x[0]*x[0]) + square(1-x[0]) }

// bowl has its minimum at (3, 3, ...).
func bowl(x []float64) (f float64) {
	for _, v := range x {
		f += square(v - 3)
	}
	return f
}

// A spy is an objective that keeps what it was asked.
type spy struct {
	core.Objective
	requests []int // the number of points in each
	points   [][]float64
}

func spyOn(f func(x []float64, seed uint64) float64) *spy {
	s := &spy{}
	s.Objective = core.Sampled(func(x []float64, seed uint64) float64 {
		s.points = append(s.points, slices.Clone(x))
		return f(x, seed)
	})
	return s
}

func noiseFree(f func([]float64) float64) *spy {
	return spyOn(func(x []float64, _ uint64) float64 { return f(x) })
}

func (s *spy) SetPoints(p *core.Points) error {
	s.requests = append(s.requests, p.Len())
	return s.Objective.SetPoints(p)
}

func (s *spy) repeats() int {
	distinct := map[string]bool{}
	for _, x := range s.points {
		distinct[fmt.Sprint(x)] = true
	}
	return len(s.points) - len(distinct)
}

func run(t *testing.T, p core.Problem, budget, seed int64) core.Result {
	t.Helper()
	r, err := core.Run(t.Context(), quadratic, p, nil, core.RunOptions{Budget: budget, Seed: seed})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// SciPy's COBYQA takes 111 evaluations to leave 1e-5 of the first value.
func TestQuadraticFollowsAValleyAndRepeatsOnePoint(t *testing.T) {
	f := noiseFree(rosenbrock)
	r := run(t, core.Problem{Objective: f, X0: []float64{-1.2, 1}}, 1000, 1)
	wantNear(t, "x", r.X, []float64{1, 1}, 1e-7)
	reached := slices.IndexFunc(f.points, func(x []float64) bool { return rosenbrock(x) < 24.2e-5 })
	if reached < 0 || reached > 111 || r.Stop != core.StopConverged || f.repeats() != 1 || f.requests[0] != 5 {
		t.Errorf("it reached the target at %d and stopped for %q, with %d repeats and the requests %v", reached, r.Stop, f.repeats(), f.requests)
	}
}

func TestQuadraticWithoutNoise(t *testing.T) {
	inf := math.Inf(1)
	outside := func(bad float64, is func(x []float64) bool) func([]float64) float64 {
		return func(x []float64) float64 {
			if is(x) {
				return bad
			}
			return bowl(x)
		}
	}
	for name, c := range map[string]struct {
		f         func([]float64) float64
		p         core.Problem
		want      []float64
		tolerance float64
	}{
		"a bound across a valley": {rosenbrock, core.Problem{X0: []float64{-1.2, 1}, Upper: []float64{0.5, inf}}, []float64{0.5, 0.25}, 1e-6},
		"a corner, and a fixed coordinate": {bowl, core.Problem{X0: []float64{0, 7, 0}, Lower: []float64{0, 7, 0}, Upper: []float64{1, 7, 2}},
			[]float64{1, 7, 2}, 0},
		"odd units": {func(x []float64) float64 { return rosenbrock([]float64{x[0] * 1e9, x[1] / 1e9}) / 1e30 },
			core.Problem{X0: []float64{0, 0}, Scale: []float64{1e-9, 1e9}}, []float64{1e-9, 1e9}, 1e3},
		"a far minimum": {func(x []float64) float64 { return square(x[0] - 1e7) }, core.Problem{X0: []float64{0}}, []float64{1e7}, 1e-3},
		"whole numbers": {bowl, core.Problem{X0: []float64{20, -9, 0.4}, Integer: []int{0, 1, 2}, Upper: []float64{inf, inf, 2.6}}, []float64{3, 3, 2}, 0},
		"a whole number tied to a real one": {func(x []float64) float64 { return square(x[0]-7.3) + 100*square(x[1]-x[0]/2) },
			core.Problem{X0: []float64{1, 1}, Integer: []int{0}}, []float64{7, 3.5}, 1e-6},
		"words without an order": {func(x []float64) float64 { return bowl(x[1:]) + []float64{1, 5, 9, 8, 7, 0, 9}[int(x[0])] },
			core.Problem{X0: []float64{0, 1}, Integer: []int{0}, Choices: []int{0}, Lower: []float64{0, 0}, Upper: []float64{6, 9}}, []float64{5, 3}, 1e-6},
		"a slanted wall": {outside(math.NaN(), func(x []float64) bool { return x[0]+2*x[1] > 4 }),
			core.Problem{X0: []float64{-1, 1}}, []float64{2, 1}, 0.02},
		"a start that is not allowed": {outside(math.NaN(), func(x []float64) bool { return x[0] < 2 }),
			core.Problem{X0: []float64{1, 1}}, []float64{3, 3}, 1e-6},
		"a huge penalty": {outside(1e200, func(x []float64) bool { return x[0] < 0.9 || x[1] > 3.1 }),
			core.Problem{X0: []float64{1, 1}}, []float64{3, 3}, 1e-6},
	} {
		t.Run(name, func(t *testing.T) {
			f := noiseFree(c.f)
			c.p.Objective = f
			r := run(t, c.p, 500, 1)
			wantNear(t, "x", r.X, c.want, c.tolerance)
			if f.repeats() > 1 {
				t.Errorf("it repeated %d points", f.repeats())
			}
			for _, i := range c.p.Integer {
				if slices.ContainsFunc(f.points, func(x []float64) bool { return x[i] != math.Round(x[i]) }) {
					t.Errorf("coordinate %d was not always whole", i)
				}
			}
		})
	}
}

// The mean of n samples of |x − 3 − ζ|² has its minimum d/n above that of F, on average.
// The limits are for an n of a hundredth of the budget.
func TestQuadraticAveragesNoise(t *testing.T) {
	const d, budget, seeds = 3, 6000, 5
	for _, name := range []string{"common", "independent", "unseeded, and not declared so"} {
		gap := 0.0
		for seed := range int64(seeds) {
			own := rand.New(rand.NewPCG(uint64(seed), 0))
			f := func(x []float64, seed uint64) (f float64) {
				rng := own
				if name == "common" {
					rng = rand.New(rand.NewPCG(seed, 0))
				}
				for _, v := range x {
					f += square(v - 3 - rng.NormFloat64())
				}
				return f
			}
			p := core.Problem{Objective: core.Sampled(f), X0: kernel.Filled(d, 1), Independent: name == "independent"}
			gap += bowl(run(t, p, budget, seed).X) / seeds
		}
		if gap > d/(budget/100.0) {
			t.Errorf("with noise that is %s, the mean gap is %v", name, gap)
		}
	}
}

func TestQuadraticCancelsCommonNoise(t *testing.T) {
	f := func(x []float64, seed uint64) float64 { return rosenbrock(x) + float64(seed%1000) }
	wantNear(t, "x", run(t, core.Problem{Objective: core.Sampled(f), X0: []float64{-1.2, 1}}, 200, 1).X, []float64{1, 1}, 1e-4)
}

// Far above the demand, all samples are equal. The best stock is where the demand's density is 1/20.
func TestQuadraticFindsNoiseThatTheStartLacks(t *testing.T) {
	f := func(x []float64, seed uint64) float64 {
		if 10+rand.New(rand.NewPCG(seed, 0)).NormFloat64() > x[0] {
			return x[0] + 20
		}
		return x[0]
	}
	var ends []float64
	for seed := range int64(5) {
		ends = append(ends, run(t, core.Problem{Objective: core.Sampled(f), X0: []float64{15}, Lower: []float64{0}}, 1000, seed).X[0])
	}
	mean := func(x float64) float64 { return x + 10*math.Erfc((x-10)/math.Sqrt2) }
	best := mean(10 + math.Sqrt(2*math.Log(20/math.Sqrt(2*math.Pi))))
	if left := (mean(median(ends)) - best) / (mean(15) - best); left > 0.1 {
		t.Errorf("the stocks %v leave %v of the gap in the median", ends, left)
	}
}

func TestQuadraticEndsWhereNothingIsAllowed(t *testing.T) {
	f := noiseFree(func([]float64) float64 { return math.NaN() })
	p := core.Problem{Objective: f, X0: []float64{0, 0}, Integer: []int{0, 1}, Lower: []float64{0, 0}, Upper: []float64{1, 1}}
	if r := run(t, p, 1000, 1); !r.Diverged || r.Evals > 4 {
		t.Errorf("it ended with %+v", r)
	}
}

func TestQuadraticContinuesARun(t *testing.T) {
	f := noiseFree(bowl)
	driver, err := core.NewDriver(t.Context(), core.Problem{Objective: f, X0: []float64{0, 0}}, core.RunOptions{Budget: 100})
	if err != nil || driver.Charge(88) != nil {
		t.Fatal(err)
	}
	if err := Quadratic(driver, []float64{2.5, 5}, []float64{1, 0}, 1); err != nil && !errors.Is(err, core.ErrDone) {
		t.Fatal(err)
	}
	wantNear(t, "the first point", f.points[0], []float64{2.5, 5}, 0)
	wantNear(t, "x", driver.X, []float64{3, 5}, 1e-4)
	if len(f.points) > 12 {
		t.Errorf("it made %d calls", len(f.points))
	}
}

func TestQuadraticHasADiagonalModelInManyDimensions(t *testing.T) {
	const d = MaxQuadratic + 1
	r := run(t, core.Problem{Objective: noiseFree(bowl), X0: kernel.Filled(d, 2.99)}, 5*d, 1)
	wantNear(t, "x", r.X, kernel.Filled(d, 3), 1e-6)

	noisy := spyOn(func(x []float64, seed uint64) float64 { return bowl(x) + float64(seed%1000) })
	run(t, core.Problem{Objective: noisy, X0: kernel.Filled(d, 2.99)}, 11*d, 1)
	if noisy.repeats() < 4*2*d { // five samples at each of 2d points
		t.Errorf("with noise, it took only %d further samples", noisy.repeats())
	}
}

// Each problem mixes bounds, whole numbers, noise, crashes and a limit on the batch at random.
func TestQuadraticKeepsTheRulesOnRandomProblems(t *testing.T) {
	for seed := range int64(150) {
		rng := rand.New(rand.NewPCG(uint64(seed), 0))
		p := core.Problem{Independent: rng.IntN(3) == 0, MaxBatch: []int{0, 0, 1, 5}[rng.IntN(4)]}
		for i := range 1 + rng.IntN(4) {
			lower := float64(rng.IntN(5))
			p.Lower, p.Upper = append(p.Lower, lower), append(p.Upper, lower+[]float64{0, 1, 4, math.Inf(1)}[rng.IntN(4)])
			if p.X0 = append(p.X0, 8*rng.Float64()); rng.IntN(3) == 0 {
				p.Integer = append(p.Integer, i)
			}
		}
		sigma, crashes, budget := float64(rng.IntN(2)), 0.1*float64(rng.IntN(2)), 1+rng.Int64N(150)
		f := spyOn(func(x []float64, seed uint64) float64 {
			if rng.Float64() < crashes {
				return math.NaN()
			}
			return bowl(x) + sigma*x[0]*rand.New(rand.NewPCG(seed, 0)).NormFloat64()
		})
		p.Objective = f
		r := run(t, p, budget, seed)
		if int64(len(f.points)) != r.Evals || r.Evals > budget || sigma+crashes == 0 && (r.Diverged || f.repeats() > 1) {
			t.Errorf("seed %d ended with %+v, after %d calls with %d repeats", seed, r, len(f.points), f.repeats())
		}
		if r.Iterations > 0 && r.Evals > 0 && !slices.ContainsFunc(f.points, func(x []float64) bool { return slices.Equal(x, r.X) }) {
			t.Errorf("seed %d ended at %v, which it never evaluated", seed, r.X)
		}
	}
}
