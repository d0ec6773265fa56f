package limits

import (
	"errors"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/polytope"
	"github.com/sweep/sweep/internal/random"
	"github.com/sweep/sweep/solver/internal/core"
	"github.com/sweep/sweep/solver/internal/vec"
)

const (
	// checkingShare is the share of the budget that goes to checking answers, and racingShare
	// the share of the rest that goes to choosing words.
	checkingShare, racingShare = 0.35, 0.6
	// A search has up to mostRounds, of about two calls for each term of its model. With few calls it
	// still has usualRounds, or raceRounds in a race, if each then has two calls for each coordinate.
	mostRounds, usualRounds, raceRounds = 40, 16, 3
	// groupSize is how many points share a seed: two pairs, which lie opposite each other.
	groupSize = 4
	// A radius grows after a step to near its edge, and else shrinks while the noise allows.
	nearEdge, growth, shrinking = 0.9, 1.5, 0.7
	// clearSignal is how many times its error a model must vary for the radii to shrink.
	clearSignal = 8
	// Steps keep inside the limits by caution times the error of their models.
	caution = 0.5
	// Residuals above grossMiss times a model's variation make it useless, unless they are noise.
	grossMiss = 0.15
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
	start    []float64
	model    *model
	// noises holds, by output, the residual of the last model whose misses were shown to be noise.
	noises []float64
}

func newSearch(d *core.Driver, x []float64, spread float64) *search {
	s := &search{Driver: d, x: slices.Clone(x), radii: d.FirstSteps(spread), noises: make([]float64, 1+d.Limits)}
	if !d.Domain.Polytope().Snap(s.x, snapLimit) {
		copy(s.x, d.X0)
	}
	s.start = s.x
	for i := range x {
		s.largest = append(s.largest, min(d.Domain.Width(i)/2, d.Reach(i)))
	}
	return s
}

func (s *search) run() error {
	if s.Left() < 2*groupSize {
		return s.Lack(2, groupSize)
	}
	exact, err := s.seemsExact()
	if exact {
		radii := slices.Clone(s.radii)
		if err = (&exactSearch{search: s}).run(); !errors.Is(err, errNoise) {
			return err
		}
		s.x, s.radii, err = slices.Clone(s.X), radii, nil
	}
	if err == nil {
		err = s.explore(int((1-checkingShare)*float64(s.Left())), true)
	}
	for err == nil && s.isLost(s.x) && s.Left() >= 2*groupSize { // there is nothing to check yet
		err = s.rounds(int(s.Left())/3, usualRounds, true)
	}
	if err != nil {
		return err
	}
	if s.model == nil {
		s.model = fit(s.samples, s.x, s.radii)
	}
	if s.model == nil {
		return s.End(core.StopDiverged)
	}
	return s.settle()
}

// explore spends so many calls on the words and then on the numbers. It may report its steps.
func (s *search) explore(calls int, reports bool) error {
	words := slices.DeleteFunc(slices.Clone(s.Domain.Polytope().Integer), func(i int) bool { return !s.Domain.Choice(i) })
	count, end := 0.0, int(s.Left())-calls
	for _, i := range words {
		s.radii[i], count = 0, count+s.Domain.Width(i)
	}
	for _, i := range words {
		if err := s.race(i, int(racingShare*float64(calls)*s.Domain.Width(i)/max(count, 1))); err != nil {
			return err
		}
	}
	return s.rounds(int(s.Left())-end, usualRounds, reports)
}

// rounds spends so many calls on sampling and stepping. It makes at least one round if it can.
func (s *search) rounds(calls, usual int, reports bool) error {
	end := s.Left() - min(max(int64(calls), groupSize), s.Left())
	count := min(max(calls/(2*termCount(len(s.x))), min(usual, calls/(2*len(s.x))), raceRounds), mostRounds)
	for left := count; left > 0 && s.Left()-end >= groupSize; left-- {
		groups := max(int(s.Left()-end)/left/groupSize, 1)
		for range groups {
			if _, err := s.call(s.group(), 1); err != nil {
				return err
			}
		}
		if err := s.step(); err != nil {
			return err
		}
		if !reports {
			continue
		}
		if err := s.Report(s.x, groups*groupSize); err != nil {
			return err
		}
	}
	return nil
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

// group returns the points about x for the next batch. Opposite points on one seed give slopes
// in which common noise cancels, and the many seeds give the level of each output.
func (s *search) group() (points []float64) {
	region, dim := s.region(s.x, s.radii), len(s.x)
	stream := random.Stream(s.Seed, random.Directions, -1-s.batches)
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
	return points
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

// step fits a model, moves to its best point and adapts the radii.
func (s *search) step() error {
	if s.model = fit(s.samples, s.x, s.radii); s.model == nil {
		s.resize(s.x, false) // nothing here is allowed
		return nil
	}
	shifts := make([]float64, s.Limits)
	for k := range shifts {
		shifts[k] = caution * s.model.standardError(1+k)
	}
	m, next, clear := s.model, s.best(shifts), true
	for k, y := range m.predict(next) {
		if k > 0 && y < -m.variation(k)/4-m.noise[k] { // this limit is far off
			continue
		}
		clear = clear && m.variation(k) >= clearSignal*m.standardError(k)
		if misfit, err := s.isMisfit(k); err != nil || misfit {
			vec.Divide(s.radii, 1/shrinking)
			s.resize(s.x, true)
			if k == 0 { // the limits' models may still lead the way
				s.x = next
			}
			return err
		}
	}
	s.resize(next, clear)
	s.x = next
	return nil
}

// isMisfit reports whether an output misses its model by much because the box is too large
// for a quadratic. The worst miss then repeats on another seed, which one from noise does not.
func (s *search) isMisfit(output int) (bool, error) {
	m := s.model
	if m.chances[output] != nil || m.noise[output] <= max(grossMiss*m.variation(output), 3*s.noises[output]) || s.Left() == 0 {
		return false, nil
	}
	worst := m.worst[output]
	again, err := s.call(worst.x, 1)
	if len(again) > 0 && math.Abs(again[0].y[output]-worst.y[output]) < m.noise[output]/10 {
		return true, nil
	}
	s.noises[output] = m.noise[output]
	return false, err
}

// resize adapts the radii to a step.
func (s *search) resize(next []float64, clear bool) {
	lost := s.isLost(next)
	for i, r := range s.radii {
		switch {
		case math.Abs(next[i]-s.x[i]) > nearEdge*r && lost:
			r *= growth * growth
		case math.Abs(next[i]-s.x[i]) > nearEdge*r && clear:
			r *= growth
		case !clear:
			r *= math.Sqrt(math.Sqrt(growth))
		default:
			r *= shrinking
		}
		if r = min(r, s.largest[i]); r > 0 && s.Domain.Whole(i) {
			r = max(r, 1)
		}
		s.radii[i] = r
	}
}

// isLost reports whether the model puts its best point outside a limit.
func (s *search) isLost(best []float64) bool {
	return s.model == nil || sample{y: s.model.predict(best)}.violation() > 0
}
