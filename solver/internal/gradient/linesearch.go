package gradient

import (
	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/solver/internal/core"
	"github.com/sweep/sweep/solver/internal/vec"
)

// A lineSearch backtracks on the current batch until Armijo's condition holds.
// Each trial costs |S| evaluations.
type lineSearch struct {
	*run
	trial  core.Points
	values []float64
}

const (
	mostTrials     = 30
	reservedTrials = 3 // an iteration starts only if the budget has room for these

	// A failed trial shortens the step by usualShrink. If F rose by over farTooLong times
	// the predicted fall, or was not finite, it does so by sharpShrink.
	usualShrink, sharpShrink = 0.5, 0.1
	farTooLong               = 10
)

func newLineSearch(r *run) lineSearch {
	return lineSearch{run: r, trial: core.Points{Dim: len(r.X), Dense: make([]float64, len(r.X))}}
}

func (*lineSearch) reserve() int { return reservedTrials }

// search moves X along −p by at most alpha, so that F_S falls by at least
// share·g·(the move). It returns the step taken, or 0 if it found none.
func (l *lineSearch) search(p []float64, alpha, share float64) (float64, error) {
	x, here := l.trial.Dense, l.estimator.value
	if l.estimator.central || l.Domain.Bounded() { // x itself was not among the points
		var err error
		copy(x, l.X)
		if here, err = l.mean(); err != nil {
			return 0, err
		}
	}
	for range mostTrials {
		l.move(x, alpha, p)
		predicted := 0.0
		for i, g := range l.estimator.g {
			predicted += float64(g * ((l.X[i] - x[i]) / l.units[i]))
		}
		if predicted == 0 {
			break
		}
		shrink := sharpShrink
		if predicted > 0 && vec.Finite(x...) {
			there, err := l.mean()
			if err != nil {
				return 0, err
			}
			if there <= here-float64(share*predicted) {
				copy(l.X, x)
				return alpha, nil
			}
			if there-here < farTooLong*predicted {
				shrink = usualShrink
			}
		}
		alpha *= shrink
	}
	return 0, nil
}

// mean returns F_S at the trial point.
func (l *lineSearch) mean() (float64, error) {
	batch := l.estimator.batch
	if int64(batch.To) > l.Left() {
		return 0, l.Lack(1, int64(batch.To))
	}
	if err := l.Objective.SetPoints(&l.trial); err != nil {
		return 0, err
	}
	if l.estimator.tally.saves(batch.To) {
		return l.meanOfRows()
	}
	sum, s := 0.0, batch
	for s.To = 0; s.To < batch.To; {
		s.From, s.To = s.To, min(s.To+chunkSize(1), batch.To)
		l.values = kernel.Grow(l.values, s.To-s.From)
		if err := l.Values(s, l.values); err != nil {
			return 0, err
		}
		sum += columnSum(l.values, 1)
	}
	return sum / float64(batch.To), nil
}

// meanOfRows is mean in one pass over the data.
func (l *lineSearch) meanOfRows() (float64, error) {
	batch, tally := l.estimator.batch, &l.estimator.tally
	if err := l.Charge(int64(batch.To)); err != nil {
		return 0, err
	}
	tally.grow(batch.Stream, batch.To)
	sum := 0.0
	err := tally.pass(l.Driver, 1, func(values, counts []float64, _ bool) { sum += kernel.Dot(values, counts) })
	return sum / float64(batch.To), err
}

// unitStep is a first guess where no scale is known: a move of length at most 1.
func unitStep(p []float64) float64 { return 1 / max(1, vec.Norm(p)) }

// searchedStep is a gradient step whose search starts at twice the last step, if there was one.
type searchedStep struct {
	lineSearch
	last float64
}

func (s *searchedStep) step() error {
	e := s.estimator
	norm2 := kernel.Dot(e.g, e.g)
	if norm2 == 0 {
		return nil
	}
	alpha := 2 * s.last
	if alpha == 0 {
		alpha = unitStep(e.g)
	}
	// With random directions F falls along g at the rate slope, not ‖g‖². Asking
	// for half of that stops a quadratic short of its minimum along the line.
	var err error
	s.last, err = s.search(e.g, alpha, 0.5*e.slope()/norm2)
	return err
}
