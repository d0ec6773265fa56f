package model

import (
	"math"
	"slices"
)

// These were tuned on Moré and Wild's problems, and on scripts/simulators.
const (
	mostMisfit  = 2.0  // the region shrinks if the cubic part is this many times the variance of a mean,
	leastMisfit = 0.25 // and grows if it is below this
	roundResize = 1.3  // by this factor
	roundAdapt  = 0.2  // the rate at which the region's shape adapts, in each round
	farRadii    = 4.0  // points beyond this many radii are left out
	slopeShare  = 4.0  // the prior's slope, beside its curvature
	beyondShare = 0.1  // and its higher terms, beside its cubic part
	windowsUsed = 1.0  // the batch is what has been spent, over this many windows of points
)

// window returns how many points a regression keeps.
func window(d int) int {
	const rounds, least = 6, 60
	return max(rounds*(2*d+1), least)
}

// regress spends the rest of the budget in rounds. Each evaluates a star of points on a
// new batch, fits a model to the last rounds, and moves the centre to its minimum. The
// radius keeps the error of a quadratic about as large as the noise.
func (s *search) regress() error {
	d := s.region.dim
	sizes := variances{curvature: 16, cubic: 1}
	if !s.driver.Independent {
		sizes.shared = 1
	}
	next, began := s.centre.x, s.driver.Evals
	for s.region.radius > finalRadius {
		for _, i := range s.space.whole {
			s.region.widen(i, math.Sqrt(float64(d))/2) // so that about a third of a star has other whole numbers
		}
		wanted := float64(s.driver.Evals-began) / (windowsUsed * float64(window(d)))
		s.samples = s.driver.Fit(max(wanted, float64(s.samples)), 2*d+2)
		if err := s.survey(next); err != nil {
			return err
		}
		s.regressModel(&sizes)
		next = s.lowest(s.model)
		s.region.adapt(s.model.hessian, roundAdapt)
		switch misfit := sizes.cubic; {
		case misfit > mostMisfit:
			s.resize(1 / roundResize)
		case misfit < leastMisfit:
			s.resize(roundResize)
		}
	}
	return nil
}

// survey evaluates a new centre and a star about it. It keeps the old centre if the new
// one is not allowed, and leaves the budget one sample with which to try the last.
func (s *search) survey(centre []float64) error {
	s.batch++
	xs := append([][]float64{centre}, s.star(centre, s.batch)...)
	xs = xs[:min(int64(len(xs)), max((s.driver.Left()-1)/int64(s.samples), 1))]
	points, err := s.evaluate(xs)
	if err != nil {
		return err
	}
	first := points[0]
	points = slices.DeleteFunc(points, func(p point) bool { return !p.allowed() })
	s.points = append(s.points, points...)
	s.points = s.points[max(len(s.points)-window(s.region.dim), 0):]
	if !first.allowed() || 4*len(points) < 3*len(xs) { // a quarter of the star is not allowed
		s.resize(1 / roundResize)
	}
	if !first.allowed() {
		return nil
	}
	return s.recentre(first)
}

// variances are the parts of a regression's prior that the values decide. Their unit is
// the variance of a mean in the last round.
type variances struct{ curvature, cubic, shared float64 }

func (v variances) prior(samples int) prior {
	const vague = 100 // the level is not known, beside all else
	n := float64(samples)
	return prior{level: vague * (1 + v.curvature + v.shared), slope: slopeShare * v.curvature, curvature: v.curvature,
		cubic: v.cubic, beyond: beyondShare * v.cubic, noise: n, shared: n * v.shared}
}

// regressModel moves each variance the way that makes the values more likely, and fits
// the model. The earlier Hessian is the region's metric, since the last model has seen
// the same noise as this one.
func (s *search) regressModel(sizes *variances) {
	const stride, least, most = 3.0, 1.0 / 30, 1e8 // of a variance
	points := slices.DeleteFunc(slices.Clone(s.points), func(p point) bool { return s.distance(p.x) > farRadii })
	rises := s.place(points, s.centre.value)
	curves := s.fitter.curves(s.region.metric)
	best := s.fitter.deviance(sizes.prior(s.samples), rises, curves)
	for _, size := range []*float64{&sizes.curvature, &sizes.cubic, &sizes.shared} {
		for _, by := range []float64{stride, 1 / stride} {
			first := *size
			for *size*by >= least && *size*by <= most {
				before := *size
				*size *= by
				deviance := s.fitter.deviance(sizes.prior(s.samples), rises, curves)
				if !(deviance < best) {
					*size = before
					break
				}
				best = deviance
			}
			if *size != first {
				break
			}
		}
	}
	s.model = flat(s.region.dim)
	if s.fitter.assume(sizes.prior(s.samples)) {
		s.model = s.fitter.fit(rises, s.region.metric, math.Inf(1))
	}
}
