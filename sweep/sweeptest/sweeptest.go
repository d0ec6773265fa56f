// Package sweeptest holds the conformance suite of methods. Every built-in
// method passes it, and it serves a method of your own as well: one that is
// registered, one in an Env, or one in another process.
package sweeptest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/sweep"
)

// Conform tests a method on a noisy bowl in four dimensions, whose curvatures are
// 1 to 4. entry is the method as it stands under `methods` in a grid, with one
// value on each axis, such as "ss: {N: 2, nu: 1e-8, alpha: 0.05}" or
// "mine: {command: [python3, mine.py]}". Paths are relative to the working folder.
func Conform(t *testing.T, env sweep.Env, entry string) {
	t.Helper()
	s := subject{env, entry}
	t.Run("keeps and counts its budget", s.keepsBudget)
	t.Run("repeats itself", s.repeatsItself)
	t.Run("makes progress", s.makesProgress)
	t.Run("keeps the bounds", s.keepsBounds)
	t.Run("gives no bad value as ok", s.survivesBadValues)
	t.Run("stops when told", s.stopsWhenTold)
}

type subject struct {
	env   sweep.Env
	entry string
}

var start = []float64{1, -1, 1, 0.5}

const budget = 20000

// bowl is F. It is 3.5 at the start, and 0 at its minimum, the origin.
func bowl(x []float64) (f float64) {
	for i, v := range x {
		f += float64(i+1) * v * v / 2
	}
	return f
}

// residuals sets r so that its squares sum to a sample of F, but for a constant.
func residuals(r, x []float64, seed uint64) {
	noise := rand.New(rand.NewPCG(seed, 0))
	for i, v := range x {
		r[i] = math.Sqrt(float64(i+1)/2)*v + 0.1*(noise.Float64()-0.5)
	}
}

// A trial is one run on the bowl.
type trial struct {
	budget, seed int64
	options      problems.Options
	// spy sees each evaluation's point, and returns a number to add to its result.
	spy func(x []float64) float64
}

func (s subject) solve(ctx context.Context, c trial) (study.Run, error) {
	spied := func(r, x []float64, seed uint64) {
		residuals(r, x, seed)
		if c.spy != nil {
			r[0] += c.spy(x)
		}
	}
	p, err := problems.FromFunc(problems.Func{Name: "bowl", X0: start, Exact: bowl, Residuals: spied, ResidualCount: len(start),
		Sample: func(x []float64, seed uint64) float64 {
			var r [4]float64
			spied(r[:], x, seed)
			return r[0]*r[0] + r[1]*r[1] + r[2]*r[2] + r[3]*r[3]
		}}, c.options)
	if err != nil {
		return study.Run{}, err
	}
	s.env.Problems = map[string]*problems.Problem{"bowl": p}
	g, err := sweep.Parse("conformance.yaml", fmt.Sprintf("problems: [bowl]\nbudget: %d\nmethods: {%s}", c.budget, s.entry), s.env)
	if err != nil {
		return study.Run{}, err
	}
	return sweep.Solve(ctx, g, c.seed, sweep.Options{})
}

func (s subject) mustSolve(t *testing.T, c trial) study.Run {
	t.Helper()
	run, err := s.solve(t.Context(), c)
	if err != nil {
		t.Fatal(err)
	}
	return run
}

func (s subject) keepsBudget(t *testing.T) {
	for _, budget := range []int64{1, 2, 9, 31, 100, 777, 3000} {
		calls := int64(0)
		run := s.mustSolve(t, trial{budget: budget, seed: 1, spy: func([]float64) float64 { calls++; return 0 }})
		if calls != run.Evals || calls > budget || run.Stop == "" {
			t.Errorf("with a budget of %d it made %d calls, counted %d, and stopped for %q", budget, calls, run.Evals, run.Stop)
		}
	}
}

func (s subject) repeatsItself(t *testing.T) {
	first, again := s.mustSolve(t, trial{budget: 2000, seed: 1}), s.mustSolve(t, trial{budget: 2000, seed: 1})
	if what := first.Contrast(&again); what != "" {
		t.Errorf("two runs of one seed differ: %s; take all randomness from the run's seed", what)
	}
}

func (s subject) makesProgress(t *testing.T) {
	for seed := int64(1); seed <= 3; seed++ {
		run := s.mustSolve(t, trial{budget: budget, seed: seed})
		if run.Status != study.OK || run.Value > bowl(start)/10 || run.Value != bowl(run.X) {
			t.Errorf("seed %d ended %s at %v with F = %v; the start has %v", seed, run.Status, run.X, run.Value, bowl(start))
		}
	}
}

// The bowl is separable, so its minimum in a box is the box's point nearest to 0.
func (s subject) keepsBounds(t *testing.T) {
	lower, upper, best := []float64{0.5, -2, -1, 0.25}, []float64{1, -0.25, math.Inf(1), 0.25}, []float64{0.5, -0.25, 0, 0.25}
	var outside []float64
	watch := func(x []float64) float64 {
		for i, v := range x {
			if !(v >= lower[i] && v <= upper[i]) {
				outside = slices.Clone(x)
			}
		}
		return 0
	}
	run := s.mustSolve(t, trial{budget: budget, seed: 1, options: problems.Options{Lower: lower, Upper: upper}, spy: watch})
	watch(run.X)
	if outside != nil || run.Status != study.OK || run.Value > bowl(best)+0.3 {
		t.Errorf("it ended %s at %v, where the best is %v; outside the bounds it saw %v", run.Status, run.X, best, outside)
	}
}

// A method may diverge or carry on, but it must not hang, fail, or claim more than it has.
func (s subject) survivesBadValues(t *testing.T) {
	for _, bad := range []float64{math.NaN(), math.Inf(1), 1e200} {
		calls := 0
		run := s.mustSolve(t, trial{budget: 3000, seed: 1, spy: func([]float64) float64 {
			calls++
			if calls > 100 {
				return bad
			}
			return 0
		}})
		if run.Status == study.OK && run.Value != bowl(run.X) || run.Status != study.OK && !math.IsInf(run.Value, 1) {
			t.Errorf("after values of %v it ended %s at %v with F = %v", bad, run.Status, run.X, run.Value)
		}
	}
}

func (s subject) stopsWhenTold(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var calls atomic.Int64
	_, err := s.solve(ctx, trial{budget: 1e9, seed: 1, spy: func([]float64) float64 {
		calls.Add(1)
		cancel()
		return 0
	}})
	if !errors.Is(err, context.Canceled) || calls.Load() > 1e4 {
		t.Errorf("it made %d calls after it was told to stop, and returned %v", calls.Load(), err)
	}
}
