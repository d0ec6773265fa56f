package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
)

// An Oracle is a problem as one run of a method sees it. It owns the budget, the
// bounds, the rule for values that are not finite, and the reason for stopping.
// Its fields are copies, so changing them changes no rule.
type Oracle struct {
	// Problem is the problem without its Objective. X0 lies within the bounds.
	Problem
	Budget int64
	Seed   int64

	ctx     context.Context
	problem Problem
	options RunOptions
	box     *box
	state   Result
	points  Points // of the last request
	moments moments
	details details
}

// RunOptions are what Run needs beside the problem and the method's parameters.
type RunOptions struct {
	// Budget is the most evaluations of f(x, ζ) that the run may use.
	Budget int64
	// Seed picks the samples and the method's own random numbers.
	Seed int64
	// Observe, if set, is called with each new iterate. X is valid during the call only.
	Observe func(Result)
}

// Run does one run of a method. Diverging is a result, not an error. Beside an
// error, the Result holds the last iterate.
func Run(ctx context.Context, m Method, p Problem, params Params, options RunOptions) (Result, error) {
	o, err := newOracle(ctx, p, options)
	if err != nil {
		return Result{}, fmt.Errorf("solver: %w", err)
	}
	return o.finish(m.Run(ctx, o, params))
}

func newOracle(ctx context.Context, p Problem, options RunOptions) (*Oracle, error) {
	p.Batch0 = cmp.Or(p.Batch0, 2)
	box, boxErr := newBox(&p)
	if err := errors.Join(boxErr,
		require(p.Objective != nil && len(p.X0) > 0, "a problem needs an Objective and X0"),
		require(p.MaxBatch >= 0 && p.Batch0 >= 1, "batch sizes must be positive"),
		require(p.Rows == 0 || p.Rows > 0 && p.MaxBatch == 0, "Rows must be positive, and cannot go with MaxBatch"),
		require(options.Budget > 0, "Budget must be positive"),
	); err != nil {
		return nil, err
	}
	o := &Oracle{Problem: p, Budget: options.Budget, Seed: options.Seed, ctx: ctx, problem: p, options: options, box: box}
	o.state = Result{X: slices.Clone(p.X0), Batch: p.Batch0}
	box.project(o.state.X)
	o.Objective, o.X0, o.Lower, o.Upper = nil, slices.Clone(o.state.X), slices.Clone(p.Lower), slices.Clone(p.Upper)
	o.Scale, o.Integer = slices.Clone(p.Scale), slices.Clone(p.Integer)
	return o, nil
}

// Evals returns the evaluations used so far.
func (o *Oracle) Evals() int64 { return o.state.Evals }

// Left returns the evaluations that the budget still has.
func (o *Oracle) Left() int64 { return o.options.Budget - o.state.Evals }

// Report makes x the method's answer, until the next report. batch is the size
// of the batch behind it, for the figures, or 0 to take that of the last request.
func (o *Oracle) Report(x []float64, batch int) error {
	if o.state.Stop != "" {
		return ErrDone
	}
	if len(x) != len(o.state.X) {
		return fmt.Errorf("the reported iterate has %d coordinates, not %d", len(x), len(o.state.X))
	}
	o.state.Iterations++
	if batch > 0 {
		o.state.Batch = batch
	}
	if !finite(x) {
		return o.stop(StopDiverged)
	}
	copy(o.state.X, x)
	o.box.project(o.state.X)
	o.observe()
	return nil
}

func (o *Oracle) observe() {
	if o.options.Observe != nil {
		o.options.Observe(o.state)
	}
}

// values evaluates the objective's current points, and counts the cost. The
// gradient methods call it directly, since they sum the values their own way.
func (o *Oracle) values(s Samples, out []float64) error {
	if err := o.ctx.Err(); err != nil {
		return err
	}
	cost := int64(len(out))
	if s.Residuals {
		cost /= int64(o.problem.Residuals)
	}
	if err := o.charge(cost); err != nil {
		return err
	}
	return o.problem.Objective.Values(s, out)
}

// charge takes evaluations from the budget, or ends the run if it lacks them.
func (o *Oracle) charge(evals int64) error {
	if evals > o.Left() {
		return o.lack(1, evals)
	}
	o.state.Evals += evals
	return nil
}
