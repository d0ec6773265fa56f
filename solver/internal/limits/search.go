package limits

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/polytope"
	"github.com/sweep/sweep/internal/random"
	"github.com/sweep/sweep/solver/internal/core"
	"github.com/sweep/sweep/solver/internal/vec"
)

const (
	// checkingShare is the share of the budget that goes to checking answers.
	checkingShare = 0.3
	// A search has from fewestRounds to mostRounds, of about two calls for each term of its model.
	fewestRounds, mostRounds = 8, 40
	// groupSize is how many points share a seed: two pairs, which lie opposite each other.
	groupSize = 4
	// A radius grows after a step to near its edge, and else shrinks while the noise allows.
	nearEdge, growth, shrinking = 0.9, 1.5, 0.7
	// clearSignal is how many times its error a model must vary for the radii to shrink.
	clearSignal = 12
	// snapLimit bounds the search for a whole point within linear constraints.
	snapLimit = 200
)

// A search fits quadratics to all outputs in a box about its point, and steps to their best point.
type search struct {
	*core.Driver
	x, radii []float64
	largest  []float64 // radii
	samples  []sample
	batches  int64
	model    *model
}

func newSearch(d *core.Driver, x []float64, spread float64) *search {
	s := &search{Driver: d, x: slices.Clone(x), radii: d.FirstSteps(spread)}
	if !d.Domain.Polytope().Snap(s.x, snapLimit) {
		copy(s.x, d.X0)
	}
	for i := range x {
		s.largest = append(s.largest, min(d.Domain.Width(i)/2, d.Reach(i)))
	}
	return s
}

func (s *search) run() error {
	budget := int((1 - checkingShare) * float64(s.Left()))
	terms := len((&model{centre: s.x, radii: s.radii, full: len(s.x) <= mostCrossed}).terms(s.x))
	rounds := min(max(budget/(2*terms), fewestRounds), mostRounds)
	if budget < rounds*groupSize {
		return s.Lack(int64(rounds*groupSize), 2)
	}
	for range rounds {
		if err := s.sample(budget / rounds / groupSize); err != nil {
			return err
		}
		if s.model = fit(s.samples, s.x, s.radii); s.model == nil {
			s.resize(s.x, false) // nothing here is allowed
			continue
		}
		next := s.best(make([]float64, s.Limits))
		s.resize(next, s.isClear(next))
		s.x = next
		if err := s.Report(s.x, budget/rounds); err != nil {
			return err
		}
	}
	if s.model == nil {
		return s.End(core.StopDiverged)
	}
	return s.settle()
}

// region returns the part of the domain that lies within some radii of a centre.
func (s *search) region(centre, radii []float64) *polytope.Polytope {
	region := *s.Domain.Polytope()
	region.Lower, region.Upper, region.Units = slices.Clone(region.Lower), slices.Clone(region.Upper), slices.Clone(radii)
	for i, r := range radii {
		if s.Domain.Whole(i) {
			r = math.Round(r)
		}
		region.Lower[i], region.Upper[i] = s.Domain.Clamp(i, centre[i]-r), s.Domain.Clamp(i, centre[i]+r)
	}
	return &region
}

// best returns the point that the model likes best, with its limits shifted.
func (s *search) best(shifts []float64) []float64 {
	region := s.region(s.model.centre, s.model.radii)
	x := subproblem{s.model, shifts}.solve(region)
	if !region.Snap(x, snapLimit) {
		return s.model.centre
	}
	return x
}

// sample calls some groups of points about x. Opposite points on one seed give slopes in
// which common noise cancels, and the many seeds give the level of each output.
func (s *search) sample(groups int) error {
	region, dim := s.region(s.x, s.radii), len(s.x)
	for range groups {
		stream := random.Stream(s.Seed, random.Directions, -1-s.batches)
		var points []float64
		for j := range groupSize {
			x := make([]float64, dim)
			for i := range x {
				u := random.Uniform(stream, j/2*dim+i)
				if j%2 == 1 {
					u = 1 - u
				}
				low, high := region.Lower[i], region.Upper[i]
				if s.Domain.Whole(i) { // so that the ends get their share
					low, high = low-0.5, high+0.5
				}
				x[i] = low + float64(u*(high-low))
			}
			if !region.Snap(x, snapLimit) {
				x = s.x
			}
			points = append(points, x...)
		}
		if _, err := s.call(points, 1); err != nil {
			return err
		}
	}
	return nil
}

// call evaluates some points on the samples of a new batch, and keeps and returns those that are finite.
func (s *search) call(points []float64, samples int) ([]sample, error) {
	all, err := outputs(s.Driver, points, s.batches, samples)
	s.batches++
	first, dim, width := len(s.samples), len(s.x), 1+s.Limits
	for i := 0; err == nil && i < len(all)/width; i++ {
		if y := all[i*width:][:width]; vec.Finite(y...) {
			s.samples = append(s.samples, sample{x: points[i*dim%len(points):][:dim], y: y})
		}
	}
	return s.samples[first:], err
}

// isClear reports whether the value, and each excess that is near its limit at x, vary far
// more over the box than noise lets their models err.
func (s *search) isClear(x []float64) bool {
	m := s.model
	for k, noise := range m.noise {
		value, _ := m.at(k, x)
		matters := k == 0 || value > -m.variation(k)/4
		if matters && m.variation(k) < clearSignal*noise*math.Sqrt(float64(len(m.coefficients[k]))/m.weight) {
			return false
		}
	}
	return true
}

// resize adapts the radii to a step.
func (s *search) resize(next []float64, clear bool) {
	for i, r := range s.radii {
		switch {
		case !clear:
			r *= math.Sqrt(math.Sqrt(growth))
		case math.Abs(next[i]-s.x[i]) > nearEdge*r:
			r *= growth
		default:
			r *= shrinking
		}
		if r = min(r, s.largest[i]); r > 0 && s.Domain.Whole(i) {
			r = max(r, 1)
		}
		s.radii[i] = r
	}
}
