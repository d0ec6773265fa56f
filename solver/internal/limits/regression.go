package limits

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/exact"
	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/linalg"
	"github.com/sweep/sweep/solver/internal/vec"
)

// A regression holds the terms of some samples in dim coordinates, with their weights.
type regression struct {
	rows     [][]float64
	weights  []float64
	dim      int
	normal   []float64 // the matrix of the normal equations
	cholesky linalg.Cholesky
}

// ridges draw the slopes, the squares and the products to 0. Each is a weight in samples.
type ridges [3]float64

// ridge returns that of term i, which is not the first.
func (r *regression) ridge(on ridges, i int) float64 { return on[min((i-1)/r.dim, 2)] }

// sum sets the normal equations.
func (r *regression) sum() {
	n := len(r.rows[0])
	r.normal = make([]float64, n*n)
	const chunk = 64 // rows, which stay in the cache
	plain, weighted := make([]float64, chunk*n), make([]float64, chunk*n)
	for first := 0; first < len(r.rows); first += chunk {
		count := min(chunk, len(r.rows)-first)
		clear(weighted)
		for j, row := range r.rows[first:][:count] {
			copy(plain[j*n:], row)
			kernel.Axpy(weighted[j*n:][:n], r.weights[first+j], row, weighted[j*n:][:n])
		}
		kernel.MatMul(n, n, count, kernel.Rows(r.normal, n), weighted, 1, n, kernel.Rows(plain, n))
	}
}

// factor sets cholesky, and reports whether that can be done.
func (r *regression) factor(on ridges) bool {
	n, normal := len(r.rows[0]), slices.Clone(r.normal)
	for i := 1; i < n; i++ {
		normal[i*n+i] += r.ridge(on, i)
	}
	return r.cholesky.Factor(normal, n)
}

// moments returns the right side of the normal equations, for some values less a level.
func (r *regression) moments(y []float64, level float64) []float64 {
	c := make([]float64, len(r.rows[0]))
	for j, row := range r.rows {
		kernel.Axpy(c, r.weights[j]*(y[j]-level), row, c)
	}
	return c
}

// squares returns the weighted squares by which some coefficients miss some values.
func (r *regression) squares(coefficients, y []float64) []float64 {
	squares := make([]float64, len(y))
	for j, row := range r.rows {
		miss := y[j] - kernel.Dot(coefficients, row)
		squares[j] = r.weights[j] * miss * miss
	}
	return squares
}

// likeliest returns the coefficients that fit some values under the ridges with the most
// evidence, and about how many of them are free. Few or noisy samples so get a plainer model.
func (r *regression) likeliest(y []float64) (coefficients []float64, freedom float64) {
	n, level := len(r.rows[0]), y[0] // a large level would cost digits
	moments, total := r.moments(y, level), vec.Sum(r.squares(append([]float64{level}, make([]float64, n-1)...), y))
	least := math.Inf(1)
	for _, on := range []ridges{{1e-7, 1e-6, 1e-6}, {1e-4, 1e-3, 1e-3}, {1e-4, 1e-3, 1}, {1e-2, 0.1, 0.1}, {1e-2, 0.1, 30}, {0.3, 3, 3}, {0.3, 3, 1e3}, {1e-2, 3, 1e3}} {
		if !r.factor(on) {
			continue
		}
		c, free := slices.Clone(moments), 1.0
		r.cholesky.Solve(c)
		left := max(total-kernel.Dot(c, moments), 1e-13*total, 1e-300)
		cost := float64(max(vec.Sum(r.weights)-1, 1)*exact.Log(left)) + r.cholesky.LogDet()
		for i := 1; i < n; i++ {
			pivot := r.cholesky.Row(i)[i]
			cost, free = cost-exact.Log(r.ridge(on, i)), free+1-r.ridge(on, i)/(pivot*pivot)
		}
		if c[0] += level; cost < least {
			coefficients, freedom, least = c, free, cost
		}
	}
	return coefficients, freedom
}
