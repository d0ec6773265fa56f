package solver

import (
	"math"
	"slices"
	"testing"
)

func rosenbrock(x []float64, _ uint64) float64 {
	return 100*(x[1]-x[0]*x[0])*(x[1]-x[0]*x[0]) + (1-x[0])*(1-x[0])
}

func runNamed(t *testing.T, name string, p Problem, params Params, budget int64) Result {
	t.Helper()
	r, err := Run(t.Context(), Lookup(name), p, params, RunOptions{Budget: budget, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// From the same simplex, SciPy first reaches a millionth of the start's value at evaluation 138.
func TestNelderMeadFollowsSciPy(t *testing.T) {
	calls, reached := 0, 0
	f := func(x []float64, seed uint64) float64 {
		calls++
		if reached == 0 && rosenbrock(x, seed) <= 24.2e-6 {
			reached = calls
		}
		return rosenbrock(x, seed)
	}
	r := runNamed(t, "nelder-mead", Problem{Objective: Sampled(f), X0: []float64{-1.2, 1}}, nil, 1000)
	if reached != 138 || r.Stop != StopConverged {
		t.Errorf("it reached the target at evaluation %d, and stopped for %q", reached, r.Stop)
	}
}

func TestCMAESLearnsAValleyAndGrowsItsBatchOnlyWithNoise(t *testing.T) {
	r := runNamed(t, "cma-es", Problem{Objective: Sampled(rosenbrock), X0: []float64{-1.2, 1}}, nil, 1200)
	if rosenbrock(r.X, 0) > 1e-10 || r.Batch > 2 {
		t.Errorf("without noise it ended at %v, with a batch of %d", r.X, r.Batch)
	}
	r = runNamed(t, "cma-es", quadratic{[]float64{1, 2}, 1}.problem([]float64{3, 3}), nil, 20000)
	if norm2(r.X) > 0.1 || r.Batch < 20 {
		t.Errorf("with noise it ended at %v, with a batch of %d", r.X, r.Batch)
	}
}

// The model of a separable quadratic is exact, so the first step that fits the radius ends at the minimum.
func TestTrustRegionSolvesASeparableQuadratic(t *testing.T) {
	p := quadratic{a: []float64{1, 100, 1e4}}.problem([]float64{1, -2, 3})
	if r := runNamed(t, "trust-region", p, Params{"batch0": 1.0}, 80); norm2(r.X) > 1e-12 {
		t.Errorf("it ended at %v", r.X)
	}
}

// trustRegionCalls runs trust-region in one dimension, and returns the distinct points
// that it asked for, in order, with the number of samples at each.
func trustRegionCalls(t *testing.T, p Problem, f func(x float64, sample int) float64, budget int64) (points []float64, samples map[float64]int) {
	t.Helper()
	samples = map[float64]int{}
	p.Objective = &numbered{f: func(x []float64, sample int) float64 {
		if samples[x[0]]++; samples[x[0]] == 1 {
			points = append(points, x[0])
		}
		return f(x[0], sample)
	}}
	runNamed(t, "trust-region", p, Params{"spread": 1.0}, budget)
	return points, samples
}

func TestTrustRegionFollowsASTRODF(t *testing.T) {
	p := Problem{X0: []float64{0}, Scale: []float64{1}}
	t.Run("the radius grows by 2.5, up to the largest", func(t *testing.T) {
		points, _ := trustRegionCalls(t, p, func(x float64, _ int) float64 { return -x }, 200)
		// Each iteration moves by its radius: 1, 2.5, 6.25, 15.625, 39.0625, 97.65625, and then 100.
		for _, want := range []float64{1, 3.5, 9.75, 25.375, 64.4375, 162.09375, 262.09375, 362.09375} {
			if !slices.ContainsFunc(points, func(x float64) bool { return math.Abs(x-want) < 1e-4 }) {
				t.Errorf("%v is not among %v", want, points)
			}
		}
	})
	t.Run("the radius is tied to the gradient", func(t *testing.T) {
		// The slope is 0.0007, so the radius shrinks by 0.85 until it is at most 0.7.
		points, _ := trustRegionCalls(t, p, func(x float64, _ int) float64 { return x*x + 0.0007*x }, 200)
		want := []float64{0, 1, -1, 0.85, -0.85, 0.7225, -0.7225, 0.614125, -0.614125, -0.00035}
		if distance2(points[:len(want)], want) > 1e-18 {
			t.Errorf("it asked for %v, want %v", points[:len(want)], want)
		}
	})
	t.Run("a start that is not allowed sets no κ", func(t *testing.T) {
		p := Problem{X0: []float64{0}, Objective: Sampled(func(x []float64, seed uint64) float64 { return scatter(x, seed) + 0*math.Log(x[0]) })}
		if r := runNamed(t, "trust-region", p, nil, 2000); math.Abs(r.X[0]-3) > 1 {
			t.Errorf("it ended at %v after %d iterations", r.X, r.Iterations)
		}
	})
	t.Run("the batch follows κ", func(t *testing.T) {
		// λ₁ = ⌈5·log₁₀(11)^1.1 − 1⌉ = 5, and κ = F(x₀)·√5, so the batch must reach σ²/F(x₀)².
		// The noise goes 0, +c, −c, +c, −c, so σ² = c² at every odd n, and a little less at even ones.
		for c, want := range map[float64]int{10: 5, 45: 21} {
			_, samples := trustRegionCalls(t, p, func(x float64, sample int) float64 {
				return 10 + x*x + x/2 + c*float64(min(sample, 1)*(sample%2*2-1))
			}, 200)
			if samples[-1] != want {
				t.Errorf("with noise of %v the first stencil had %d samples, want %d", c, samples[-1], want)
			}
		}
	})
}

// Without noise, a second sample of a point only wastes the budget.
func TestRivalsEvaluateEachPointOnceByDefault(t *testing.T) {
	for _, name := range []string{"nelder-mead", "random-search", "cma-es"} {
		points := map[[2]float64]bool{}
		f := func(x []float64, seed uint64) float64 {
			points[[2]float64(x)] = true
			return rosenbrock(x, seed)
		}
		budget := map[string]int64{"nelder-mead": 150, "random-search": 150, "cma-es": 700}[name]
		if r := runNamed(t, name, Problem{Objective: Sampled(f), X0: []float64{-1.2, 1}}, nil, budget); float64(len(points)) < 0.93*float64(r.Evals) {
			t.Errorf("%s spent %d evaluations on %d points", name, r.Evals, len(points))
		}
	}
}

// linearFit has the residuals x₁ + t·x₂ − y at (t, y) = (0, 1), (1, 2) and (2, 4). The best line is 5/6 + 1.5t.
type linearFit struct{ points *Points }

func (o *linearFit) SetPoints(p *Points) error {
	o.points = p
	return nil
}

func (o *linearFit) Values(_ Samples, out []float64) error {
	x := make([]float64, 2)
	for k, r := range slices.Collect(slices.Chunk(out, 3)) {
		o.points.Copy(x, k%o.points.Len())
		r[0], r[1], r[2] = x[0]-1, x[0]+x[1]-2, x[0]+2*x[1]-4
	}
	return nil
}

func TestGaussNewtonFitsALineWithEveryEstimator(t *testing.T) {
	for _, estimator := range []string{"fd", "gs", "ss", "rc", "rs"} {
		// With the slope held at 1, the best intercept is the mean of y − t.
		for upper, want := range map[float64][]float64{9: {5.0 / 6, 1.5}, 1: {4.0 / 3, 1}} {
			p := Problem{Objective: &linearFit{}, X0: []float64{0, 0}, Residuals: 3, Upper: []float64{9, upper}}
			if r := runNamed(t, "gauss-newton", p, Params{"estimator": estimator}, 200); distance2(r.X, want) > 1e-8 {
				t.Errorf("%s ended at %v, want %v", estimator, r.X, want)
			}
		}
	}
}
