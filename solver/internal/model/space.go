package model

import (
	"math"
	"slices"

	"github.com/sweep/sweep/solver/internal/core"
)

// A space is a Domain without the coordinates that are fixed. Its points, and the
// indexes that its methods take, leave those out.
type space struct {
	domain *core.Domain
	base   []float64 // a point of the Domain
	free   []int     // the Domain's index of each coordinate
	whole  []int     // the coordinates that take whole numbers
}

// newSpace fixes, at their values in x, the coordinates whose steps are 0.
func newSpace(domain *core.Domain, x, steps []float64) space {
	s := space{domain: domain, base: slices.Clone(x)}
	for i, step := range steps {
		if step > 0 && domain.Width(i) > 0 {
			if domain.Whole(i) {
				s.whole = append(s.whole, len(s.free))
			}
			s.free = append(s.free, i)
		}
	}
	return s
}

// reduce returns the elements of v that belong to free coordinates.
func (s space) reduce(v []float64) []float64 {
	reduced := make([]float64, len(s.free))
	for k, i := range s.free {
		reduced[k] = v[i]
	}
	return reduced
}

// expand returns the Domain's form of a point.
func (s space) expand(x []float64) []float64 {
	full := slices.Clone(s.base)
	for k, i := range s.free {
		full[i] = x[k]
	}
	return full
}

// snap moves x to the nearest allowed point, and returns it.
func (s space) snap(x []float64) []float64 {
	for k, i := range s.free {
		if x[k] = s.domain.Clamp(i, x[k]); s.domain.Whole(i) {
			x[k] = math.Round(x[k])
			if down, up := s.domain.Room(i, x[k]); down < 0 {
				x[k]++
			} else if up < 0 {
				x[k]--
			}
		}
	}
	return x
}

// room returns the bounds on a move from x.
func (s space) room(x []float64) (lower, upper []float64) {
	lower, upper = make([]float64, len(x)), make([]float64, len(x))
	for k, i := range s.free {
		down, up := s.domain.Room(i, x[k])
		lower[k], upper[k] = -down, up
	}
	return lower, upper
}

// pair returns the two points of a core.Stencil about x in coordinate k.
func (s space) pair(x []float64, k int, step float64) (points [][]float64) {
	if s.domain.Whole(s.free[k]) {
		step = max(step, 1)
	}
	var stencil core.Stencil
	stencil.Reset(s.expand(x))
	stencil.AddPair(s.domain, s.free[k], step)
	for _, value := range stencil.WithoutCentre().Value {
		point := slices.Clone(x)
		point[k] = value
		points = append(points, s.snap(point))
	}
	return points
}

// neighbours returns the points that have the next whole numbers in coordinate k or, if
// those stand for words, each of the others.
func (s space) neighbours(x []float64, k int) (points [][]float64) {
	reach := 1
	if s.domain.Choice(s.free[k]) {
		reach = int(s.domain.Width(s.free[k]))
	}
	down, up := s.domain.Room(s.free[k], x[k])
	for by := -reach; by <= reach; by++ {
		if by != 0 && float64(-by) <= down && float64(by) <= up {
			points = append(points, plus(x, float64(by), unit(len(x), k)))
		}
	}
	return points
}
