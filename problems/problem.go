// Package problems holds the objectives of a study, with their noise, their
// starts and their minima: noisy least squares, logistic regression on a data
// set, and users' simulators.
package problems

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/digest"
	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/solver"
)

// A Problem is described as soon as it is made. Load finds its start and its
// minimum, and Open then gives each goroutine an Instance to evaluate.
type Problem struct {
	Name string // a built-in problem's is in its usual spelling
	Kind string // least-squares, logistic or simulator
	// Key identifies its content, its start and the version of its numerics.
	Key string
	// Inputs holds the version of each part of Key that can change under one name.
	Inputs      map[string]string
	Checksums   map[string]string // SHA-256 by data file
	Description string

	D      int
	Rows   int   // of a data set
	Terms  int   // residuals, or the mean number of non-zeros in a row
	Batch0 int   // the paper's first batch
	Budget int64 // the paper's budget
	// Estimated says that scores are means over samples, not the noise-free F.
	Estimated bool

	// Load sets these. F0 is NaN if it is not known, and Minimum is nil.
	X0      []float64
	F0      float64
	Minimum *Minimum

	options Options
	source  source
	loaded  bool
}

// A Minimum is the best that can be reached, with what was learnt on the way.
type Minimum struct {
	F     float64
	X     []float64 // nil if only F is known
	Slack float64   // bounds F − F* if the search fell short of ‖∇F‖ ≤ 1e-8; else 0
	L, Mu float64   // the constants of smoothness and strong convexity, or 0
}

// Options adapt a problem. The zero value is the paper's.
type Options struct {
	// DataDir holds the built-in data sets. The default is DefaultDataDir.
	DataDir string
	// Radius is the distance of a logistic problem's start from x*, as a share of
	// ‖x*‖. The default is 0.1.
	Radius *float64
	// Replace draws a data set's rows with replacement, and lifts the cap on the batch.
	Replace bool
	// Independent gives every point its own samples, in place of common random
	// numbers. Rows are then drawn with replacement.
	Independent bool
	// Lower and Upper bound x, with one value for all coordinates or one for each.
	// The unconstrained minimum then no longer serves as F*.
	Lower, Upper []float64
}

// A source is a family of problems.
type source interface {
	// check fails quickly if load is bound to.
	check(p *Problem) error
	// load sets X0 and Minimum, which may come from known.
	load(ctx context.Context, p *Problem, known *Minimum) error
	open(ctx context.Context, p *Problem) evaluator
}

// An evaluator serves one goroutine.
type evaluator interface {
	solver.Objective
	// score is Instance.Score. It may undo SetPoints.
	score(points []float64, fresh bool, out []float64) error
	close() error
}

// finish applies the options that all families share. identity tells the
// problem from all others before those options.
func (p *Problem) finish(o Options, s source, identity ...any) (*Problem, error) {
	var err error
	if o.Lower, err = p.bound("lower", o.Lower, math.Inf(-1)); err != nil {
		return nil, err
	}
	if o.Upper, err = p.bound("upper", o.Upper, math.Inf(1)); err != nil {
		return nil, err
	}
	for i := 0; o.Lower != nil && i < len(o.Upper); i++ {
		if o.Lower[i] > o.Upper[i] {
			return nil, usage.Errorf("coordinate %d has lower %v above upper %v", i+1, o.Lower[i], o.Upper[i])
		}
	}
	if p.Kind != "logistic" && (o.Replace || o.Radius != nil) {
		return nil, usage.Errorf("radius and replace are for data sets, and %s is none", p.Name)
	}
	o.Replace = o.Replace || o.Independent && p.Rows > 0
	// Defaults add nothing, so that a new option changes no old key.
	if o.Replace {
		identity = append(identity, "replace")
	}
	if o.Independent {
		identity = append(identity, "independent")
	}
	if o.Lower != nil || o.Upper != nil {
		identity = append(identity, "bounds", o.Lower, o.Upper)
	}
	p.options, p.source, p.F0, p.Key = o, s, math.NaN(), digest.Of(identity...)
	return p, nil
}

