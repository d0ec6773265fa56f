package problems

import (
	"context"
	"math"

	"github.com/sweep/sweep/solver"
)

// An Instance evaluates a loaded problem for one goroutine. Its Objective is to
// be minimised: where the problem is maximised, it gives −f.
type Instance struct {
	solver.Problem
	problem     *Problem // nil in one that only serves to project
	evaluator   evaluator
	independent *independent   // nil with common random numbers
	sampled     *sampledScorer // nil unless the problem is Estimated
	checksExact bool           // its noise-free value is a simulator's
}

// Open returns a new Instance. A simulator's process ends with ctx, or on Close.
func (p *Problem) Open(ctx context.Context) *Instance { return p.instance(p.family.open(ctx, p)) }

// CountedRows is the solver's Problem.Rows: the rows of a data set whose batches are
// drawn with replacement and shared by all points, or else 0.
func (p *Problem) CountedRows() int {
	if p.options.Replace && !p.options.Independent {
		return p.Rows
	}
	return 0
}

// instance wraps an evaluator in the layers that the problem's options ask for.
func (p *Problem) instance(e evaluator) *Instance {
	o := &p.options
	in := &Instance{problem: p, evaluator: e, Problem: solver.Problem{Objective: e, X0: p.X0, Batch0: p.Batch0, Lower: o.Lower, Upper: o.Upper,
		Scale: o.Scale, Integer: o.Integer, Choices: choices(p.Variables), Independent: o.Independent, Residuals: p.Traits().Residuals}}
	in.Rows = p.CountedRows()
	if !o.Replace {
		in.MaxBatch = p.Rows
	}
	in.checksExact = p.Traits().Child && !p.Traits().Suite && !p.Estimated
	if p.Estimated {
		in.sampled = &sampledScorer{objective: e, d: p.D, samples: p.ScoreSamples()}
	}
	if in.Limits = len(p.limits); in.Limits > 0 && p.Estimated {
		in.sampled.objective = &outputTap{Objective: e, spreads: make([]scoreSpread, in.Limits)}
	}
	if o.Independent {
		in.independent = &independent{inner: e, used: map[uint64]uint64{}}
		in.Objective = in.independent
	}
	if p.polytope != nil {
		in.Linear = p.polytope.Rows
	}
	if o.Integer != nil || p.polytope != nil {
		in.Objective = &rounded{Objective: in.Objective, project: in.Project}
	}
	if p.Maximize {
		in.Objective = negated{in.Objective, in.Limits}
	}
	if in.Limits > 0 {
		in.Objective = limited{in.Objective, p.limits}
	}
	return in
}

// Score sets out[j] to F, in the problem's own sign, at the j-th of the points,
// which lie end to end. It costs no budget. Where F is estimated, fresh picks the
// samples of confirming runs over those of tuning runs; no solver sees either.
func (in *Instance) Score(points []float64, fresh bool, out []float64) error {
	if in.sampled != nil {
		return in.sampled.score(points, fresh, out)
	}
	return in.evaluator.(scorer).score(points, out)
}

// LimitScores makes the scores that follow rest on at most so many samples.
func (in *Instance) LimitScores(samples int) {
	if in.sampled != nil {
		in.sampled.samples = min(in.sampled.samples, samples)
	}
}

// Uncertainty tells how well the last point that was scored is known. It is nil
// where scores are exact, where they rest on one sample, and where that score
// was not finite.
func (in *Instance) Uncertainty() *Uncertainty {
	if in.sampled == nil {
		return nil
	}
	return in.sampled.last
}

// Project moves points, which lie end to end, into the bounds and the linear constraints,
// and rounds their integer coordinates.
func (in *Instance) Project(points []float64) {
	if in.Linear != nil {
		in.problem.snap(points)
		return
	}
	for i := 0; in.Lower != nil && i < len(points); i++ {
		points[i] = max(points[i], in.Lower[i%len(in.Lower)])
	}
	for i := 0; in.Upper != nil && i < len(points); i++ {
		points[i] = min(points[i], in.Upper[i%len(in.Upper)])
	}
	for at := 0; in.Integer != nil && at < len(points); at += len(in.X0) {
		for _, i := range in.Integer {
			points[at+i] = math.Round(points[at+i]) + 0 // -0 becomes 0
		}
	}
}

// Reset makes the next run independent of the last. Call it between runs.
func (in *Instance) Reset() {
	if in.independent != nil {
		in.independent.restart()
	}
}

// Close ends a simulator's process.
func (in *Instance) Close() error { return in.evaluator.close() }
