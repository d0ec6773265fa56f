package model

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/random"
	"github.com/sweep/sweep/solver/internal/vec"
)

// The slopes of a model can be trusted if near points span all directions. The test is
// that of Wild, Regis and Shoemaker's ORBIT (SIAM J. Sci. Comput. 30, 2008). Its numbers
// were tuned on Moré and Wild's problems.
const (
	nearRadii = 4.0 // a point is near within this many radii,
	leastNew  = 0.1 // and adds a direction if it is this many from the span of the others
)

// A span is an orthonormal basis of some directions.
type span [][]float64

// beside returns the part of v that is at right angles to the span.
func (s span) beside(v []float64) []float64 {
	v = slices.Clone(v)
	for _, direction := range s {
		kernel.Axpy(v, -kernel.Dot(v, direction), direction, v)
	}
	return v
}

// add extends the span by v, if the new part of that is longer than least.
func (s *span) add(v []float64, least float64) bool {
	v = s.beside(v)
	length := vec.Norm(v)
	if len(*s) == len(v) || !(length > least) {
		return false
	}
	vec.Divide(v, length)
	*s = append(*s, v)
	return true
}

// repairs returns a new point for each direction that the near points leave out, as far
// as the domain has one.
func (s *search) repairs() (points [][]float64) {
	var known span
	for _, p := range s.points {
		if u := s.region.round(s.moveTo(p.x)); vec.Norm(u) <= nearRadii {
			known.add(u, leastNew)
		}
	}
	d := s.region.dim
	for i := 0; i < d && len(known) < d; i++ {
		missing := known.beside(unit(d, i))
		if vec.Norm(missing) < 0.5/math.Sqrt(float64(d)) { // some other axis has twice as much
			continue
		}
		slope, downhill := s.region.gradient(missing), 1.0
		if kernel.Dot(s.model.gradient, s.region.move(missing)) < 0 {
			downhill = -1
		}
		for _, sign := range []float64{downhill, -downhill} {
			linear := flat(d)
			kernel.Axpy(linear.gradient, sign, slope, linear.gradient)
			if x := s.lowest(linear); s.fresh(x) && known.add(s.region.round(s.moveTo(x)), leastNew) {
				points = append(points, x)
				break
			}
		}
	}
	return points
}

// cross returns two points in each coordinate, at the edge of the region if the domain
// lets them. Beside a bound, both lie on the other side.
func (s *search) cross() (points [][]float64) {
	for i := range s.region.dim {
		points = append(points, s.space.pair(s.centre.x, i, 1/math.Sqrt(s.region.row(i)[i]))...)
	}
	return points
}

// star returns two opposite points a radius from a centre, or the nearest allowed
// ones, along each axis of a random frame. Each number has a frame of its own.
func (s *search) star(centre []float64, number int64) (points [][]float64) {
	const leastPart = 1e-6 // of a normal vector; a shorter one is not at right angles after rounding
	d := s.region.dim
	stream, buffer := random.Stream(s.driver.Seed, random.Directions, number), make([]float64, d+2*kernel.Block)
	var frame span
	for from := 0; len(frame) < d; from += d {
		frame.add(kernel.Normals(buffer, stream, uint64(from), d), leastPart)
	}
	for _, axis := range frame {
		move := s.region.move(axis)
		points = append(points, s.space.snap(plus(centre, 1, move)), s.space.snap(plus(centre, -1, move)))
	}
	return points
}
