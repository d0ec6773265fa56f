package solve

import (
	"fmt"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/solver"
)

// A score is F at a point, with how well that is known.
type score struct {
	x             []float64
	value         float64
	standardError float64
	blocks        []float64
	verdicts      []problems.Verdict
	missing       int // samples that were NaN
}

// score scores the answer and the start. It comes last, so that a run on a slow
// simulator gets under way at once, and may be stopped here with little lost.
func (s *solving) score() (err error) {
	s.enter(Scoring)
	if s.callsLeft() < 2 {
		return nil
	}
	if s.dispatcher != nil {
		if err := s.dispatcher.BeginScoring(); err != nil {
			return fmt.Errorf("while scoring: %w", err)
		}
	}
	points := 2
	if s.result.Diverged { // two earlier iterates may be needed
		points = 4
	} else if s.start.x != nil {
		points = 1
	}
	s.samples = min(s.problem.ScoreSamples(), max(s.callsLeft()/points, 1))
	s.instance.LimitScores(s.samples)
	if s.answer, err = s.scoreOf(s.iterates.last, s.callsLeft()/points); err != nil {
		return err
	}
	if s.start, err = s.scoreOf(s.instance.X0, s.callsLeft()); err != nil {
		return err
	}
	if !s.result.Diverged && !solver.Diverges(s.answer.value, s.start.value) {
		return nil
	}
	s.stop = string(solver.StopDiverged)
	for _, x := range s.iterates.fallbacks() {
		if s.callsLeft() < max(s.samples, 1) {
			break
		}
		earlier, err := s.scoreOf(x, s.callsLeft())
		if err != nil {
			return err
		}
		if worse := s.goal().Turn(earlier.value) > s.goal().Turn(s.start.value); !worse && !solver.Diverges(earlier.value, s.start.value) {
			s.lastGood = &earlier
			return nil
		}
	}
	s.lastGood = &s.start
	return nil
}

// scoreOf scores a point with at most so many calls, unless it is the answer or the start and has its score.
func (s *solving) scoreOf(x []float64, calls int) (score, error) {
	x = s.projected(x)
	for _, known := range []score{s.answer, s.start} {
		if sameBits(known.x, x) {
			return known, nil
		}
	}
	result := score{x: x, value: math.NaN(), standardError: math.NaN()}
	var value [1]float64
	if err := s.instance.Score(x, s.job.Target.Study.Seeds.Fresh(s.job.Seed), value[:]); err != nil {
		return result, fmt.Errorf("while scoring: %w", err)
	}
	if s.dispatcher != nil {
		s.dispatcher.MakeRepeats(calls) // copies of one sample would refute a mean that holds a rare cost
		defer s.dispatcher.MakeRepeats(0)
	}
	if err := s.instance.CheckExact(x, value[0], calls-1); err != nil {
		return result, err
	}
	verdicts, err := s.instance.Verdicts(x)
	if err != nil {
		return result, err
	}
	result.value, result.verdicts = value[0], verdicts
	if u := s.instance.Uncertainty(); u != nil {
		result.standardError, result.blocks, result.missing = u.StandardError, u.Blocks, u.Missing
	} else if !s.problem.Estimated {
		result.standardError = 0
	}
	if s.problem.Estimated && s.dispatcher != nil && s.problem.Traits().UsersCode && number.Finite(result.value) {
		result.standardError = s.errorOfMean(result.standardError)
	}
	return result, nil
}

// leastToAgree is how many samples show that a cost beside noisy outputs has no noise of its own.
const leastToAgree = 10

// errorOfMean returns the standard error of a sampled score, given that of its samples.
// Samples that all agree do not show that the score is exact.
func (s *solving) errorOfMean(ofSamples float64) float64 {
	switch {
	case s.dispatcher.NoiseFree():
		return 0
	case ofSamples != 0, s.problem.Limits() != nil && s.samples >= leastToAgree: // the noise is in the outputs
		return ofSamples
	case s.dispatcher.Noise() > 0: // as if one sample had differed, by as much as two have elsewhere
		return s.dispatcher.Noise() / float64(s.samples)
	}
	return math.NaN()
}

// iterates holds a run's last iterate, and two to go back to if that is of no use.
type iterates struct {
	last, previous []float64 // which differ
	// lowest is the one around which the method drew the lowest values.
	lowest     []float64
	lowestMean float64
}

// add takes an iterate, and the mean of the values that were drawn after the last one.
func (t *iterates) add(x []float64, mean float64) {
	if number.Finite(mean) && (t.lowest == nil || mean < t.lowestMean) {
		t.lowest, t.lowestMean = append(t.lowest[:0], t.last...), mean
	}
	if !sameBits(x, t.last) {
		t.previous, t.last = t.last, append(t.previous[:0], x...)
	}
}

// fallbacks returns those that it has, the latest first.
func (t *iterates) fallbacks() [][]float64 {
	all := [][]float64{t.last, t.previous, t.lowest}
	return slices.CompactFunc(slices.DeleteFunc(all, func(x []float64) bool { return x == nil }), sameBits)
}

func sameBits(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(u, v float64) bool { return math.Float64bits(u) == math.Float64bits(v) })
}
