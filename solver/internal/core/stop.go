package core

import (
	"cmp"
	"errors"
	"math"

	"github.com/sweep/sweep/solver/internal/vec"
)

// A Result is the state of a run.
type Result struct {
	X          []float64
	Evals      int64 // evaluations of f(x, ζ) so far
	Iterations int64
	Batch      int
	// Diverged says that x was not finite or, for a gradient method, that the mean
	// of a batch Diverges. The run stopped there.
	Diverged bool
	// Stop says why the run ended. It is empty while it goes on, and beside an error.
	Stop Stop
	// Needed is Evals plus the cost of the request that did not fit in the budget,
	// or 0 if there was none.
	Needed int64
}

// A Stop is a reason for the end of a run.
type Stop string

// The reasons.
const (
	StopBudget         Stop = "budget"           // the next request did not fit
	StopBudgetTooSmall Stop = "budget too small" // the same, before the first iterate
	StopConverged      Stop = "converged"        // the method was content
	StopDiverged       Stop = "diverged"
	StopInfeasible     Stop = "infeasible" // no point was found to meet the limits
)

// ErrDone says that a run is over: the request does not fit in the budget, or
// the iterate is not finite. A Method may return it.
var ErrDone = errors.New("the run is over")

// End ends the run, unless it has ended already, and returns ErrDone.
func (d *Driver) End(reason Stop) error {
	d.Stop = cmp.Or(d.Stop, reason)
	return ErrDone
}

// Lack ends a run whose budget has no room for some points on some samples.
func (d *Driver) Lack(points, samples int64) error {
	d.Needed = d.Evals + points*min(samples, (math.MaxInt64-d.Evals)/points)
	return d.End(StopBudget)
}

// finish returns the result of a run whose method returned err.
func (d *Driver) finish(err error) (Result, error) {
	r := d.Result
	if err != nil && !errors.Is(err, ErrDone) {
		r.Stop = ""
		return r, err
	}
	r.Stop = cmp.Or(r.Stop, StopConverged)
	if r.Stop == StopBudget && r.Iterations == 0 {
		r.Stop = StopBudgetTooSmall
	}
	r.Diverged = r.Stop == StopDiverged
	return r, nil
}

// Diverges is the rule for a value of the objective that is of no use: it is not
// finite, or its size is over 10¹² times the larger of 1 and that of the start's
// value. start may be NaN, for not known.
func Diverges(value, start float64) bool {
	return !vec.Finite(value) || math.Abs(value) > 1e12*max(1, math.Abs(start))
}
