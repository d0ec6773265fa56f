package model

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/exact"
	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/linalg"
	"github.com/sweep/sweep/solver/internal/vec"
)

// An ellipsoid is a trust region: the moves s with sᵀMs ≤ 1. With M = LLᵀ, the round
// form of a move is u = Lᵀs, in which the region is the unit ball.
type ellipsoid struct {
	dim    int
	metric []float64 // M, by rows
	factor linalg.Cholesky
	radius float64 // the product of all that it has been resized by
}

func newEllipsoid(halfAxes []float64) *ellipsoid {
	d := len(halfAxes)
	e := &ellipsoid{dim: d, metric: make([]float64, d*d), radius: 1}
	for i, half := range halfAxes {
		e.metric[i*d+i] = 1 / (half * half)
	}
	e.refactor()
	return e
}

// refactor follows a change of the metric. Where rounding has left that indefinite,
// the region loses its tilt.
func (e *ellipsoid) refactor() {
	const least, most = 1e-280, 1e280 // of the diagonal, so that products stay finite
	if e.factor.Factor(e.metric, e.dim) {
		return
	}
	for i := range e.dim {
		row := e.row(i)
		diagonal := row[i]
		clear(row)
		if row[i] = least; diagonal > least {
			row[i] = min(diagonal, most)
		}
	}
	e.factor.Factor(e.metric, e.dim)
}

func (e *ellipsoid) row(i int) []float64 { return e.metric[i*e.dim:][:e.dim] }

// round returns the round form of a move.
func (e *ellipsoid) round(move []float64) []float64 {
	u := make([]float64, e.dim)
	for i, s := range move {
		kernel.Axpy(u[:i+1], s, e.factor.Row(i), u[:i+1])
	}
	return u
}

// move is the inverse of round.
func (e *ellipsoid) move(u []float64) []float64 {
	move := slices.Clone(u)
	e.factor.SolveUpper(move)
	return move
}

// gradient returns the gradient of the function that takes a move to u·round(move).
func (e *ellipsoid) gradient(u []float64) []float64 {
	g := slices.Clone(u)
	e.factor.MulLower(g)
	return g
}

// length returns that of a move, in radii.
func (e *ellipsoid) length(move []float64) float64 { return vec.Norm(e.round(move)) }

// rise returns the most that a linear function with this gradient rises within the region.
func (e *ellipsoid) rise(gradient []float64) float64 {
	g := slices.Clone(gradient)
	e.factor.SolveLower(g)
	return vec.Norm(g)
}

// extent returns how far coordinate i can move within the region.
func (e *ellipsoid) extent(i int) float64 { return e.rise(unit(e.dim, i)) }

func (e *ellipsoid) resize(by float64) {
	const most = 1e12 // growth that confine undoes must not make the radius infinite
	e.radius = min(e.radius*by, most)
	vec.Divide(e.metric, by*by)
	e.refactor()
}

// resized returns a copy of another size.
func (e *ellipsoid) resized(by float64) *ellipsoid {
	other := &ellipsoid{dim: e.dim, metric: slices.Clone(e.metric), radius: e.radius}
	other.resize(by)
	return other
}

// confine narrows the region until no coordinate's extent is beyond its limit.
func (e *ellipsoid) confine(limits []float64) {
	for i, limit := range limits {
		if extent := e.extent(i); extent > limit {
			e.row(i)[i] += 1/(limit*limit) - 1/(extent*extent)
		}
	}
	e.refactor()
}

// widen stretches the region in coordinate i, until that alone can move by so much.
func (e *ellipsoid) widen(i int, move float64) {
	by := move * math.Sqrt(e.row(i)[i])
	if by <= 1 {
		return
	}
	for j := range e.dim {
		e.row(i)[j] /= by
		e.row(j)[i] /= by
	}
	e.refactor()
}

// adapt narrows the region where a Hessian H curves most, and keeps its volume. It adds
// a multiple of HM⁻¹H to M, so it comes to rest where H curves alike in all round
// directions, whatever its signs. The rate is the mean share that is added.
func (e *ellipsoid) adapt(hessian []float64, rate float64) {
	d := e.dim
	half := slices.Clone(hessian) // HL⁻ᵀ
	for row := range slices.Chunk(half, d) {
		e.factor.SolveLower(row)
	}
	squares, column := 0.0, make([]float64, d) // of L⁻¹HL⁻ᵀ
	for j := range d {
		for i := range d {
			column[i] = half[i*d+j]
		}
		e.factor.SolveLower(column)
		squares += kernel.Dot(column, column)
	}
	weight := rate * float64(d) / squares
	if !vec.Finite(weight, squares) {
		return
	}
	before := e.pivots()
	for i := range d {
		for j := range d {
			e.row(i)[j] += float64(weight * kernel.Dot(half[i*d:][:d], half[j*d:][:d]))
		}
	}
	e.refactor()
	growth := 0.0 // of log det M; from ratios, so that its rounding does not depend on the units
	for i, pivot := range e.pivots() {
		growth += float64(2 * exact.Log(pivot/before[i]))
	}
	vec.Divide(e.metric, exact.Exp(growth/float64(d)))
	e.refactor()
}

// pivots returns the diagonal of L.
func (e *ellipsoid) pivots() []float64 {
	pivots := make([]float64, e.dim)
	for i := range pivots {
		pivots[i] = e.factor.Row(i)[i]
	}
	return pivots
}

// unit returns the i-th unit vector in d dimensions.
func unit(d, i int) []float64 {
	v := make([]float64, d)
	v[i] = 1
	return v
}

// plus returns a + times·b.
func plus(a []float64, times float64, b []float64) []float64 {
	sum := make([]float64, len(a))
	kernel.Axpy(sum, times, b, a)
	return sum
}
