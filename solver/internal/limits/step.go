package limits

import (
	"cmp"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/polytope"
	"github.com/sweep/sweep/solver/internal/core"
)

// A subproblem is to minimise the model of the value, where the model of each excess plus
// its shift is at most 0.
type subproblem struct {
	*model
	shifts []float64
}

// outputs returns the value at x, and the shifted excesses as shares of how much each varies.
func (s subproblem) outputs(x []float64) []float64 {
	y := s.predict(x)
	for k, shift := range s.shifts {
		y[1+k] = (y[1+k] + shift) / cmp.Or(s.variation(1+k), 1)
	}
	return y
}

func (s subproblem) compare(a, b []float64) int {
	return sample{a, s.outputs(a)}.compare(sample{b, s.outputs(b)})
}

// solve returns the best point of a region. It settles the whole coordinates one by one,
// each on the better side of where it would be as a real number.
func (s subproblem) solve(region *polytope.Polytope) []float64 {
	x := s.relaxed(region, s.centre)
	for _, i := range region.Integer {
		if x[i] == math.Round(x[i]) {
			region = region.Narrowed(i, x[i], x[i])
			continue
		}
		var best []float64
		chosen := region
		for _, whole := range []float64{math.Floor(x[i]), math.Ceil(x[i])} {
			narrowed := region.Narrowed(i, whole, whole)
			if y := s.relaxed(narrowed, x); y[i] == whole && (best == nil || s.compare(y, best) < 0) {
				best, chosen = y, narrowed
			}
		}
		if best != nil {
			x, region = best, chosen
		}
	}
	return x
}

// relaxed solves the subproblem in real numbers.
func (s subproblem) relaxed(region *polytope.Polytope, from []float64) []float64 {
	const steps, shortest = 25, 1e-4
	x, free := slices.Clone(from), *region
	if !region.Project(x) {
		return from
	}
	free.Units = slices.Clone(s.radii)
	for i := range x {
		if region.Lower[i] == region.Upper[i] {
			free.Units[i] = 0
		}
	}
	slopes := func(at sample, length float64) (gradients [][]float64) {
		for k := 0; length > shortest && k < len(at.y); k++ {
			gradient := s.gradient(k, at.x)
			for i, unit := range free.Units {
				if unit == 0 {
					gradient[i] = 0
				} else if k > 0 {
					gradient[i] /= cmp.Or(s.variation(k), 1)
				}
			}
			gradients = append(gradients, gradient)
		}
		return gradients
	}
	return (&descent{region: &free, outputs: s.outputs, slopes: slopes}).run(x, steps)
}

// neighbours returns the points of a region that differ from x by 1 in a whole coordinate or
// by a trade of 1 between two, and if asked those that differ in a word.
func neighbours(domain *core.Domain, region *polytope.Polytope, x []float64, words bool) (points [][]float64) {
	add := func(up int, by float64, down int) {
		y := slices.Clone(x)
		if y[up] += by; down >= 0 {
			y[down]--
		}
		if region.Snap(y, snapLimit) && y[up] == x[up]+by && !slices.ContainsFunc(points, func(p []float64) bool { return slices.Equal(p, y) }) {
			points = append(points, y)
		}
	}
	numbers := slices.DeleteFunc(slices.Clone(region.Integer), domain.Choice)
	for _, i := range region.Integer {
		for word := region.Lower[i]; words && domain.Choice(i) && word <= region.Upper[i]; word++ {
			if word != x[i] {
				add(i, word-x[i], -1)
			}
		}
	}
	for _, i := range numbers {
		add(i, -1, -1)
		add(i, 1, -1)
	}
	for _, i := range numbers {
		for _, j := range numbers {
			if i != j && len(numbers) <= mostCrossed {
				add(i, 1, j)
			}
		}
	}
	return points
}
