package limits

import (
	"cmp"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/polytope"
)

// A subproblem is to minimise the model of the value, where the model of each excess plus
// its shift is at most 0.
type subproblem struct {
	*model
	shifts []float64
}

// violation returns the sum of the shifted excesses at x, each as a share of how much it varies.
func (s subproblem) violation(x []float64) (sum float64) {
	const rounding = 1e-9
	for k, shift := range s.shifts {
		excess, _ := s.at(1+k, x)
		sum += max((excess+shift)/cmp.Or(s.variation(1+k), 1)-rounding, 0)
	}
	return sum
}

// variation returns the root of the sum of the squares of an output's slopes and curvatures.
func (m *model) variation(output int) float64 {
	c := m.coefficients[output][1:]
	return math.Sqrt(kernel.Dot(c, c))
}

// better prefers the point that breaks the limits less, and then the lower one.
func (s subproblem) better(a, b []float64) bool {
	valueA, _ := s.at(0, a)
	valueB, _ := s.at(0, b)
	return cmp.Or(cmp.Compare(s.violation(a), s.violation(b)), cmp.Compare(valueA, valueB)) < 0
}

// solve returns the best point of a region. It settles the whole coordinates one by one,
// each on the better side of where it would be as a real number.
func (s subproblem) solve(region *polytope.Polytope) []float64 {
	x := s.relaxed(region, s.centre)
	for _, i := range region.Integer {
		var best []float64
		chosen := region
		for _, whole := range slices.Compact([]float64{math.Floor(x[i]), math.Ceil(x[i])}) {
			narrowed := region.Narrowed(i, whole, whole)
			if y := s.relaxed(narrowed, x); y[i] == whole && (best == nil || s.better(y, best)) {
				best, chosen = y, narrowed
			}
		}
		if best != nil {
			x, region = best, chosen
		}
	}
	return x
}

// relaxed solves the subproblem in real numbers, by ever shorter steps down the gradient.
// Each is projected onto the region and the tangents of the limits.
func (s subproblem) relaxed(region *polytope.Polytope, from []float64) []float64 {
	const steps, shortening, lastSteps = 40, 0.87, 4
	x := slices.Clone(from)
	if !region.Project(x) {
		return from
	}
	length := 1.0
	for step := range steps {
		if length *= shortening; step >= steps-lastSteps { // these only return to the limits
			length = 0
		}
		_, gradient := s.at(0, x)
		y, steepest := slices.Clone(x), cmp.Or(s.variation(0), 1)
		for i, r := range s.radii {
			y[i] -= 2 * length * float64(r*r*gradient[i]) / steepest
		}
		// Where the tangents leave no room, it goes a part of the way to them.
		for _, share := range []float64{1, 0.5, 0.1, 0} {
			if s.cut(region, x, share).Project(y) {
				x = y
				break
			}
		}
	}
	return x
}

// cut returns the part of a region that, by the tangents at x, removes a share of each excess.
func (s subproblem) cut(region *polytope.Polytope, x []float64, share float64) *polytope.Polytope {
	cut := *region
	cut.Rows = slices.Clip(region.Rows)
	for k, shift := range s.shifts {
		excess, gradient := s.at(1+k, x)
		if excess += shift; excess > 0 {
			excess *= share
		}
		cut.Rows = append(cut.Rows, polytope.Row{A: gradient, Low: math.Inf(-1), High: kernel.Dot(gradient, x) - excess})
	}
	return &cut
}
