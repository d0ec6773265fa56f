package solver

import (
	"context"

	"github.com/sweep/sweep/solver/internal/core"
	"github.com/sweep/sweep/solver/internal/gradient"
)

// What is to be minimised.
type (
	// A Problem is an objective with its start, and what else is known of it.
	Problem = core.Problem
	// An Objective gives sampled values f(x, ζ), at many points and samples at a time.
	Objective = core.Objective
	// Points are those at which an Objective is asked for values.
	Points = core.Points
	// Samples are a range of the samples of a stream.
	Samples = core.Samples
)

// Sampled returns the Objective of f, which must take all its randomness from
// seed: the points of a difference then share their noise.
func Sampled(f func(x []float64, seed uint64) float64) Objective { return core.Sampled(f) }

// What a method is, and what it sees.
type (
	// A Method is an optimiser, with a Spec and a Run.
	Method = core.Method
	// A Spec describes a method: its name, version, axes and needs.
	Spec = core.Spec
	// An Axis is a setting of a method.
	Axis = core.Axis
	// A Shape is the size of a run.
	Shape = core.Shape
	// Params hold the value of each axis that applies: a float64 or a string.
	Params = core.Params
	// An Oracle is a problem as one run of a method sees it. The method calls
	// Evaluate for values, and Report with each iterate.
	Oracle = core.Oracle
	// A Domain is the set of points that a problem allows. An Oracle has one.
	Domain = core.Domain
	// A Request asks an Oracle for the means of f at some points.
	Request = core.Request
	// An Answer holds those means, and whatever else the Request asked for.
	Answer = core.Answer
)

// ProblemBatch, as the Default of an Axis, stands for the problem's usual first batch.
const ProblemBatch = core.ProblemBatch

// ErrDone says that a run is over: the request does not fit in the budget, or
// the iterate is not finite. A Method may return it.
var ErrDone = core.ErrDone

// A run, and how it ends.
type (
	// RunOptions hold a run's budget, its seed and its observer.
	RunOptions = core.RunOptions
	// A Result is the state of a run.
	Result = core.Result
	// A Stop is a reason for the end of a run.
	Stop = core.Stop
)

// The reasons.
const (
	StopBudget         = core.StopBudget         // the next request did not fit
	StopBudgetTooSmall = core.StopBudgetTooSmall // the same, before the first iterate
	StopConverged      = core.StopConverged      // the method was content
	StopDiverged       = core.StopDiverged
	StopInfeasible     = core.StopInfeasible // no point was found to meet the limits
)

// Run does one run of a method. Diverging is a result, not an error. Beside an
// error, the Result holds the last iterate.
func Run(ctx context.Context, m Method, p Problem, params Params, options RunOptions) (Result, error) {
	return core.Run(ctx, m, p, params, options)
}

// Diverges reports whether a value of the objective is of no use: it is not finite,
// or far larger than that of the start, which may be NaN for not known.
func Diverges(value, start float64) bool { return core.Diverges(value, start) }

// Uneven reports whether the sizes of a start's coordinates differ by orders of
// magnitude, from each other or from 1. A gradient method that chooses its own steps
// then measures their units, unless the problem has a Scale.
func Uneven(start []float64) bool { return gradient.Uneven(start) }
