// Package core holds what lies between a method and a problem. A Driver owns one run:
// its budget, its Domain, its iterate and the reason for its end. The built-in methods
// work on the Driver itself, and all others on an Oracle, which shows a part of it.
//
// Package solver exports the types that users need, under the same names.
package core

import "slices"

// An Oracle is a problem as one run of a method sees it. It keeps the budget, the
// bounds, the rule for values that are not finite, and the reason for stopping.
// Its fields are copies, so changing them changes no rule.
type Oracle struct {
	// Problem is the problem without its Objective. X0 lies within the bounds.
	Problem
	Budget int64
	Seed   int64

	driver *Driver
}

func newOracle(d *Driver) *Oracle {
	o := &Oracle{Problem: d.Problem, Budget: d.Budget, Seed: d.Seed, driver: d}
	o.Objective, o.X0, o.Lower, o.Upper = nil, slices.Clone(d.X0), slices.Clone(d.Lower), slices.Clone(d.Upper)
	o.Scale, o.Integer, o.Choices = slices.Clone(d.Scale), slices.Clone(d.Integer), slices.Clone(d.Choices)
	o.Linear = slices.Clone(d.Linear)
	for i := range o.Linear {
		o.Linear[i].A = slices.Clone(o.Linear[i].A)
	}
	return o
}

// Evaluate answers a request, or returns ErrDone if it does not fit in the budget.
// Points outside the bounds are projected.
func (o *Oracle) Evaluate(r Request) (Answer, error) { return o.driver.Evaluate(r) }

// Report makes x the method's answer, until the next report. batch is the size
// of the batch behind it, for the figures, or 0 to take that of the last request.
func (o *Oracle) Report(x []float64, batch int) error { return o.driver.Report(x, batch) }

// Evals returns the evaluations used so far.
func (o *Oracle) Evals() int64 { return o.driver.Evals }

// Left returns the evaluations that the budget still has.
func (o *Oracle) Left() int64 { return o.driver.Left() }

// Domain returns the set of points that the problem allows.
func (o *Oracle) Domain() *Domain { return o.driver.Domain }
