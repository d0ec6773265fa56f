package problems

import (
	"github.com/sweep/sweep/solver"
)

// negated turns a problem to maximise into one to minimise.
type negated struct{ solver.Objective }

func (o negated) Values(s solver.Samples, out []float64) error {
	err := o.Objective.Values(s, out)
	for i, v := range out {
		out[i] = -v
	}
	return err
}

// rounded gives the objective whole numbers in its integer coordinates, whatever
// the method asks for.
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
