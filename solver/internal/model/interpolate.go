package model

import (
	"cmp"
	"math"
	"slices"

	"github.com/sweep/sweep/solver/internal/core"
)

// These are the thresholds and factors for the radius in Powell's NEWUOA (2006).
const (
	poorRatio = 0.1 // a step fails if it gains less than this share of what the model predicts
	goodRatio = 0.7 // with this share, the radius may grow
	shrink    = 0.5
	grow      = 2.0
)

// These were tuned on Moré and Wild's problems.
const (
	fastShrink  = 0.25 // the most that the radius falls after one short step
	adaptRate   = 0.1  // of the region's shape, in each step
	pointsPerD  = 6.0  // a model has at most this many points for each coordinate
	slopeError  = 1e4  // the prior of an interpolating model, beside a curvature of 1
	cubicError  = 0.1
	beyondError = 1e-5
)

const (
	// finalRadius ends the search, as a share of the first radius.
	finalRadius = 1e-9
	// A value that lies this many times further above the centre's than is usual among
	// the points, such as a penalty, would swamp the model and is left out.
	outlier = 1e4
	// neighbourFall is by how much the radius falls between two tries of the next whole numbers.
	neighbourFall = 8
)

// interpolate minimises the mean over a batch, which grows when its noise matters. It
// stops early, and reports true, if that noise is too rough to interpolate.
func (s *search) interpolate() (rough bool, err error) {
	if err := s.start(); err != nil {
		return false, err
	}
	s.sortPoints()
	firstLevel := s.centre.value + s.usualRise()
	noise, err := s.firstNoise()
	neighboursAt := s.region.radius
	for err == nil && !rough && s.region.radius > finalRadius {
		if s.region.radius < neighboursAt/neighbourFall {
			err = s.tryNeighbours()
			neighboursAt = s.region.radius
		} else if noise.due(s) {
			rough, err = s.checkNoise(&noise)
		} else {
			err = s.iterate()
		}
	}
	if err == nil && noise.size == 0 {
		if rough, err = s.lateNoise(firstLevel - s.centre.value); rough {
			s.region = newEllipsoid(s.steps)
		}
	}
	return rough, err
}

// start evaluates the start and a cross about it. While none of those is allowed, it
// looks in random directions, at radii that rise and fall by turns.
func (s *search) start() error {
	const mostStars = 100
	radii := []float64{1, 2, 0.5, 4, 0.25, 8, 0.1, 16, 0.03, 64}
	err := s.try(append([][]float64{s.centre.x}, s.cross()...))
	for k := 0; err == nil && !s.centre.allowed(); k++ {
		if k == mostStars {
			return s.driver.End(core.StopDiverged)
		}
		s.region = newEllipsoid(s.steps)
		s.resize(radii[k%len(radii)])
		err = s.try(s.star(s.centre.x, int64(k)))
	}
	return err
}

// try evaluates those of some points that are new, and moves the centre to the best.
func (s *search) try(xs [][]float64) error {
	var fresh [][]float64
	for _, x := range xs {
		if s.fresh(x) {
			s.tried[key(x)], fresh = math.NaN(), append(fresh, x)
		}
	}
	if len(fresh) == 0 {
		return nil
	}
	points, err := s.evaluate(fresh)
	if err != nil {
		return err
	}
	return s.admit(points)
}

// admit keeps the allowed ones of some points, and moves the centre to the best.
func (s *search) admit(points []point) error {
	best := s.centre
	for _, p := range points {
		s.tried[key(p.x)] = p.value
		if p.allowed() {
			s.points = append(s.points, p)
		}
		if p.value < best.value {
			best = p
		}
	}
	if best.value < s.centre.value {
		return s.recentre(best)
	}
	return nil
}

// iterate tries one step. If that fails, it repairs the geometry or else shrinks the region.
func (s *search) iterate() error {
	s.refit()
	s.findWall()
	x := s.lowest(s.model)
	predicted, length, before := -s.model.at(s.moveTo(x)), s.distance(x), s.centre.value
	if before-predicted < before {
		if err := s.try([][]float64{x}); err != nil {
			return err
		}
	}
	switch gain := before - s.centre.value; {
	case math.IsInf(s.tried[key(x)], 1): // the wall has moved, so the next step will differ
		s.resize(1 - wallShrink/float64(s.region.dim))
	case gain > 0 && gain >= goodRatio*predicted:
		s.resize(max(shrink, grow*length))
	case gain > 0 && gain >= poorRatio*predicted:
		s.resize(max(shrink, length))
	default:
		if repairs := s.repairs(); len(repairs) > 0 {
			return s.try(repairs)
		}
		s.resize(min(max(length, fastShrink), shrink))
	}
	return nil
}

// refit keeps the nearest points, changes the model as little as they allow, and adapts
// the region to it.
func (s *search) refit() {
	d := s.region.dim
	s.sortPoints()
	s.points = s.points[:min(len(s.points), int(pointsPerD*float64(d))+1)]
	usual := s.usualRise()
	others := slices.DeleteFunc(slices.Clone(s.points[1:]), func(p point) bool {
		far := max(s.distance(p.x), 1)
		return usual > 0 && p.value-s.centre.value > outlier*usual*far*far
	})
	rises := s.place(others, s.centre.value)
	if s.fitter.assume(prior{slope: slopeError, curvature: 1, cubic: cubicError, beyond: beyondError}) {
		s.model = s.fitter.fit(rises, s.model.hessian, 1)
		s.region.adapt(s.model.hessian, adaptRate)
	}
}

// sortPoints orders the points by their distance, so that the centre is the first.
func (s *search) sortPoints() {
	for j := range s.points {
		s.points[j].distance = s.distance(s.points[j].x)
	}
	slices.SortStableFunc(s.points, func(a, b point) int { return cmp.Compare(a.distance, b.distance) })
}

// usualRise returns how far the nearest points usually lie above the centre.
func (s *search) usualRise() float64 {
	var rises []float64
	for _, p := range s.points[1:min(len(s.points), 2*s.region.dim+1)] {
		rises = append(rises, p.value-s.centre.value)
	}
	return median(rises)
}

// tryNeighbours tries the next whole numbers, which a small region leaves out, with the
// other coordinates where the model wants them. If one is better, the region grows to match.
func (s *search) tryNeighbours() error {
	var neighbours [][]float64
	small, from := s.region, s.centre.x
	for _, i := range s.space.whole {
		s.region = small.resized(max(grow/small.extent(i), 1))
		for _, x := range s.space.neighbours(from, i) {
			neighbours = append(neighbours, s.lowestWith(s.model, x))
		}
	}
	s.region = small
	err := s.try(neighbours)
	s.resize(max(s.distance(from), 1))
	return err
}
