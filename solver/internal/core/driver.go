package core

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/sweep/sweep/solver/internal/vec"
)

// RunOptions are what Run needs beside the problem and the method's parameters.
type RunOptions struct {
	// Budget is the most evaluations of f(x, ζ) that the run may use.
	Budget int64
	// Seed picks the samples and the method's own random numbers.
	Seed int64
	// Observe, if set, is called with each new iterate. X is valid during the call only.
	Observe func(Result)
}

// Run does one run of a method.
func Run(ctx context.Context, m Method, p Problem, params Params, options RunOptions) (Result, error) {
	d, err := NewDriver(ctx, p, options)
	if err != nil {
		return Result{}, fmt.Errorf("solver: %w", err)
	}
	if p.Limits > 0 && !m.Spec().TakesLimits {
		return Result{}, errors.New("solver: the method takes no constraints on outputs")
	}
	return d.finish(m.Run(ctx, newOracle(d), params))
}

// A Driver owns one run of a method on a problem.
type Driver struct {
	// Problem has its X0 within the Domain. Methods ask the Domain, and do not read
	// Lower, Upper, Integer and Choices.
	Problem
	Domain *Domain
	RunOptions
	// Result is the state of the run. Report changes it, and so may a method that
	// moves X in place.
	Result

	ctx     context.Context
	points  Points // of the last request
	moments moments
	details details
}

// NewDriver returns a run at its start.
func NewDriver(ctx context.Context, p Problem, options RunOptions) (*Driver, error) {
	p.Batch0 = cmp.Or(p.Batch0, 2)
	switch {
	case p.Objective == nil || len(p.X0) == 0:
		return nil, errors.New("a problem needs an Objective and X0")
	case p.Scale != nil && len(p.Scale) != len(p.X0):
		return nil, errors.New("a Scale must be as long as X0")
	case p.MaxBatch < 0 || p.Batch0 < 1:
		return nil, errors.New("batch sizes must be positive")
	case p.Rows < 0 || p.Rows > 0 && p.MaxBatch > 0:
		return nil, errors.New("a problem's Rows must be positive, and cannot go with MaxBatch")
	case options.Budget <= 0:
		return nil, errors.New("the Budget must be positive")
	}
	domain, err := newDomain(&p)
	if err != nil {
		return nil, err
	}
	p.X0 = slices.Clone(p.X0)
	domain.Project(p.X0)
	return &Driver{Problem: p, Domain: domain, RunOptions: options, Result: Result{X: slices.Clone(p.X0), Batch: p.Batch0}, ctx: ctx}, nil
}

// Inner returns the Driver of a run within this one, whose end is not the end of this
// one. It has the same Domain and Seed, and the budget that is left. The Objective of p
// should call Values, so that this run pays too.
func (d *Driver) Inner(p Problem) *Driver {
	return &Driver{Problem: p, Domain: d.Domain, RunOptions: RunOptions{Budget: d.Left(), Seed: d.Seed},
		Result: Result{X: slices.Clone(p.X0), Batch: p.Batch0}, ctx: d.ctx}
}

// Left returns the evaluations that the budget still has.
func (d *Driver) Left() int64 { return d.Budget - d.Evals }

// Report is that of an Oracle.
func (d *Driver) Report(x []float64, batch int) error {
	if d.Stop != "" {
		return ErrDone
	}
	if len(x) != len(d.X) {
		return fmt.Errorf("the reported iterate has %d coordinates, not %d", len(x), len(d.X))
	}
	d.Iterations++
	if batch > 0 {
		d.Batch = batch
	}
	if !vec.Finite(x...) {
		return d.End(StopDiverged)
	}
	copy(d.X, x)
	d.Domain.Project(d.X)
	d.Notify()
	return nil
}

// Notify shows the state of the run to its observer, if it has one.
func (d *Driver) Notify() {
	if d.Observe != nil {
		d.Observe(d.Result)
	}
}

// Values evaluates the Objective's current points, and counts the cost. It is for
// methods that sum the values their own way.
func (d *Driver) Values(s Samples, out []float64) error {
	if err := d.ctx.Err(); err != nil {
		return err
	}
	cost := int64(len(out))
	if s.Residuals {
		cost /= int64(d.Residuals)
	} else if s.Outputs {
		cost /= int64(1 + d.Limits)
	}
	if err := d.Charge(cost); err != nil {
		return err
	}
	return d.Objective.Values(s, out)
}

// PaidValues is Values for samples that the method has paid for with Charge.
func (d *Driver) PaidValues(s Samples, out []float64) error {
	if err := d.ctx.Err(); err != nil {
		return err
	}
	return d.Objective.Values(s, out)
}

// Charge takes evaluations from the budget, or ends the run if it lacks them.
func (d *Driver) Charge(evals int64) error {
	if evals > d.Left() {
		return d.Lack(1, evals)
	}
	d.Evals += evals
	return nil
}
