package solver

import (
	"testing"

	"github.com/sweep/sweep/internal/kernel"
)

// A quadratic is ½ Σ aᵢxᵢ² + σ ζ·x, with ζ standard normal. Its minimum is 0 at 0.
type quadratic struct {
	a     []float64
	sigma float64
}

func (q quadratic) mean(x []float64) (f float64) {
	for i, a := range q.a {
		f += a * x[i] * x[i] / 2
	}
	return f
}

func (q quadratic) gradient(x []float64) []float64 {
	g := make([]float64, len(x))
	for i, a := range q.a {
		g[i] = a * x[i]
	}
	return g
}

func (q quadratic) sample(x []float64, seed uint64) float64 {
	if q.sigma == 0 {
		return q.mean(x)
	}
	return q.mean(x) + q.sigma*kernel.Dot(kernel.Normals(make([]float64, len(x)+32), seed, 0, len(x)), x)
}

func (q quadratic) problem(x0 []float64) Problem {
	return Problem{Objective: Sampled(q.sample), X0: x0}
}

func minimize(t *testing.T, p Problem, s Settings) Result {
	t.Helper()
	r, err := Minimize(t.Context(), p, s)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// estimate returns the g of one iteration on a batch, from the step that it takes.
func estimate(t *testing.T, p Problem, s Settings, batch int) []float64 {
	t.Helper()
	points := s.N + 1
	if s.Difference == "central" || s.Method == "spsa" {
		points = 2 * s.N
	}
	p.Batch0, s.Budget, s.Sampling, s.Alpha = batch, int64(points*batch), "fixed", 1
	r := minimize(t, p, s)
	if r.Iterations != 1 || r.Evals != s.Budget {
		t.Fatalf("%d iterations and %d evaluations, want 1 and %d", r.Iterations, r.Evals, s.Budget)
	}
	for i := range r.X {
		r.X[i] = p.X0[i] - r.X[i]
	}
	return r.X
}

func distance2(a, b []float64) (sum float64) {
	for i := range a {
		sum += (a[i] - b[i]) * (a[i] - b[i])
	}
	return sum
}

func norm2(a []float64) float64 { return distance2(a, make([]float64, len(a))) }

// numbered is an objective whose value depends on the number of the sample.
type numbered struct {
	f      func(x []float64, sample int) float64
	points *Points
}

func (o *numbered) SetPoints(p *Points) error {
	o.points = p
	return nil
}

func (o *numbered) Values(s Samples, out []float64) error {
	x, n := make([]float64, o.points.Dim), o.points.Len()
	for k := range out {
		o.points.Copy(x, k%n)
		out[k] = o.f(x, s.From+k/n)
	}
	return nil
}
