package problems

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/problems/internal/simulation"
	"github.com/sweep/sweep/solver"
)

// simulationVersion goes up with any change to the bits of these problems.
const simulationVersion = "1"

// simulationScoreSamples equals most models' whole budget. On fewer samples than
// a method sees, the best score would lie further from the optimum than its answer.
const simulationScoreSamples = 1000

// A model is a built-in simulation. It has no Minimum even where the optimum is
// known, since a sampled score can lie on either side of that.
type model struct{ simulation.Model }

func init() {
	for _, m := range simulation.All() {
		Register(m.Name, (&model{m}).problem)
	}
}

// Simulations lists the built-in simulation models.
func Simulations() []string {
	var names []string
	for _, m := range simulation.All() {
		names = append(names, m.Name)
	}
	return names
}

func (m *model) problem(o Options) (*Problem, error) {
	p := &Problem{Name: m.Name, Kind: "simulation", Estimated: true, Maximize: m.Maximize,
		scoreSamples: cmp.Or(o.ScoreSamples, simulationScoreSamples), D: len(m.X0), Batch0: 2, Budget: m.Budget,
		Inputs: map[string]string{"the numerics of the simulation models": simulationVersion}}
	p.Description = fmt.Sprintf("%s (SimOpt's %s), scored on %d samples", m.Description, m.SimOpt, p.scoreSamples)
	return p.finish(o, m, p.Kind, simulationVersion, m.Name, p.scoreSamples)
}

// confine fills in the model's own bounds, which a grid may narrow but not widen.
func (m *model) confine(o *Options) error {
	for _, v := range slices.Concat(o.Lower, o.Upper) {
		if !math.IsInf(v, 0) && (v < m.Lower || v > m.Upper) {
			return usage.Errorf("the bound %v lies outside %s, whose coordinates go from %v to %v", v, m.Name, m.Lower, m.Upper)
		}
	}
	lower, upper := kernel.Filled(len(m.X0), m.Lower), kernel.Filled(len(m.X0), m.Upper)
	for i, v := range o.Lower {
		lower[i] = max(v, m.Lower)
	}
	for i, v := range o.Upper {
		upper[i] = min(v, m.Upper)
	}
	o.Lower = lower
	if o.Upper != nil || !math.IsInf(m.Upper, 1) {
		o.Upper = upper
	}
	return nil
}

func (*model) traits() Traits { return Traits{} }

func (m *model) cost(_ *Problem, points int64, _ bool) int64 {
	return 1000 * (m.DrawCost + points*m.ValueCost)
}

func (*model) check(*Problem) error { return nil }

func (m *model) ownStart() []float64 { return slices.Clone(m.X0) }

func (m *model) load(_ context.Context, p *Problem, _ *Minimum) error {
	p.X0 = m.ownStart()
	return nil
}

func (m *model) open(context.Context, *Problem) evaluator {
	return &modelEvaluator{model: m, scenario: kernel.Grow(nil, m.Size)}
}

type modelEvaluator struct {
	*model
	x, scenario []float64
}

func (e *modelEvaluator) SetPoints(p *solver.Points) error {
	e.x = spelledOut(e.x, p, 0, p.Len())
	return nil
}

func (e *modelEvaluator) Values(s solver.Samples, out []float64) error {
	d := len(e.X0)
	n := len(e.x) / d
	for i := range s.To - s.From {
		e.Draw(e.scenario, s.Seed(s.From+i))
		for j := range n {
			out[i*n+j] = e.Value(e.x[j*d:][:d], e.scenario)
		}
	}
	return nil
}

func (*modelEvaluator) close() error { return nil }
