package cli_test

import (
	"context"
	"slices"

	"github.com/sweep/sweep/solver"
)

// This file is all that it takes to add a method.

func init() { solver.Register(hop{}) }

// hop tries a move of one length each way along each coordinate, and takes the best.
type hop struct{}

func (hop) Spec() solver.Spec {
	return solver.Spec{Name: "hop", Version: "1", Axes: []solver.Axis{
		{Name: "length", Role: "step", Grid: []string{"2^-3..2^1"}},
		{Name: "tries", Default: "4", Whole: true},
		{Name: "shift", Default: "0", Signed: true}, // moves the start
	}}
}

func (hop) Run(_ context.Context, o *solver.Oracle, p solver.Params) error {
	x, d := o.X0, len(o.X0)
	x[0] += p.Number("shift")
	for k := int64(0); ; k++ {
		points := slices.Repeat(x, 2*d+1)
		for i := range d {
			points[(2*i+1)*d+i] += p.Number("length")
			points[(2*i+2)*d+i] -= p.Number("length")
		}
		a, err := o.Evaluate(solver.Request{Points: points, Batch: k, To: p.Count("tries")})
		if err != nil {
			return err
		}
		x = points[slices.Index(a.Means, slices.Min(a.Means))*d:][:d]
		if err := o.Report(x, 0); err != nil {
			return err
		}
	}
}
