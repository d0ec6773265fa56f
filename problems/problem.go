// Package problems holds the objectives of a study, with their noise, their
// starts and their minima: noisy least squares, logistic regression on a data
// set, users' simulators, and functions written in Go.
package problems

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/constraint"
	"github.com/sweep/sweep/internal/polytope"
	"github.com/sweep/sweep/internal/study"
)

// A Problem is described as soon as it is made. Load finds its start and its
// minimum, and Open then gives each goroutine an Instance to evaluate.
type Problem struct {
	Name string // a built-in problem's is in its usual spelling
	Kind string // its family, to show: such as least-squares, logistic or simulator
	// Key identifies its content, its start and the version of its numerics.
	Key string
	// Inputs holds the version of each part of Key that can change under one name.
	Inputs      map[string]string
	Checksums   map[string]string // SHA-256 by data file
	Description string
	// Uneven names two columns of a data file whose sizes differ by orders of magnitude.
	Uneven string

	D      int
	Rows   int   // of a data set
	Terms  int   // residuals, or the mean number of non-zeros in a row
	Batch0 int   // the paper's first batch
	Budget int64 // the paper's budget
	// Estimated says that scores are means over samples, not the noise-free F.
	Estimated bool
	// Maximize says that larger values are better. F0 and scores keep their own sign.
	Maximize bool
	// Variables name the coordinates of a simulator, or are nil.
	Variables study.Variables

	// Load sets these. F0 is NaN if it is not known, and Minimum is nil.
	X0      []float64
	F0      float64
	Minimum *Minimum

	options      Options
	family       family
	identity     []any // what tells it from all others, before its options
	scoreSamples int   // where it is Estimated, unless its options give another number
	loaded       bool

	constraints, limits []constraint.Constraint // all, and those on outputs
	polytope            *polytope.Polytope      // nil without linear constraints
	anchor              []float64               // a point within it

	dispatcher *Dispatcher // if set, it makes the calls that check a simulator
}

// A Minimum is the best that can be reached, with what was learnt on the way.
type Minimum struct {
	F     float64
	X     []float64 // nil if only F is known
	Slack float64   // bounds F − F* if the search fell short of ‖∇F‖ ≤ 1e-8; else 0
	L, Mu float64   // the constants of smoothness and strong convexity, or 0
}

// Check fails, saying how to get it, if a data set or a program is missing.
func (p *Problem) Check() error { return p.family.check(p) }

// Load reads the data and finds the start and the minimum. known, if not nil,
// is the Minimum of an earlier Load, which spares the search.
func (p *Problem) Load(ctx context.Context, known *Minimum) error {
	if p.loaded {
		return nil
	}
	if err := p.findStart(ctx, known); err != nil {
		return err
	}
	in := p.Open(ctx)
	in.Project(p.X0)
	var f0 [1]float64
	err := in.Score(p.X0, false, f0[:])
	if member, ok := in.evaluator.(*memberEvaluator); ok && err == nil {
		err = member.checkRepeats(p.X0, f0[0])
	} else if err == nil {
		err = in.CheckExact(p.X0, f0[0], math.MaxInt)
	}
	if closeErr := in.Close(); err == nil {
		err = closeErr
	}
	p.F0, p.loaded = f0[0], err == nil
	return err
}

// findStart is Load without the score of the start.
func (p *Problem) findStart(ctx context.Context, known *Minimum) error {
	if err := p.family.load(ctx, p, known); err != nil {
		return err
	}
	o := &p.options
	if o.X0 != nil {
		p.X0 = slices.Clone(o.X0)
	}
	if p.polytope != nil {
		p.X0 = slices.Clone(p.anchor)
	}
	_, own := p.family.(*design) // its bounds are part of the problem
	if own = own || p.Traits().Suite; o.Integer != nil || !own && (o.Lower != nil || o.Upper != nil) {
		p.Minimum = nil
	}
	return nil
}

// IndependentNoise reports whether every point gets samples of its own.
func (p *Problem) IndependentNoise() bool { return p.options.Independent }

// ScoreSamples returns how many samples a score is the mean of, or 0 if scores are exact.
func (p *Problem) ScoreSamples() int {
	if !p.Estimated {
		return 0
	}
	return cmp.Or(p.options.ScoreSamples, p.scoreSamples)
}

// Sketch is a Load for timing: where the search for x* is long it makes do with
// a rough start, and it writes no cache. Load must still come before a real run.
func (p *Problem) Sketch(ctx context.Context) error {
	l, ok := p.family.(*logistic)
	if !ok || p.loaded {
		return p.Load(ctx, nil)
	}
	return l.start(ctx, p, nil, true)
}
