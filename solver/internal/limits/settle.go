package limits

import (
	"cmp"
	"math"
	"slices"

	"github.com/sweep/sweep/solver/internal/core"
)

const (
	// mostChecks is how many answers are tried on samples of their own.
	mostChecks = 12
	// The last retreats of them may go back towards the start.
	retreats = 4
	// safety is by how many standard errors an answer keeps inside each limit.
	safety = 2.2
)

// settle finds an answer that keeps inside the limits. The best point lies on them, so half
// of all plain answers would break them, and a model has errors of its own. So it measures
// the model's errors at the best point that the calls left could still prove, and repeats.
func (s *search) settle() error {
	checks := min(int(s.Left()), mostChecks)
	c := newCorrection(s.model)
	candidates, x := [][]float64{s.x}, s.x
	for left := checks; ; left-- {
		further := float64(s.Left())
		for _, one := range c.checks { // where the model's slope is wrong, only these lead back
			candidates = append(candidates, s.towards(one.x, x, 0.25), s.towards(one.x, x, 0.5))
		}
		for range 2 { // the errors depend on the point
			x = s.best(c.shifts(x, further))
			candidates = append(candidates, x)
		}
		candidates = append(candidates, neighbours(s.Domain, s.region(s.model.centre, s.model.radii), x, false)...)
		slices.SortFunc(candidates, slices.Compare)
		candidates = slices.CompactFunc(candidates, slices.Equal)
		if x = c.choose(candidates, further); left == 0 {
			break
		}
		if left <= retreats && !c.isInside(x) { // the model has misled, and the start may be feasible
			x = s.towards(s.start, x, 1/float64(left))
			candidates = append(candidates, x)
		}
		size := int(s.Left()) / left
		samples, err := s.call(x, size)
		if err != nil {
			return err
		}
		c.add(x, samples, size)
	}
	if err := s.Report(x, 0); err != nil {
		return err
	}
	if !c.isInside(x) {
		return s.End(core.StopInfeasible)
	}
	return s.End(core.StopBudget)
}

// towards returns the point that lies a share of the way from x to a goal.
func (s *search) towards(goal, x []float64, share float64) []float64 {
	y := slices.Clone(x)
	for i, v := range goal {
		if !s.Domain.Choice(i) {
			y[i] += float64(share * (v - y[i]))
		}
	}
	if share == 1 || !s.Domain.Polytope().Snap(y, snapLimit) {
		return goal
	}
	return y
}

// isInside reports whether x more likely than not meets each limit.
func (c *correction) isInside(x []float64) bool {
	for k, y := range c.predict(x)[1:] {
		if offset, _ := c.at(1+k, x, 0); y+offset > 0 {
			return false
		}
	}
	return true
}

// shifts returns how far inside each modelled limit a point near x must lie, after further samples there.
func (c *correction) shifts(x []float64, further float64) (shifts []float64) {
	for k := 1; k < len(c.noise); k++ {
		offset, standardError := c.at(k, x, further)
		shifts = append(shifts, offset+float64(safety*standardError))
	}
	return shifts
}

// choose returns the lowest point that keeps inside all limits, or else the one that comes nearest.
func (c *correction) choose(points [][]float64, further float64) []float64 {
	var rated []sample
	for _, x := range points {
		y := c.predict(x)
		for k := 1; k < len(y); k++ {
			const leeway = 0.9 // a point is aimed by the errors at the one before
			offset, standardError := c.at(k, x, further)
			y[k] = (y[k] + offset + float64(leeway*safety*standardError)) / cmp.Or(c.variation(k), 1)
		}
		if slices.ContainsFunc(c.failed, func(f []float64) bool { return slices.Equal(f, x) }) {
			y[1] = math.Inf(1)
		}
		rated = append(rated, sample{x, y})
	}
	return slices.MinFunc(rated, sample.compare).x
}
