package gradient

import (
	"slices"

	"github.com/sweep/sweep/internal/kernel"
)

// The points of an estimate are x, x+νu₁ … x+νu_N for forward differences, and
// x+νu₁ … x+νu_N, x−νu₁ … x−νu_N for central ones.

// allocate makes room for the points, and sets where those on each side begin.
func (e *estimator) allocate() {
	d := e.directions
	count := d.n + 1
	e.sides = []side{{first: 1, sign: 1}}
	if e.central {
		count = 2 * d.n
		e.sides = []side{{first: 0, sign: 1}, {first: d.n, sign: -1}}
	}
	e.points.Dim = d.dim
	if d.kind.coordinates && !e.run.Domain.Cut() {
		e.points.Base, e.points.Value = make([]float64, d.dim), make([]float64, count)
		e.points.Coord = make([]int32, count)
		e.points.Coord[0] = -1
	} else {
		e.points.Dense = kernel.Grow(nil, count*d.dim)
	}
}

// A side is the points x + sign·νuⱼ, which begin at a place among all points.
type side struct {
	first int
	sign  float64
	radii multiple
}

// place puts the points round x.
func (e *estimator) place(x []float64) {
	d, p, units := e.directions, &e.points, e.run.units
	if e.run.Domain.Cut() {
		e.placeWithinConstraints(x)
		return
	}
	if e.run.Domain.Bounded() {
		x = e.inset(x)
	}
	if d.kind.coordinates {
		copy(p.Base, x)
	} else {
		copy(p.Dense, x)
	}
	for i := range e.sides {
		s := &e.sides[i]
		step := s.sign * e.nu
		if d.kind.coordinates {
			for j, k := range d.coords {
				p.Coord[s.first+j], p.Value[s.first+j] = k, x[k]+float64(step*units[k])
			}
		} else {
			kernel.MulAdd(d.n, d.dim, kernel.Rows(p.Dense[s.first*d.dim:], d.dim), s.radii.of(units, step), d.from(0), kernel.Row(x))
		}
	}
	e.run.Domain.ProjectPoints(p) // against rounding, and boxes narrower than the probes
}

// placeWithinConstraints is place under linear constraints. As with bounds, the probes move
// inside together: bending only those that cross a constraint would turn the gradient along it.
func (e *estimator) placeWithinConstraints(x []float64) {
	d, points, units := e.directions, e.points.Dense, e.run.units
	for point := range slices.Chunk(points, d.dim) {
		copy(point, x)
	}
	for i := range e.sides {
		s := &e.sides[i]
		if !d.kind.coordinates {
			kernel.MulAdd(d.n, d.dim, kernel.Rows(points[s.first*d.dim:], d.dim), s.radii.of(units, s.sign*e.nu), d.from(0), kernel.Row(x))
			continue
		}
		for j, k := range d.coords {
			points[(s.first+j)*d.dim+int(k)] += float64(s.sign * e.nu * units[k])
		}
	}
	e.run.Domain.InsetPoints(x, points)
}

// inset returns the point nearest to x from which every probe stays within the bounds.
// The gradient is estimated there, which moves it by O(ν). Cutting the probes short at
// x would shrink it by a fixed factor.
func (e *estimator) inset(x []float64) []float64 {
	d := e.directions
	e.centre = append(e.centre[:0], x...)
	// down and up are the most that any direction goes each way in coordinate i.
	keepClear := func(i int, down, up float64) {
		if e.central {
			down = max(down, up)
			up = down
		}
		radius := e.nu * e.run.units[i]
		e.centre[i] = e.run.Domain.Inset(i, x[i], float64(radius*down), float64(radius*up))
	}
	if d.kind.coordinates {
		for _, i := range d.coords {
			keepClear(int(i), 0, 1)
		}
		return e.centre
	}
	for i := range x {
		down, up := 0.0, 0.0
		for j := range d.n {
			down, up = max(down, -d.u[j*d.dim+i]), max(up, d.u[j*d.dim+i])
		}
		keepClear(i, down, up)
	}
	return e.centre
}

// centralDifferences rewrites rows of values at the 2N central points as rows
// of N+1: a zero, then f(x+νuⱼ) − f(x−νuⱼ). What follows treats them as forward.
func (e *estimator) centralDifferences(values []float64, rows int) []float64 {
	n := e.directions.n
	e.paired = kernel.Grow(e.paired, rows*(n+1))
	kernel.MulAdd(rows, n, kernel.Rows(e.paired[1:], n+1),
		kernel.Row(e.minusOnes), kernel.Rows(values[n:], 2*n), kernel.Rows(values, 2*n))
	for i := range rows {
		e.paired[i*(n+1)] = 0
	}
	return e.paired
}
