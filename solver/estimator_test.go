package solver

import (
	"fmt"
	"math"
	"runtime"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/sweep/sweep/internal/kernel"
)

// E‖g − ∇F‖²/‖∇F‖² follows from the fourth moments of each kind of direction.
func TestEstimatorsHaveTheirMeanAndVariance(t *testing.T) {
	const d, n, draws = 6, 2, 8000
	q, x := quadratic{a: []float64{1, 2, 3, 4, 5, 6}}, []float64{1, -1, 0.5, 0.25, -0.5, 0.1}
	want := q.gradient(x)
	for _, c := range []struct {
		Settings
		variance float64
	}{
		{Settings{Method: "fd", N: d}, 0},
		{Settings{Method: "gs", N: n}, (d + 1.0) / n},
		{Settings{Method: "ss", N: n}, (d - 1.0) / n},
		{Settings{Method: "rc", N: n}, 1.0*d/n - 1},
		{Settings{Method: "rs", N: n}, 1.0*d/n - 1},
		{Settings{Method: "rs", N: d}, 0},
		{Settings{Method: "ss", N: n, Difference: "central"}, (d - 1.0) / n},
		{Settings{Method: "rc", N: n, Difference: "central"}, 1.0*d/n - 1},
		{Settings{Method: "spsa", N: n}, (d - 1.0) / n},
	} {
		mean, errors := make([]float64, d), make([]float64, draws)
		for c.Seed = 0; c.Seed < draws; c.Seed++ {
			g := estimate(t, q.problem(x), c.Settings, 1)
			floats.AddScaled(mean, 1.0/draws, g)
			errors[c.Seed] = distance2(g, want) / norm2(want)
		}
		if bias := distance2(mean, want) / norm2(want); bias > 5*c.variance/draws+1e-12 {
			t.Errorf("%+v: the mean is %v, want %v", c.Settings, mean, want)
		}
		if got, sd := stat.MeanStdDev(errors, nil); math.Abs(got-c.variance) > 4*sd/math.Sqrt(draws)+1e-12 {
			t.Errorf("%+v: the variance is %v, want %v", c.Settings, got, c.variance)
		}
	}
}

func TestDifferencesHaveTheirTruncationError(t *testing.T) {
	p := quadratic{a: []float64{2, 8}}.problem([]float64{1, 1})
	// Forward differences of ½ax² are off by νa/2; central ones are exact.
	for difference, want := range map[string][]float64{"forward": {2.25, 9}, "central": {2, 8}} {
		if g := estimate(t, p, Settings{Method: "fd", N: 2, Nu: 0.25, Difference: difference}, 1); !floats.Equal(g, want) {
			t.Errorf("%s: %v, want %v", difference, g, want)
		}
	}
}

func TestNormTestByHand(t *testing.T) {
	for name, c := range map[string]struct {
		slopes       [3]float64 // of samples 0, 1 and all later ones
		budget, rows int
		batch        int
		g            float64
	}{
		// g = 1 and Var = 8, so the batch grows to ⌈8/0.81⌉ = 10, and g = (2 + 8·6)/10.
		"grows": {[3]float64{3, -1, 6}, 39, 0, 10, 5},
		// The grown batch has g = 0.2 and would fail, but the test is not repeated.
		"once": {[3]float64{3, -1, 0}, 39, 0, 10, 0.2},
		// g = 2 and Var/2 = 3.0625 ≤ 3.24; with a little more spread it is 3.5156.
		"just passes":    {[3]float64{3.75, 0.25, 9}, 7, 0, 2, 2},
		"just fails":     {[3]float64{3.875, 0.125, 8}, 7, 0, 3, 4},
		"budget":         {[3]float64{3, -1, 6}, 9, 0, 4, 3.5},
		"rows":           {[3]float64{3, -1, 6}, 19, 5, 5, 4},
		"no gradient":    {[3]float64{1, -1, 1}, 2001, 0, 1000, 0.998},
		"nothing at all": {[3]float64{0, 0, 1}, 7, 0, 2, 0},
	} {
		f := &numbered{f: func(x []float64, i int) float64 { return c.slopes[min(i, 2)] * x[0] }}
		r := minimize(t, Problem{Objective: f, X0: []float64{0}, MaxBatch: c.rows}, Settings{Method: "fd", Nu: 0.5, Alpha: 1, Budget: int64(c.budget)})
		if r.Iterations != 1 || r.Batch != c.batch || r.Evals != int64(2*c.batch) || math.Abs(r.X[0]+c.g) > 1e-15 {
			t.Errorf("%s: %+v, want batch %d and g = %v", name, r, c.batch, c.g)
		}
	}
}

