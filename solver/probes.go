package solver

import "github.com/sweep/sweep/internal/kernel"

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
	if d.kind.coordinates {
		e.points.Base, e.points.Value = make([]float64, d.dim), make([]float64, count)
		e.points.Coord = make([]int32, count)
		e.points.Coord[0] = -1
	} else {
		e.points.Dense = kernel.Grow(nil, count*d.dim)
	}
}

type side struct {
	first int
	sign  float64
}

// place puts the points round x.
func (e *estimator) place(x []float64) {
	d, p, box, units := e.directions, &e.points, e.run.box, e.run.units
	if box != nil {
		x = box.inset(x, d, e.nu, units, e.central)
	}
	if d.kind.coordinates {
		copy(p.Base, x)
	} else {
		copy(p.Dense, x)
	}
	for _, s := range e.sides {
		step := s.sign * e.nu
		if d.kind.coordinates {
			for j, k := range d.coords {
				p.Coord[s.first+j], p.Value[s.first+j] = k, x[k]+float64(step*units[k])
			}
		} else {
			kernel.MulAdd(d.n, d.dim, kernel.Rows(p.Dense[s.first*d.dim:], d.dim), e.run.unitsTimes(step), d.from(0), kernel.Row(x))
		}
	}
	if box != nil {
		box.projectPoints(p)
	}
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
