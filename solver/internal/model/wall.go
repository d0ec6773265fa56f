package model

import (
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/linalg"
)

// These were tuned on the walls of scripts/simulators.
const (
	wallRadii  = 8.0 // points within this many radii place the wall
	wallMargin = 0.5 // it lies this share of the way from the middle of the gap to the allowed points
	wallShrink = 0.3 // the radius falls by this share, over d, at a step that is not allowed
)

// A wall is a guess at where the points that are not allowed begin. It bars the moves s
// with normal·s > limit, so that a step can slide along it. The zero value bars none.
type wall struct {
	normal []float64
	limit  float64
}

func (w wall) bars(move []float64) bool {
	return w.normal != nil && kernel.Dot(w.normal, move) > w.limit
}

// onto returns a model that has a steep penalty for moves that do not end on the wall.
func (w wall) onto(model polynomial, region *ellipsoid) polynomial {
	const steep = 1e4 // a step then misses the wall by about 1/steep radii
	d, across := region.dim, region.rise(w.normal)
	weight := steep * region.rise(model.gradient) / (across * across)
	sum := polynomial{plus(model.gradient, -weight*w.limit, w.normal), slices.Clone(model.hessian)}
	for i, v := range w.normal {
		row := sum.hessian[i*d:][:d]
		kernel.Axpy(row, weight*v, w.normal, row)
	}
	return sum
}

// forbid remembers the last points that were not allowed.
func (s *search) forbid(x []float64) {
	s.forbidden = append(s.forbidden, x)
	s.forbidden = s.forbidden[max(len(s.forbidden)-window(s.region.dim), 0):]
}

// findWall sets the plane that best parts the near points that are allowed from those
// that are not. The centre is never behind it.
func (s *search) findWall() {
	var rows [][]float64
	add := func(x []float64, side float64) {
		if s.distance(x) <= wallRadii {
			row := append(s.region.round(s.moveTo(x)), 1)
			rows = append(rows, plus(make([]float64, len(row)), side, row))
		}
	}
	for _, x := range s.forbidden {
		add(x, 1)
	}
	if s.wall = (wall{}); len(rows) == 0 {
		return
	}
	for _, p := range s.points {
		add(p.x, -1)
	}
	d := s.region.dim
	plane := separate(rows)
	s.wall = wall{s.region.gradient(plane[:d]), max(-wallMargin-plane[d], 0)}
}

// separate returns a short w for which w·row ≥ 1 in all rows, as nearly as can be. It is
// Newton's method for a support vector machine with squared losses (Mangasarian, 2002).
func separate(rows [][]float64) []float64 {
	const ridge, passes = 1e-6, 30
	n := len(rows[0])
	w := make([]float64, n)
	var factor linalg.Cholesky
	for range passes {
		matrix, next := make([]float64, n*n), make([]float64, n)
		for i := range n {
			matrix[i*n+i] = ridge
		}
		for _, row := range rows {
			if kernel.Dot(w, row) < 1 {
				kernel.MatMul(n, n, 1, kernel.Rows(matrix, n), row, 1, 1, kernel.Row(row))
				kernel.Axpy(next, 1, row, next)
			}
		}
		if !factor.Factor(matrix, n) {
			break
		}
		if factor.Solve(next); slices.Equal(next, w) {
			break
		}
		w = next
	}
	return w
}