// The batch after one test shows the variance, which is worked out here from each
// sample's own estimate. The sizes reach one chunk and several, with the scatter
// matrix, whole or by blocks, and without. An offset of 10⁶ standard deviations would ruin a naive sum.
func TestVarianceMatchesItsDefinition(t *testing.T) {
	for _, c := range []struct {
		method      string
		d, n, batch int
		offset      float64
		difference  string
	}{
		{"gs", 5, 3, 2, 0, ""}, {"gs", 40, 3, 1100, 0, ""}, {"ss", 70, 75, 200, 0, ""}, {"ss", 4, 40, 130, 0, ""},
		{"rs", 9, 4, 700, 0, ""}, {"rc", 9, 4, 700, 1e6, ""}, {"ss", 30, 6, 900, 1e6, ""}, {"gs", 7, 3, 600, 0, "central"},
		{"ss", 280, 300, 300, 0, ""},
	} {
		slope := func(i int) []float64 {
			z := kernel.Normals(make([]float64, c.d+32), 9, uint64(i*c.d), c.d)
			floats.AddConst(c.offset, z)
			return z
		}
		s := Settings{Method: c.method, N: c.n, Nu: 1, Seed: 3, Difference: c.difference}
		linear := func(first int) Problem {
			return Problem{X0: make([]float64, c.d), Objective: &numbered{f: func(x []float64, i int) float64 {
				return floats.Dot(slope(min(first+i, c.batch)), x)
			}}}
		}
		each, mean, variance := make([][]float64, c.batch), make([]float64, c.d), 0.0
		for i := range each {
			each[i] = estimate(t, linear(i), s, 1)
			floats.AddScaled(mean, 1/float64(c.batch), each[i])
		}
		for _, g := range each {
			variance += distance2(g, mean) / float64(c.batch-1)
		}
		// With this θ the test asks for batch + 100.5; an error of 0.1% would show.
		s.Theta, s.Alpha, s.Budget = math.Sqrt(variance/norm2(mean)/(float64(c.batch)+100.5)), 1e-9, int64(2*c.n*(c.batch+200))
		p, got := linear(0), 0
		p.Batch0 = c.batch
		s.Observe = func(r Result) {
			if r.Iterations == 1 {
				got = r.Batch
			}
		}
		if minimize(t, p, s); got != c.batch+101 {
			t.Errorf("%+v: the batch grew to %d, want %d", c, got, c.batch+101)
		}
	}
}

func TestMemoryDoesNotGrowWithTheBatch(t *testing.T) {
	allocated := func(batch, iterations int) uint64 {
		var before, after runtime.MemStats
		p := Problem{Objective: Sampled(func(x []float64, seed uint64) float64 { return x[0] + float64(seed&1) }), X0: make([]float64, 4), Batch0: batch}
		runtime.ReadMemStats(&before)
		minimize(t, p, Settings{Method: "gs", N: 1, Alpha: 1e-9, Budget: int64(2 * batch * iterations)})
		runtime.ReadMemStats(&after)
		return after.TotalAlloc - before.TotalAlloc
	}
	if small, large, long := allocated(1000, 2), allocated(250_000, 2), allocated(1000, 500); max(large, long) > small+20_000 {
		t.Errorf("%d bytes with a small batch, %d with a large one, %d with many iterations", small, large, long)
	}
}

func TestSchedules(t *testing.T) {
	for _, c := range []struct {
		Settings
		want string
	}{
		{Settings{Sampling: "fixed", Budget: 17}, "[2 2 2 2 2]"},
		// 2, 3, 4.5, 6.75, and then only 8 of 10.125 fit.
		{Settings{Sampling: "geometric", Growth: 1.5, Budget: 51}, "[2 2 3 5 7 8]"},
	} {
		var sizes []int
		c.Method, c.Alpha, c.Observe = "fd", 0.1, func(r Result) { sizes = append(sizes, r.Batch) }
		if minimize(t, quadratic{[]float64{1}, 100}.problem([]float64{1}), c.Settings); fmt.Sprint(sizes) != c.want {
			t.Errorf("%s: batches %v, want %s", c.Sampling, sizes, c.want)
		}
	}
}

// Far from the minimum 2 samples are plenty, but one direction is now and then
// almost at right angles to the gradient, and the norm test never shrinks again.
func TestAveragedTestResistsBlowUpAtOneDirection(t *testing.T) {
	q := quadratic{kernel.Filled(10, 1), 0.1}
	batch := func(sampling string) int {
		return minimize(t, q.problem(kernel.Filled(10, 1)), Settings{Method: "ss", N: 1, Alpha: 1e-5, Sampling: sampling, Budget: 40000}).Batch
	}
	if norm, averaged := batch("norm"), batch("averaged"); norm < 20 || averaged != 2 {
		t.Errorf("the batch is %d by the norm test and %d by the averaged one", norm, averaged)
	}
}

// On f = x the estimate is 1, so the steps are Spall's gains themselves.
func TestSPSAGains(t *testing.T) {
	var probes, iterates []float64
	f := Sampled(func(x []float64, _ uint64) float64 {
		probes = append(probes, x[0])
		return x[0]
	})
	minimize(t, Problem{Objective: f, X0: []float64{0}},
		Settings{Method: "spsa", Alpha: 0.5, Nu: 0.25, Budget: 100, Observe: func(r Result) { iterates = append(iterates, r.X[0]) }})
	for k := range 50 {
		a, c := 0.5*math.Pow(6/(6+float64(k)), 0.602), 0.25/math.Pow(float64(k+1), 0.101)
		if step, width := iterates[k]-iterates[k+1], math.Abs(probes[2*k]-probes[2*k+1]); math.Abs(step-a) > 1e-12 || math.Abs(width-2*c) > 1e-12 {
			t.Fatalf("iteration %d: step %v and width %v, want %v and %v", k, step, width, a, 2*c)
		}
	}
}

func TestQuasiNewtonSolvesRosenbrock(t *testing.T) {
	f := Sampled(func(x []float64, _ uint64) float64 { return norm2([]float64{10 * (x[1] - x[0]*x[0]), 1 - x[0]}) })
	if r := minimize(t, Problem{Objective: f, X0: []float64{-1.2, 1}}, Settings{Budget: 20000}); distance2(r.X, []float64{1, 1}) > 1e-8 {
		t.Errorf("%+v", r)
	}
}
