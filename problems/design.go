package problems

import (
	"context"
	"slices"

	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/problems/internal/designs"
	"github.com/sweep/sweep/solver"
)

// designVersion goes up with any change to the bits of these problems.
const designVersion = "1"

// A design is a built-in problem with constraints, whose optimum is known.
type design struct{ designs.Design }

func init() {
	for _, d := range designs.All() {
		Register(d.Name, (&design{d}).problem)
	}
}

func designNames() (names []string) {
	for _, d := range designs.All() {
		names = append(names, d.Name)
	}
	return names
}

func (d *design) problem(o Options) (*Problem, error) {
	if o.Lower != nil || o.Upper != nil {
		return nil, usage.Errorf("%s has bounds of its own", d.Name)
	}
	p := &Problem{Name: d.Name, Kind: "constrained", Description: d.Source, D: len(d.X0), Batch0: 2, Budget: 1000 + 500*int64(len(d.X0)),
		Inputs: map[string]string{"the numerics of the constrained problems": designVersion}}
	var err error
	if p.constraints, err = parseConstraints(d.Constraints, p.D); err != nil {
		return nil, err
	}
	o.Lower, o.Upper = d.Lower, d.Upper
	return p.finish(o, d, p.Kind, designVersion, d.Name)
}

func (*design) traits() Traits                              { return Traits{} }
func (*design) cost(_ *Problem, points int64, _ bool) int64 { return points * 10_000_000 }
func (*design) check(*Problem) error                        { return nil }
func (d *design) ownStart() []float64                       { return slices.Clone(d.X0) }

func (d *design) meanOutputs(x []float64) ([]float64, float64, error) { return d.Means(x)[1:], 0, nil }

func (d *design) load(_ context.Context, p *Problem, _ *Minimum) error {
	p.X0, p.Minimum = d.ownStart(), &Minimum{F: d.Best}
	return nil
}

func (d *design) open(context.Context, *Problem) evaluator { return &designEvaluator{design: d} }

type designEvaluator struct {
	*design
	x []float64
}

func (e *designEvaluator) SetPoints(p *solver.Points) error {
	e.x = spelledOut(e.x, p, 0, p.Len())
	return nil
}

func (e *designEvaluator) Values(s solver.Samples, out []float64) error {
	for i := s.From; i < s.To; i++ {
		for x := range slices.Chunk(e.x, len(e.X0)) {
			outputs := e.Sample(x, s.Seed(i))
			if !s.Outputs {
				outputs = outputs[:1]
			}
			out = out[copy(out, outputs):]
		}
	}
	return nil
}

func (e *designEvaluator) score(points, out []float64) error {
	for j := range out {
		out[j] = e.Means(points[j*len(e.X0):][:len(e.X0)])[0]
	}
	return nil
}

func (*designEvaluator) close() error { return nil }

var (
	_ outputScorer = (*design)(nil)
	_ scorer       = (*designEvaluator)(nil)
)
