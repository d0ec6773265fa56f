package problems

import (
	"context"
	"math"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/solver"
)

// Noise is made for at most noiseRows samples at a time, and for fewer if those
// have over noiseNumbers variates, to stay in the cache.
const (
	noiseRows    = 32
	noiseNumbers = 1 << 15
)

func (l *leastSquares) open(context.Context, *Problem) evaluator {
	f := l.function
	rows := max(min(noiseRows, noiseNumbers/f.P), 1)
	shrink := 1 / math.Sqrt(1+float64(l.sigma*l.sigma))
	e := &leastSquaresEvaluator{leastSquares: l, residuals: residualsOf(f), noise: noise{tails: l.tails},
		rows: rows, shrink: kernel.Filled(rows*f.P, shrink), zeros: kernel.Grow(nil, rows*f.P)}
	if l.l1 && f.ClippedInL1() {
		e.residuals = atPositivePart(f.D, e.residuals)
	}
	return &inBlocks{exactEvaluator: e, perPoint: f.D + f.P}
}

// A leastSquaresEvaluator has two paths. Sums of squares take the fused one, where
// a value is one dot product. All else forms the noisy residuals, on the same noise.
type leastSquaresEvaluator struct {
	*leastSquares
	residuals     residuals
	noise         noise
	rows          int // of noise at a time
	shrink, zeros []float64

	points       *solver.Points
	ready, fused bool      // whether phi is that of the points, and for which path
	x, phi, sums []float64 // by point; the fused path squares phi for relative noise
	noisy        []float64
}

func (e *leastSquaresEvaluator) SetPoints(points *solver.Points) error {
	e.points, e.ready = points, false
	return nil
}

// prepare finds what the samples of the points share.
func (e *leastSquaresEvaluator) prepare(fused bool) {
	n, x := e.points.Len(), e.points.Dense
	if x == nil {
		e.x = spelledOut(e.x, e.points, 0, n)
		x = e.x
	}
	e.setPhi(x, n)
	e.ready, e.fused = true, fused
	switch {
	case fused && e.relative:
		for rest := e.phi; len(rest) > 0; rest = rest[min(len(rest), len(e.zeros)):] {
			e.square(rest[:min(len(rest), len(e.zeros))])
		}
	case fused:
		e.sums = kernel.Grow(e.sums, n)
		e.sumSquares(e.sums)
	}
}

func (e *leastSquaresEvaluator) setPhi(x []float64, points int) {
	e.phi = kernel.Grow(e.phi, points*e.function.P)
	e.residuals(e.phi, x, points)
}

func (e *leastSquaresEvaluator) sumSquares(out []float64) {
	p := e.function.P
	kernel.RowDots(len(out), p, kernel.Rows(out, 1), kernel.Rows(e.phi, p), kernel.Rows(e.phi, p))
}

func (e *leastSquaresEvaluator) square(v []float64) {
	kernel.MulAdd(1, len(v), kernel.Row(v), kernel.Row(v), kernel.Row(v), kernel.Row(e.zeros))
}

func (e *leastSquaresEvaluator) Values(s solver.Samples, out []float64) error {
	fused := !s.Residuals && !e.l1
	if !e.ready || e.fused != fused {
		e.prepare(fused)
	}
	n, p := e.points.Len(), e.function.P
	for from := s.From; from < s.To; from += e.rows {
		rows, at := min(e.rows, s.To-from), (from-s.From)*n
		z := e.noise.draw(s.Stream, uint64(from)*uint64(p), rows*p)
		switch {
		case fused:
			e.fusedValues(out[at:], z, rows, n)
		case s.Residuals:
			for k := range rows * n {
				e.addNoise(out[(at+k)*p:][:p], e.phi[k%n*p:][:p], z[k/n*p:][:p])
			}
		default:
			e.noisy = kernel.Grow(e.noisy, p)
			for k := range rows * n {
				e.addNoise(e.noisy, e.phi[k%n*p:][:p], z[k/n*p:][:p])
				out[at+k] = sumAbs(e.noisy)
			}
		}
	}
	return nil
}

// addNoise sets r to the noisy residuals of one point on one sample.
func (e *leastSquaresEvaluator) addNoise(r, phi, z []float64) {
	if !e.relative {
		kernel.Axpy(r, e.sigma, z, phi)
		return
	}
	kernel.Axpy(r, e.sigma*e.shrink[0], z, e.shrink)
	kernel.MulAdd(1, len(r), kernel.Row(r), kernel.Row(r), kernel.Row(phi), kernel.Row(e.zeros))
}

func sumAbs(r []float64) (sum float64) {
	for _, v := range r {
		sum += math.Abs(v)
	}
	return sum
}

// fusedValues sets f to the sums of squares of n points, on the rows of z.
func (e *leastSquaresEvaluator) fusedValues(f, z []float64, rows, n int) {
	p := e.function.P
	if e.relative {
		kernel.Axpy(z, e.sigma*e.shrink[0], z, e.shrink)
		e.square(z)
		e.products(f, z, rows, n)
		return
	}
	e.products(f, z, rows, n)
	var squares [noiseRows]float64
	kernel.RowDots(rows, p, kernel.Rows(squares[:], 1), kernel.Rows(z, p), kernel.Rows(z, p))
	for i := range rows {
		own, row := float64(e.sigma*e.sigma*(squares[i]-float64(p))), f[i*n:][:n]
		for j, sum := range e.sums {
			row[j] = (sum + float64(2*e.sigma*row[j])) + own
		}
	}
}

// products sets out[i*n+j] to the dot product of row i of z and row j of phi.
func (e *leastSquaresEvaluator) products(out, z []float64, rows, n int) {
	p := e.function.P
	if rows <= n {
		for i := range rows {
			kernel.RowDots(n, p, kernel.Rows(out[i*n:], 1), kernel.Row(z[i*p:]), kernel.Rows(e.phi, p))
		}
		return
	}
	for j := range n {
		kernel.RowDots(rows, p, kernel.Rows(out[j:], n), kernel.Rows(z, p), kernel.Row(e.phi[j*p:]))
	}
}

func (e *leastSquaresEvaluator) score(points, out []float64) error {
	e.setPhi(points, len(out))
	e.ready = false
	if !e.l1 {
		e.sumSquares(out)
		return nil
	}
	for j := range out {
		out[j] = sumAbs(e.phi[j*e.function.P:][:e.function.P])
	}
	return nil
}

func (*leastSquaresEvaluator) close() error { return nil }
