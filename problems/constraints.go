package problems

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/constraint"
	"github.com/sweep/sweep/internal/exact"
	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/polytope"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/solver"
)

// snapLimit bounds the projections that look for a whole point within the linear
// constraints: for the start, and for each later point.
const startSnapLimit, snapLimit = 100_000, 500

// maxConstrained is the most coordinates of a problem with constraints.
const maxConstrained = 100

// constrain gives a problem its constraints, and moves its start inside the linear ones.
// It returns what they add to its identity.
func (p *Problem) constrain(o *Options, start []float64) ([]any, error) {
	var rows []polytope.Row
	var identity []any
	p.limits = nil
	for _, c := range p.constraints {
		if identity = append(identity, "constraint", c.Output, c.A, []float64{c.Low, c.High}); c.Output == "" {
			rows = append(rows, c.Row)
		} else {
			p.limits = append(p.limits, c)
		}
	}
	if p.constraints != nil && p.D > maxConstrained {
		return nil, usage.Errorf("constraints are for at most %d variables", maxConstrained)
	}
	if rows == nil {
		return identity, nil
	}
	p.polytope, p.anchor = polytope.New(p.D, rows, o.Lower, o.Upper, o.Integer, o.Scale), slices.Clone(start)
	if o.X0 != nil {
		copy(p.anchor, o.X0)
	}
	if !p.polytope.Snap(p.anchor, startSnapLimit) {
		return nil, usage.Errorf("no point within the bounds meets all the linear constraints")
	}
	return identity, nil
}

// snap moves points, which lie end to end, into the linear constraints. One that the search
// for whole numbers gives up on becomes the start.
func (p *Problem) snap(points []float64) {
	for x := range slices.Chunk(points, p.D) {
		if !p.polytope.Snap(x, snapLimit) {
			copy(x, p.anchor)
		}
	}
}

// Constraints returns those on the variables, and those on outputs.
func (p *Problem) Constraints() []constraint.Constraint { return p.constraints }

// Limits returns the constraints on the means of outputs.
func (p *Problem) Limits() []constraint.Constraint { return p.limits }

// limited turns each output into its excess over its limit.
type limited struct {
	solver.Objective
	limits []constraint.Constraint
}

func (o limited) Values(s solver.Samples, out []float64) error {
	err := o.Objective.Values(s, out)
	for i, width := 0, 1+len(o.limits); s.Outputs && i < len(out); i++ {
		if i%width > 0 {
			out[i] = o.limits[i%width-1].Excess(out[i])
		}
	}
	return err
}

// An outputTap serves a scorer with values, and follows the outputs of the last point on the way.
type outputTap struct {
	solver.Objective
	spreads []scoreSpread // by limit
	points  int
	all     []float64
}

func (t *outputTap) SetPoints(p *solver.Points) error {
	t.points = p.Len()
	for k := range t.spreads {
		t.spreads[k] = *newScoreSpread(math.MaxInt32)
	}
	return t.Objective.SetPoints(p)
}

func (t *outputTap) Values(s solver.Samples, out []float64) error {
	width := 1 + len(t.spreads)
	s.Outputs, t.all = true, kernel.Grow(t.all, len(out)*width)
	err := t.Objective.Values(s, t.all)
	for i := range out {
		out[i] = t.all[i*width]
		for k := 0; i%t.points == t.points-1 && k < len(t.spreads); k++ {
			t.spreads[k].add(t.all[i*width+1+k])
		}
	}
	return err
}

// An outputScorer is the family or the evaluator of a problem that knows the means of its outputs.
type outputScorer interface {
	// meanOutputs also returns by how much they may pass their limits.
	meanOutputs(x []float64) (means []float64, tolerance float64, err error)
}

// A Verdict tells how a point stands to one constraint.
type Verdict struct {
	Text string
	// Mean is that of the output, or the sum of a linear constraint's terms.
	Mean, StandardError float64
	// Met says that the samples do not show the limit to be broken. Methods aim inside it,
	// on many more samples than a score has.
	Met bool
}

// plainlyBroken returns by how many standard errors a mean must pass one of so many limits:
// a point on all of them does so about once in a hundred times.
func plainlyBroken(limits int) float64 {
	const ofOne = 2.33
	return math.Sqrt(ofOne*ofOne + float64(2*exact.Log(float64(limits))))
}

// Verdicts tells how x, which must be the last point that was scored, stands to each constraint.
func (in *Instance) Verdicts(x []float64) (verdicts []Verdict, err error) {
	var means []float64
	var tolerance float64
	known, ok := in.problem.family.(outputScorer)
	if !ok {
		known, ok = in.evaluator.(outputScorer)
	}
	if ok && in.Limits > 0 {
		if means, tolerance, err = known.meanOutputs(x); err != nil {
			return nil, err
		}
	}
	limit := 0
	for _, c := range in.problem.constraints {
		v := Verdict{Text: c.Text}
		if c.Output == "" {
			v.Mean, _ = c.Sum(x)
			v.Met = c.Holds(x)
		} else {
			if means != nil {
				v.Mean = means[limit]
			} else {
				v.Mean, v.StandardError = in.sampledOutput(limit)
			}
			v.Met = c.Excess(v.Mean) <= tolerance || c.Excess(v.Mean) <= plainlyBroken(in.Limits)*v.StandardError
			limit++
		}
		verdicts = append(verdicts, v)
	}
	return verdicts, nil
}

func (in *Instance) sampledOutput(limit int) (mean, standardError float64) {
	spread := in.sampled.objective.(*outputTap).spreads[limit]
	if spread.count == 0 {
		return math.NaN(), math.NaN()
	}
	return spread.mean, spread.standardError()
}

// Feasible reports whether all constraints are met.
func Feasible(verdicts []Verdict) bool {
	return !slices.ContainsFunc(verdicts, func(v Verdict) bool { return !v.Met })
}
