package linalg

import (
	"math"

	"github.com/sweep/sweep/internal/exact"
	"github.com/sweep/sweep/internal/kernel"
)

// A Cholesky holds the lower triangular L for which L·Lᵀ is a given matrix.
// Its zero value is ready for Factor.
type Cholesky struct {
	n int
	l []float64 // by rows; the part above the diagonal is not used
}

// Factor factors the symmetric n × n matrix a, which is stored by rows. It reads
// the lower triangle only, and leaves a unchanged. It reports whether a is
// positive definite; if not, the other methods must not be called.
func (c *Cholesky) Factor(a []float64, n int) bool {
	c.n, c.l = n, kernel.Grow(c.l, n*n)
	for i := range n {
		row := c.l[i*n:][:i+1]
		copy(row, a[i*n:])
		c.SolveLower(row[:i])
		pivot := row[i] - dot(row[:i], row[:i])
		if !(pivot > 0 && pivot <= math.MaxFloat64) {
			return false
		}
		row[i] = math.Sqrt(pivot)
	}
	return true
}

// Row returns row i of L, up to and with its diagonal. It must not be changed.
func (c *Cholesky) Row(i int) []float64 { return c.l[i*c.n:][:i+1] }

// LogDet returns the logarithm of the matrix's determinant.
func (c *Cholesky) LogDet() (sum float64) {
	for i := range c.n {
		sum += exact.Log(c.Row(i)[i])
	}
	return sum + sum
}

// SolveLower replaces b with L⁻¹b.
func (c *Cholesky) SolveLower(b []float64) {
	for i := range b {
		row := c.Row(i)
		b[i] = (b[i] - dot(row[:i], b[:i])) / row[i]
	}
}

// SolveUpper replaces b with L⁻ᵀb.
func (c *Cholesky) SolveUpper(b []float64) {
	for i := c.n - 1; i >= 0; i-- {
		row := c.Row(i)
		b[i] /= row[i]
		if i > 0 {
			kernel.Axpy(b[:i], -b[i], row[:i], b[:i])
		}
	}
}

// Solve replaces b with the solution x of L·Lᵀx = b.
func (c *Cholesky) Solve(b []float64) {
	c.SolveLower(b)
	c.SolveUpper(b)
}

// MulLower replaces v with L·v.
func (c *Cholesky) MulLower(v []float64) {
	for i := c.n - 1; i >= 0; i-- {
		v[i] = kernel.Dot(c.Row(i), v[:i+1])
	}
}

// dot is kernel.Dot for vectors that may be empty.
func dot(a, b []float64) float64 {
	if len(a) == 0 {
		return 0
	}
	return kernel.Dot(a, b)
}
