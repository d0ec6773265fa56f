package problems

import (
	"math"

	"github.com/sweep/sweep/internal/kernel"
)

// A noise gives variates of mean 0 and variance 1, each of which depends on its
// stream and its place alone. It serves one goroutine.
type noise struct {
	tails float64 // the degrees of freedom of Student's t, or 0 for the normal distribution

	normals, variates []float64
}

// draw returns the variates from to from+n-1. The caller may change them, and
// they are valid until the next call.
func (z *noise) draw(stream, from uint64, n int) []float64 {
	if z.tails == 0 {
		z.normals = kernel.Grow(z.normals, n+2*kernel.Block)
		return kernel.Normals(z.normals, stream, from, n)
	}
	// This is Bailey's polar method (Math. Comp. 62, 1994). A pair of normals at
	// distance R from 0 is moved out to √(ν(exp(R²/ν) − 1)), where either of its
	// coordinates has Student's distribution. ν − 2 in place of the first ν makes
	// the variance 1.
	z.normals, z.variates = kernel.Grow(z.normals, 2*n+2*kernel.Block), kernel.Grow(z.variates, n)
	pairs := kernel.Normals(z.normals, stream, 2*from, 2*n)
	for i := range z.variates {
		a, b := pairs[2*i], pairs[2*i+1]
		square := float64(a*a) + float64(b*b)
		pairs[2*i+1], z.variates[i] = square, square/z.tails
	}
	kernel.Exp(z.variates, z.variates)
	for i, grown := range z.variates {
		z.variates[i] = pairs[2*i] * math.Sqrt((z.tails-2)*(grown-1)/pairs[2*i+1])
	}
	return z.variates
}
