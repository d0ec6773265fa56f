package model

import (
	"math"
	"slices"

	"github.com/sweep/sweep/solver/internal/vec"
)

// These were tuned on Moré and Wild's problems, and on scripts/simulators.
const (
	mostMisfit   = 0.6  // the region shrinks if the cubic part is above this, beside the noise,
	leastMisfit  = 0.1  // and grows if it is below this,
	roundResize  = 1.3  // by this factor
	faintSignal  = 0.5  // with a curvature below this as well, the model shows only noise
	roundAdapt   = 0.5  // the rate at which the region's shape adapts, in each round
	farRadii     = 4.0  // points beyond this many radii are left out
	slopeShare   = 16.0 // the prior's slope, beside its curvature
	beyondShare  = 0.1  // and its higher terms, beside its cubic part
	windowsSpent = 2.0  // the batch is what has been spent, shared among this many windows of points
	clearlyWorse = 4.0  // a move is undone if it loses this many standard errors of a mean
	lackOfFit    = 10.0 // the region also shrinks if the fit leaves this many times the variance at one point,
	fading       = 0.9  // whose estimate keeps this weight from round to round
	leastAllowed = 0.75 // the region shrinks unless this share of a round is allowed
)

// roundSize returns the points of a round: the old centre, the new one and a star.
func roundSize(d int) int { return 2*d + 2 }

// window returns how many points a regression keeps.
func window(d int) int {
	const rounds, least = 6, 60
	return max(rounds*roundSize(d), least)
}

// A regression is what the values say about their own make-up.
type regression struct {
	// These are parts of the prior. Their unit is the variance of a mean in the last round.
	curvature, cubic, shared float64
	// noise is the standard error of such a mean, without what all the points share.
	noise float64
	// These are fading sums over pairs of means at one point. Their ratio is the variance of a sample.
	squares, pairs float64
}

// compare takes two means at the same point, from different batches.
func (r *regression) compare(a, b point) {
	change := a.value - b.value
	if square := change * change / (1/float64(a.samples) + 1/float64(b.samples)); vec.Finite(square) {
		r.squares, r.pairs = float64(fading*r.squares)+square, float64(fading*r.pairs)+1
	}
}

// lacksFit reports whether the model leaves far more of the values than noise explains.
// That shows an error which is no cubic, such as a step or a kink.
func (r *regression) lacksFit(samples int) bool {
	return r.noise*r.noise*float64(samples) > lackOfFit*r.squares/r.pairs
}

func (r *regression) prior(samples int) prior {
	const vague = 100 // the level is not known, beside all else
	n := float64(samples)
	return prior{level: vague * (1 + r.curvature + r.shared), slope: slopeShare * r.curvature, curvature: r.curvature,
		cubic: r.cubic, beyond: beyondShare * r.cubic, noise: n, shared: n * r.shared}
}

// regress spends the rest of the budget in rounds. Each evaluates a star of points on a
// new batch, fits a model to the last rounds, and moves the centre to its minimum. The
// radius keeps the error of a quadratic about as large as the noise.
func (s *search) regress() error {
	d := s.region.dim
	r := regression{curvature: 1, cubic: 1, noise: math.Inf(1)}
	if !s.driver.Independent {
		r.shared = 1
	}
	next, began := s.centre.x, s.driver.Evals
	for s.region.radius > finalRadius {
		for _, i := range s.space.whole {
			s.region.widen(i, math.Sqrt(float64(d))/2) // so that about a third of a star has other whole numbers
		}
		wanted := float64(s.driver.Evals-began) / (windowsSpent * float64(window(d)))
		s.samples = s.driver.Fit(max(wanted, float64(s.samples)), roundSize(d)+1)
		if err := s.survey(next, &r); err != nil {
			return err
		}
		s.fitRegression(&r)
		s.findWall()
		next = s.lowest(s.model)
		s.region.adapt(s.model.hessian, roundAdapt)
		switch {
		case r.cubic > mostMisfit || r.lacksFit(s.samples):
			s.resize(1 / roundResize)
		case r.cubic < leastMisfit && r.curvature < faintSignal:
			next = s.centre.x
			s.resize(grow)
		case r.cubic < leastMisfit:
			s.resize(roundResize)
		}
	}
	return nil
}

// survey evaluates a round about the next centre, and moves there unless that is not
// allowed or clearly worse. It leaves the budget one sample with which to try a last centre.
func (s *search) survey(next []float64, r *regression) error {
	s.batch++
	xs := append([][]float64{next, s.centre.x}, s.star(next, s.batch)...)
	xs = xs[:min(int64(len(xs)), max((s.driver.Left()-1)/int64(s.samples), 1))]
	points, err := s.evaluate(xs)
	if err != nil {
		return err
	}
	centre := points[0]
	undo := !centre.allowed() || len(points) > 1 && centre.value-points[1].value > clearlyWorse*r.noise
	if len(points) > 1 {
		r.compare(s.centre, points[1])
	}
	if undo {
		centre = s.centre
	}
	points = slices.DeleteFunc(points, func(p point) bool { return !p.allowed() })
	s.points = append(s.points, points...)
	s.points = s.points[max(len(s.points)-window(s.region.dim), 0):]
	if undo {
		s.resize(shrink)
	} else if float64(len(points)) < leastAllowed*float64(len(xs)) {
		s.resize(1 / roundResize)
	}
	return s.recentre(centre)
}

// fitRegression sets each part of the prior to its most likely size, and fits the model.
// The earlier Hessian is the region's metric, since the last model has seen the same noise.
func (s *search) fitRegression(r *regression) {
	points := slices.DeleteFunc(slices.Clone(s.points), func(p point) bool { return s.distance(p.x) > farRadii })
	rises := s.place(points, s.centre.value)
	curves := s.fitter.curves(s.region.metric)
	deviance := func() float64 { return s.fitter.deviance(r.prior(s.samples), rises, curves) }
	least := deviance()
	for _, size := range []*float64{&r.curvature, &r.cubic, &r.shared} {
		least = descend(size, least, deviance)
	}
	if !s.fitter.assume(r.prior(s.samples)) {
		s.model = flat(s.region.dim)
		return
	}
	s.model = s.fitter.fit(rises, s.region.metric, math.Inf(1))
	rest, _ := s.fitter.unexplained(rises, curves, math.Inf(1))
	r.noise = vec.Norm(rest) / math.Sqrt(float64(len(rest)))
}

// descend multiplies or divides a size for as long as that lowers a cost, which is lowest
// so far. It returns the cost at the end. A size of 0 stays so.
func descend(size *float64, lowest float64, cost func() float64) float64 {
	const stride, least, most = 3.0, 1.0 / 30, 1e8
	first := *size
	for _, by := range []float64{stride, 1 / stride} {
		for best := *size; best*by >= least && best*by <= most; best = *size {
			*size = best * by
			next := cost()
			if !(next < lowest) {
				*size = best
				break
			}
			lowest = next
		}
		if *size != first {
			break
		}
	}
	return lowest
}
