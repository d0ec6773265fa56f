package sweep

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/solver"
)

// A Method is an optimiser written in Go. It joins a study through Env.Methods,
// and every key under its name in the grid is an axis. A method whose axes have
// defaults, roles or checks is a solver.Method instead.
type Method interface {
	// Version is part of the identity of its runs: change it with their results.
	Version() string
	// Run minimises by t.Evaluate and t.Report, until it is content or they
	// return ErrDone. Any other error, or a panic, fails this run alone. Run is
	// called from several goroutines at once.
	Run(ctx context.Context, t *Trial) error
}

// A ResidualMethod is a Method that may ask for residuals. If it says that it does,
// it is skipped on problems that have none, and reports mark it as seeing more than values.
type ResidualMethod interface {
	Method
	NeedsResiduals() bool
}

// ErrDone says that a run is over: the request does not fit in the budget, or
// the iterate is not finite. A Method may return it.
var ErrDone = solver.ErrDone

type (
	// A Request asks for the means of f at some points, over some samples of a batch.
	// Its fields are those of solver.Request.
	Request solver.Request
	// An Answer holds what a Request asked for. It is valid until the next request.
	Answer solver.Answer
)

// A Trial is one run as its method sees it. The harness counts the evaluations
// and scores the iterates, so a method cannot grade itself.
type Trial struct {
	X0           []float64
	Lower, Upper []float64 // either may be nil; points outside are projected
	Budget       int64
	Seed         int64
	Batch0       int // the problem's usual first batch
	MaxBatch     int // how many samples a batch has, or 0 for no limit
	Params       study.Params

	Scale   []float64 // the size of a meaningful change in each coordinate, or nil
	Integer []int     // the coordinates, from 0, that the problem rounds to whole numbers
	// Residuals is the length of a vector of residuals, or 0 if the method has not said that it needs them.
	Residuals int

	oracle *solver.Oracle
}

// Evals returns the evaluations used so far.
func (t *Trial) Evals() int64 { return t.oracle.Evals() }

var errUndeclaredResiduals = errors.New("a method that asks for residuals must say so, " +
	"with `needs: residuals` beside its command or, in Go, with a NeedsResiduals method")

// Evaluate answers a request, or returns ErrDone if it does not fit in the budget.
func (t *Trial) Evaluate(r Request) (Answer, error) {
	if r.Residuals && t.Residuals == 0 {
		return Answer{}, errUndeclaredResiduals
	}
	answer, err := t.oracle.Evaluate(solver.Request(r))
	return Answer(answer), err
}

// Report makes x the method's answer, until the next report. batch is the size
// of the batch behind it, for the figures, or 0 to take that of the last request.
func (t *Trial) Report(x []float64, batch int) error { return t.oracle.Report(x, batch) }

// A trialMethod is one run of a user's method, in the solver's terms.
type trialMethod struct {
	run    func(context.Context, *Trial) error
	params study.Params
}

func (trialMethod) Spec() solver.Spec { return solver.Spec{} }

func (m trialMethod) Run(ctx context.Context, o *solver.Oracle, _ solver.Params) error {
	return m.run(ctx, &Trial{X0: o.X0, Lower: o.Lower, Upper: o.Upper, Budget: o.Budget, Seed: o.Seed,
		Batch0: o.Batch0, MaxBatch: o.MaxBatch, Params: slices.Clone(m.params), Scale: o.Scale, Integer: o.Integer, oracle: o})
}

// stopNoReport is the reason stored for a user's method that never gave an answer.
const stopNoReport = "no report"

// trialRunner makes a runner of a user's method.
func trialRunner(method func(context.Context, *worker, *Trial) error) runner {
	return func(ctx context.Context, w *worker, j job) (study.Run, error) {
		run, err := optimize(ctx, w, j, trialMethod{func(ctx context.Context, t *Trial) error {
			if j.series.method.residuals {
				t.Residuals = t.oracle.Residuals
			}
			return method(ctx, w, t)
		}, j.params})
		if run.Iterations == 0 && (run.Stop == string(solver.StopConverged) || run.Stop == string(solver.StopBudgetTooSmall) && run.Evals > 0) {
			run.Stop = stopNoReport
		}
		return run, err
	}
}

// optimize runs a method on the job's problem, and scores its iterates.
func optimize(ctx context.Context, w *worker, j job, method solver.Method) (study.Run, error) {
	if j.solving != nil {
		return j.solving.optimize(ctx, method)
	}
	p := j.series.problem
	in := j.instance
	if in == nil {
		in = resource(w, p, func() *problems.Instance { return p.Open(w.ctx) })
	}
	in.Reset()
	fresh := j.series.study.Seeds.Fresh(j.seed)
	tracer := newTracer(p, j.series.info.Budget, func(x, out []float64) error {
		in.Project(x)
		return in.Score(x, fresh, out)
	})
	problem := in.Problem
	if j.watch != nil {
		problem.Objective = &watched{in.Objective, j.watch}
	}
	result, err := solver.Run(ctx, method, problem, solverParams(j.series.Series, j.params),
		solver.RunOptions{Budget: j.series.info.Budget, Seed: j.seed, Observe: tracer.observe})
	if err != nil {
		return study.Run{Evals: result.Evals, Iterations: result.Iterations}, err
	}
	run, err := tracer.finish(result)
	if run.Status == study.OK && err == nil {
		in.Project(tracer.x)
		err = in.CheckExact(tracer.x, run.Value)
	}
	if run.Status != study.OK {
		return run, err
	}
	if j.keepX || fresh && p.Estimated {
		run.X = tracer.x
	}
	if u := in.Uncertainty(); u != nil {
		run.StandardError = &u.StandardError
		if fresh {
			run.Blocks = u.Blocks
		}
	}
	return run, err
}

// solverParams returns a configuration in the solver's terms, defaults included.
func solverParams(s *study.Series, params study.Params) solver.Params {
	out := make(solver.Params, len(params)+len(s.Defaults))
	set := func(name string, v study.Value) {
		out[name] = v.Num
		if v.IsText {
			out[name] = v.Text
		}
	}
	for name, v := range s.Defaults {
		set(name, v)
	}
	for _, p := range params {
		set(p.Name, p.Value)
	}
	return out
}

func allFinite(x []float64) bool {
	return !slices.ContainsFunc(x, func(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) })
}
