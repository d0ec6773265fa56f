package problems

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/linalg"
)

// The search for x* must reach ‖∇F‖ ≤ tolerance, and goes on to aim so that the
// smallest gaps are not measured against its error.
const (
	tolerance = 1e-8
	aim       = 1e-10
)

// A search minimises a logistic F by L-BFGS. Its line search finds the zero of
// the slope and never compares values of F, which agree to the last digit long
// before the gradient is small.
type search struct {
	*logistic
	panels  kernel.Panels
	margins []float64 // A·x
	along   []float64 // A·p
	weights []float64 // 1/(1 + exp(margin))
}

func (l *logistic) minimize(ctx context.Context, iterations int) (*Minimum, error) {
	rows := len(l.all)
	s := &search{logistic: l, margins: make([]float64, rows), along: make([]float64, rows), weights: make([]float64, rows)}
	memory := linalg.LBFGS{Size: min(max(1_000_000/l.d, 10), 100), Diagonal: l.inverseDiagonal()}
	vector := func() []float64 { return make([]float64, l.d) }
	x, g, p, y, best := vector(), vector(), vector(), vector(), vector()
	s.gradient(g, x)
	lowest := math.Inf(1)
	for iteration, improved := 0, 0; iteration < iterations && iteration-improved < 500; iteration++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		norm := math.Sqrt(kernel.Dot(g, g))
		if norm < lowest {
			lowest, improved = norm, iteration
			copy(best, x)
		}
		if !(norm > aim) {
			break
		}
		copy(p, g)
		memory.Apply(p)
		s.multiply(s.along, p)
		step := s.lineMinimum(x, p)
		kernel.Axpy(s.margins, -step, s.along, s.margins)
		kernel.Axpy(x, -step, p, x)
		for i := range p {
			p[i] *= -step
		}
		copy(y, g)
		s.gradient(g, x)
		kernel.Axpy(y, -1, y, g)
		memory.Push(p, y)
	}

	s.multiply(s.margins, best)
	s.gradient(g, best)
	m := &Minimum{X: best, Mu: l.lambda, L: float64(s.largestEigenvalue(ctx)/4) + l.lambda}
	if norm2 := kernel.Dot(g, g); !(norm2 <= tolerance*tolerance) {
		m.Slack = norm2 / (2 * l.lambda)
	}
	var f [1]float64
	err := (&logisticEvaluator{logistic: l}).score(best, f[:])
	if m.F = f[0]; !(m.F+m.Slack+m.L < math.Inf(1)) {
		return nil, errors.New("its features are too large to find the minimum; set `scale: true`")
	}
	return m, errors.Join(err, ctx.Err())
}

// inverseDiagonal inverts the Hessian's diagonal at 0, which evens out unscaled
// columns.
func (l *logistic) inverseDiagonal() []float64 {
	diagonal := make([]float64, l.d)
	for _, i := range l.all {
		index, value := l.a.Row(i)
		for k, j := range index {
			diagonal[j] += float64(value[k] * value[k])
		}
	}
	mean := kernel.Dot(diagonal, kernel.Filled(l.d, 1)) / float64(l.d)
	middle := min(slices.Sorted(slices.Values(diagonal))[l.d*3/4], mean)
	for j, sum := range diagonal {
		// Columns below the usual scale are left alone: stretching them slows the search.
		diagonal[j] = 1 / (l.lambda * (float64(max(sum, middle)/4) + 1))
	}
	return diagonal
}

func (s *search) multiply(out, x []float64) {
	s.panels.Reset(1, s.d)
	s.panels.Set(0, x)
	s.a.Mul(out, s.all, &s.panels, false)
}

// transposed sets out = Aᵀw.
func (s *search) transposed(out, w []float64) {
	clear(out)
	for i, factor := range w {
		index, value := s.a.Row(int32(i))
		for k, j := range index {
			out[j] += float64(factor * value[k])
		}
	}
}

// weigh sets the weights at the point that is step along −p.
func (s *search) weigh(step float64) {
	kernel.Axpy(s.weights, -step, s.along, s.margins)
	kernel.Exp(s.weights, s.weights)
	for i, e := range s.weights {
		s.weights[i] = 1 / (1 + e)
	}
}

func (s *search) gradient(g, x []float64) {
	s.weigh(0)
	s.transposed(g, s.weights)
	for j := range g {
		g[j] = s.lambda * (x[j] - g[j])
	}
}

// lineMinimum minimises F(x − t·p) over t by Newton's method, within a bracket.
func (s *search) lineMinimum(x, p []float64) float64 {
	xp, pp := kernel.Dot(x, p), kernel.Dot(p, p)
	low, high, t := 0.0, math.Inf(1), 0.0
	for range 60 {
		s.weigh(t)
		slope, curvature := kernel.Dot(s.weights, s.along)+(float64(t*pp)-xp), pp
		for i, w := range s.weights {
			curvature += float64(w * (1 - w) * s.along[i] * s.along[i])
		}
		if slope < 0 {
			low = t
		} else {
			high = t
		}
		next := t - slope/curvature
		if !(math.Abs(next-t) > 1e-3*t) {
			break
		}
		if t = next; t <= low || t >= high {
			t = (low + high) / 2
		}
	}
	return t
}

// largestEigenvalue is that of AᵀA/rows, by power iteration.
func (s *search) largestEigenvalue(ctx context.Context) float64 {
	v, value := kernel.Normals(make([]float64, s.d+2*kernel.Block), 1, 0, s.d), 0.0
	for range 300 {
		norm := math.Sqrt(kernel.Dot(v, v))
		if norm == 0 || ctx.Err() != nil {
			break
		}
		for j := range v {
			v[j] /= norm
		}
		s.multiply(s.along, v)
		last := value
		if value = kernel.Dot(s.along, s.along) / float64(len(s.all)); value-last <= 1e-9*value {
			break
		}
		s.transposed(v, s.along)
	}
	return value
}
