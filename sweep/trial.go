package sweep

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/solver"
	"github.com/sweep/sweep/store"
)

// A Method is an optimiser written in Go. It joins a study through Env.Methods,
// and every key under its name in the grid is an axis.
type Method interface {
	// Version is part of the identity of its runs: change it with their results.
	Version() string
	// Run minimises by t.Evaluate and t.Report, until it is content or they
	// return ErrDone. Any other error, or a panic, fails this run alone. Run is
	// called from several goroutines at once.
	Run(ctx context.Context, t *Trial) error
}

// ErrDone says that a run is over: the request does not fit in the budget, or
// the iterate is not finite. A Method may return it.
var ErrDone = errors.New("the run is over")

// A Trial is one run as its method sees it. The harness counts the evaluations
// and scores the iterates, so a method cannot grade itself.
type Trial struct {
	X0           []float64
	Lower, Upper []float64 // either may be nil; points outside are projected
	Budget       int64
	Seed         int64
	Batch0       int // the problem's usual first batch
	MaxBatch     int // how many samples a batch has, or 0 for no limit
	Params       store.Params

	ctx      context.Context
	instance *problems.Instance
	problem  solver.Problem
	tracer   *tracer
	moments  moments

	evals, iterations int64
	batch             int
	done, diverged    bool
}

// Evals returns the evaluations used so far.
func (t *Trial) Evals() int64 { return t.evals }

// Report makes x the method's answer, until the next report. batch is the size
// of the batch behind it, for the figures, or 0 to take that of the last request.
func (t *Trial) Report(x []float64, batch int) error {
	if t.done {
		return ErrDone
	}
	if len(x) != len(t.problem.X0) {
		return fmt.Errorf("the reported iterate has %d coordinates, not %d", len(x), len(t.problem.X0))
	}
	if t.iterations++; batch > 0 {
		t.batch = batch
	}
	if !allFinite(x) {
		t.done, t.diverged = true, true
		return ErrDone
	}
	t.tracer.observe(t.evals, t.iterations, t.batch, x)
	t.instance.Project(t.tracer.x)
	return nil
}

func allFinite(x []float64) bool {
	return !slices.ContainsFunc(x, func(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) })
}

// trialRunner makes a runner of a method that works on a Trial.
func trialRunner(method func(context.Context, *worker, *Trial) error) runner {
	return func(ctx context.Context, w *worker, j job) (store.Run, error) {
		p := j.series.problem
		in := resource(w, p, func() *problems.Instance { return p.Open(w.ctx) })
		in.Reset()
		fresh := j.series.study.Seeds.Fresh(j.seed)
		t := &Trial{X0: slices.Clone(in.X0), Lower: slices.Clone(in.Lower), Upper: slices.Clone(in.Upper),
			Budget: j.series.info.Budget, Seed: j.seed, Batch0: in.Batch0, MaxBatch: in.MaxBatch,
			Params: j.series.Params(j.config), ctx: ctx, instance: in, problem: in.Problem, batch: in.Batch0}
		t.tracer = newTracer(p, t.Budget, func(x, out []float64) error { return in.Score(x, fresh, out) })
		if j.watch != nil {
			t.problem.Objective = &watched{in.Objective, j.watch}
		}
		if err := method(ctx, w, t); err != nil && !errors.Is(err, ErrDone) {
			return store.Run{Evals: t.evals, Iterations: t.iterations}, err
		}
		run, err := t.tracer.finish(t.evals, t.iterations, t.batch, t.diverged)
		if run.Status == store.OK && (j.keepX || fresh && p.Estimated) {
			run.X = t.tracer.x
		}
		return run, err
	}
}

// A worker is one goroutine of the pool, with what it keeps open between runs.
type worker struct {
	ctx       context.Context // outlives its runs
	resources map[any]io.Closer
}

// resource returns what a worker holds under a key, and opens it the first time.
func resource[T io.Closer](w *worker, key any, open func() T) T {
	if w.resources[key] == nil {
		if w.resources == nil {
			w.resources = map[any]io.Closer{}
		}
		w.resources[key] = open()
	}
	return w.resources[key].(T)
}

func (w *worker) close() {
	for _, r := range w.resources {
		_ = r.Close() // how a child ends after its last answer changes no result
	}
}
