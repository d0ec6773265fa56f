package solve

import (
	"cmp"
	"math"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/solver"
)

// mostWitnessed is how many values a witness looks at. A run that goes nowhere
// shows why at once, and a fast problem should not be slowed.
const mostWitnessed = 20_000

// A witness watches the values that a method is given, for signs of why it may fail.
type witness struct {
	solver.Objective
	points  *solver.Points
	calls   func() int64 // counts those of a user's code, or is nil
	evals   int64
	history history

	values, notFinite int
	// pairs counts the neighbours in a request that were compared on one sample.
	pairs, ties int

	mean    float64 // of the first values since takeMean
	hasMean bool
	failure error // the first of the objective
}

func (w *witness) SetPoints(p *solver.Points) error {
	w.points = p
	return w.Objective.SetPoints(p)
}

func (w *witness) Values(s solver.Samples, out []float64) error {
	before := w.count()
	if err := w.Objective.Values(s, out); err != nil {
		w.failure = cmp.Or(w.failure, err)
		return err
	}
	n := w.points.Len()
	w.evals += int64(n * (s.To - s.From))
	w.history.add(w.points, s, out, before, w.count())
	if !w.hasMean && !s.Residuals && !s.Outputs {
		w.mean, w.hasMean = stats.Mean(out), true
	}
	if s.Outputs { // those that never change would look like a flat value
		w.values += len(out)
		return nil
	}
	width := len(out) / max(n*(s.To-s.From), 1) // 1, or the number of residuals
	for i := 0; i < len(out) && w.values < mostWitnessed; i++ {
		w.values++
		if !number.Finite(out[i]) {
			w.notFinite++
		} else if i/width%n > 0 {
			w.pairs++
			if out[i] == out[i-width] {
				w.ties++
			}
		}
	}
	return nil
}

func (w *witness) count() int64 {
	if w.calls != nil {
		return w.calls()
	}
	return w.evals
}

// takeMean returns the mean of the first values since it was last called, or NaN.
func (w *witness) takeMean() float64 {
	if !w.hasMean {
		return math.NaN()
	}
	w.hasMean = false
	return w.mean
}

// flat reports whether the points of a request mostly had the very same value.
func (w *witness) flat() bool { return w.ties > w.pairs*3/4 }