// bound returns one value for each coordinate, or nil if all are none.
func (p *Problem) bound(name string, values []float64, none float64) ([]float64, error) {
	switch {
	case slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || v == -none }):
		return nil, usage.Errorf("%s leaves no room for x", name)
	case !slices.ContainsFunc(values, func(v float64) bool { return v != none }):
		return nil, nil
	case len(values) == 1:
		return kernel.Filled(p.D, values[0]), nil
	case len(values) != p.D:
		return nil, usage.Errorf("%s has %d values, but %s has d = %d; give one, or one for each coordinate",
			name, len(values), p.Name, p.D)
	}
	return values, nil
}

// Check fails, saying how to get it, if a data set or a program is missing.
func (p *Problem) Check() error { return p.source.check(p) }

// Load reads the data and finds the start and the minimum. known, if not nil,
// is the Minimum of an earlier Load, which spares the search.
func (p *Problem) Load(ctx context.Context, known *Minimum) error {
	if p.loaded {
		return nil
	}
	if err := p.source.load(ctx, p, known); err != nil {
		return err
	}
	o := &p.options
	if o.Lower != nil || o.Upper != nil {
		p.Minimum = nil
	}
	in := p.Open(ctx)
	in.Project(p.X0)
	var f0 [1]float64
	err := in.Score(p.X0, false, f0[:])
	if closeErr := in.Close(); err == nil {
		err = closeErr
	}
	p.F0, p.loaded = f0[0], err == nil
	return err
}

// Sketch is a Load for timing: where the search for x* is long it makes do with
// a rough start, and it writes no cache. Load must still come before a real run.
func (p *Problem) Sketch(ctx context.Context) error {
	l, ok := p.source.(*logistic)
	if !ok || p.loaded {
		return p.Load(ctx, nil)
	}
	return l.start(ctx, p, nil, true)
}

// An Instance evaluates a loaded problem for one goroutine.
type Instance struct {
	solver.Problem
	evaluator evaluator
}

// Open returns a new Instance. A simulator's process ends with ctx, or on Close.
func (p *Problem) Open(ctx context.Context) *Instance {
	e, o := p.source.open(ctx, p), &p.options
	in := &Instance{solver.Problem{Objective: e, X0: p.X0, Batch0: p.Batch0, Lower: o.Lower, Upper: o.Upper}, e}
	if !o.Replace {
		in.MaxBatch = p.Rows
	}
	if o.Independent {
		in.Objective = &independent{inner: e}
	}
	return in
}

// Score sets out[j] to F at the j-th of the points, which lie end to end. It
// costs no budget. Where F is estimated, fresh picks the samples of confirming
// runs over those of tuning runs; no solver sees either.
func (in *Instance) Score(points []float64, fresh bool, out []float64) error {
	return in.evaluator.score(points, fresh, out)
}

// Project moves points, which lie end to end, into the bounds.
func (in *Instance) Project(points []float64) {
	for i := 0; in.Lower != nil && i < len(points); i++ {
		points[i] = max(points[i], in.Lower[i%len(in.Lower)])
	}
	for i := 0; in.Upper != nil && i < len(points); i++ {
		points[i] = min(points[i], in.Upper[i%len(in.Upper)])
	}
}

// Reset makes the next run independent of the last. Call it between runs.
func (in *Instance) Reset() {
	if o, ok := in.Objective.(*independent); ok {
		o.restart()
	}
}

// Close ends a simulator's process.
func (in *Instance) Close() error { return in.evaluator.close() }

// Builtin returns mushroom, mnist, or a least-squares problem named
// FUNCTION-NOISE-SIGMA, such as cube-abs-1e-5.
func Builtin(name string, o Options) (*Problem, error) {
	if set, ok := dataSets[name]; ok {
		return set.problem(name, o)
	}
	return leastSquaresProblem(name, o)
}

// Names lists the paper's 18 problems.
func Names() []string {
	var names []string
	for _, function := range strings.Fields("chebyquad osborne bdqrtic cube") {
		for _, noise := range strings.Fields("rel-1e-3 abs-1e-3 rel-1e-5 abs-1e-5") {
			names = append(names, function+"-"+noise)
		}
	}
	return append(names, "mushroom", "mnist")
}
