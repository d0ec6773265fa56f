package problems

import (
	"github.com/sweep/sweep/solver"
)

// negated turns a problem to maximise into one to minimise.
type negated struct {
	solver.Objective
	limits int // outputs that may follow each value
}

func (o negated) Values(s solver.Samples, out []float64) error {
	err := o.Objective.Values(s, out)
	width := 1
	if s.Outputs {
		width += o.limits
	}
	for i := 0; i < len(out); i += width {
		out[i] = -out[i]
	}
	return err
}

// rounded gives the objective whole numbers in its integer coordinates, and points that meet
// the linear constraints, whatever the method asks for.
type rounded struct {
	solver.Objective
	project func(points []float64)
	points  solver.Points
}

func (o *rounded) SetPoints(p *solver.Points) error {
	o.points.Dim, o.points.Dense = p.Dim, spelledOut(o.points.Dense, p, 0, p.Len())
	o.project(o.points.Dense)
	return o.Objective.SetPoints(&o.points)
}
