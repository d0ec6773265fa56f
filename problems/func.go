package problems

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/sweep/sweep/internal/digest"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/solver"
)

// A Func is a problem written in Go. Its functions are called from several
// goroutines at once, and must not keep or change x.
type Func struct {
	Name string
	// Version is part of the identity of its runs: change it with their results.
	Version string
	X0      []float64

	// Sample returns f(x, ζ). It must take all its randomness from seed, so that
	// the points of a difference share their noise.
	Sample func(x []float64, seed uint64) float64
	// Exact, if set, returns the mean of Sample, and takes the place of sampled scores.
	Exact func(x []float64) float64
	// Residuals, if set, writes the ResidualCount numbers whose squares sum to Sample.
	Residuals     func(r, x []float64, seed uint64)
	ResidualCount int

	Batch0       int // the first batch; the default is 2
	ScoreSamples int // how many samples a score is the mean of; the default is 100
}

// FromFunc returns the problem of a Go function. A grid can name it through
// sweep.Env.Problems, or through Register.
func FromFunc(f Func, o Options) (*Problem, error) {
	f.X0, f.Batch0, f.ScoreSamples = slices.Clone(f.X0), cmp.Or(f.Batch0, 2), cmp.Or(f.ScoreSamples, 100)
	switch {
	case f.Name == "" || f.Sample == nil || len(f.X0) == 0:
		return nil, usage.Errorf("a Func needs a Name, X0 and Sample")
	case f.Batch0 < 2 || f.ScoreSamples < 1:
		return nil, usage.Errorf("%s needs a Batch0 of at least 2, and ScoreSamples of at least 1", f.Name)
	case (f.Residuals != nil) != (f.ResidualCount > 0) || f.ResidualCount < 0:
		return nil, usage.Errorf("%s needs both Residuals and a positive ResidualCount, or neither", f.Name)
	}
	p := &Problem{Name: f.Name, Kind: "function", Description: "a Go function", Estimated: f.Exact == nil, scoreSamples: f.ScoreSamples,
		D: len(f.X0), Terms: f.ResidualCount, Batch0: f.Batch0, Budget: 2000 * int64(len(f.X0)),
		Inputs: map[string]string{"the version of " + f.Name: f.Version, "x0 of " + f.Name: digest.Of(f.X0)}}
	if p.Estimated {
		p.Description += fmt.Sprintf(", scored on %d samples", f.ScoreSamples)
	}
	return p.finish(o, &goFunc{f}, p.Kind, f.Name, f.Version, f.X0, f.Batch0, p.Estimated, f.ScoreSamples)
}

type goFunc struct{ Func }

func (f *goFunc) traits() Traits { return Traits{Residuals: f.ResidualCount, UsersCode: true} }

func (*goFunc) cost(p *Problem, points int64, _ bool) int64 {
	return points * (100_000 + 2000*int64(p.D))
}

func (*goFunc) check(*Problem) error { return nil }

func (f *goFunc) ownStart() []float64 { return slices.Clone(f.X0) }

func (f *goFunc) load(_ context.Context, p *Problem, _ *Minimum) error {
	p.X0 = f.ownStart()
	return nil
}

func (f *goFunc) open(context.Context, *Problem) evaluator {
	return &funcEvaluator{goFunc: f, x: make([]float64, len(f.X0))}
}

type funcEvaluator struct {
	*goFunc
	points *solver.Points
	x      []float64
}

func (e *funcEvaluator) SetPoints(p *solver.Points) error {
	e.points = p
	return nil
}

func (e *funcEvaluator) Values(s solver.Samples, out []float64) error {
	n := e.points.Len()
	for at := range n * (s.To - s.From) {
		e.points.Copy(e.x, at%n)
		if seed := s.Seed(s.From + at/n); s.Residuals {
			e.Residuals(out[at*e.ResidualCount:][:e.ResidualCount], e.x, seed)
		} else {
			out[at] = e.Sample(e.x, seed)
		}
	}
	return nil
}

func (e *funcEvaluator) score(points, out []float64) error {
	for j := range out {
		copy(e.x, points[j*len(e.x):])
		out[j] = e.Exact(e.x)
	}
	return nil
}

func (*funcEvaluator) close() error { return nil }

var _ exactEvaluator = (*funcEvaluator)(nil)
