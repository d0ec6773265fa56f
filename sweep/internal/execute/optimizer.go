package execute

import (
	"context"
	"fmt"
	"sync"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/solver"
)

// An Optimizer is a method that is ready to be put on problems.
type Optimizer struct {
	spec  *solver.Spec // nil for a user's method
	check func() error // nil unless it runs as a child
	// method returns what a worker runs for a job.
	method func(w *Worker, j Job) solver.Method
}

// Registered returns the optimizer of a method that the solver knows.
func Registered(m solver.Method) *Optimizer {
	return &Optimizer{spec: new(m.Spec()), method: func(*Worker, Job) solver.Method { return m }}
}

// InGo returns the optimizer of a user's method in this process.
func InGo(m Method, residuals bool) *Optimizer {
	return &Optimizer{method: func(_ *Worker, j Job) solver.Method { return trialMethod{m.Run, j.Params, residuals} }}
}

// Piped returns the optimizer of a user's method in a process of its own. check tells
// if that cannot start.
func Piped(command child.Command, residuals bool, check func() error) *Optimizer {
	o := &Optimizer{check: sync.OnceValue(check)}
	o.method = func(w *Worker, j Job) solver.Method {
		server := resource(w, o, func() *methodServer { return &methodServer{command: command, ctx: w.ctx} })
		return trialMethod{server.run, j.Params, residuals}
	}
	return o
}

// On returns the executor that runs the method on a problem.
func (o *Optimizer) On(p *problems.Problem) Executor { return &optimization{o, p} }

// An optimization is the Executor of a method on a problem.
type optimization struct {
	*Optimizer
	problem *problems.Problem
}

// A Recorder gives a method its problem, and makes a run of its iterates.
type Recorder interface {
	Problem() solver.Problem
	Observe(iterate solver.Result)
	// Finish is told how the method ended.
	Finish(last solver.Result, err error) (study.Run, error)
}

// StopNoReport is the reason stored for a user's method that never gave an answer.
const StopNoReport = "no report"

func (o *optimization) Execute(ctx context.Context, w *Worker, j Job) (study.Run, error) {
	recorder := j.Recorder
	if recorder == nil {
		switch {
		case j.instance != nil:
		case o.problem.Traits().Child: // its process waits on the pool's shelf
			j.instance = o.problem.Open(w.ctx)
			defer func() { _ = j.instance.Close() }() // that cannot fail
		default:
			j.instance = resource(w, o.problem, func() *problems.Instance { return o.problem.Open(w.ctx) })
		}
		tracer, err := newTracer(o.problem, j)
		if err != nil {
			return study.Run{}, err
		}
		recorder = tracer
	}
	problem := recorder.Problem()
	if j.Watch != nil {
		problem.Objective = &watched{problem.Objective, j.Watch}
	}
	run, err := recorder.Finish(solver.Run(ctx, o.method(w, j), problem, j.SolverParams(),
		solver.RunOptions{Budget: j.Target.Problem.Budget, Seed: j.Seed, Observe: recorder.Observe}))
	if o.spec == nil && run.Iterations == 0 && (run.Stop == string(solver.StopConverged) || run.Stop == string(solver.StopBudgetTooSmall) && run.Evals > 0) {
		run.Stop = StopNoReport
	}
	return run, err
}

// SolverParams returns the configuration in the solver's terms, defaults included.
func (j Job) SolverParams() solver.Params {
	out := make(solver.Params, len(j.Params)+len(j.Target.Defaults))
	set := func(name string, v study.Value) {
		out[name] = v.Num
		if v.IsText {
			out[name] = v.Text
		}
	}
	for name, v := range j.Target.Defaults {
		set(name, v)
	}
	for _, p := range j.Params {
		set(p.Name, p.Value)
	}
	return out
}

// watched tells a probe or a group how many evaluations are done.
type watched struct {
	solver.Objective
	watch func(evals int)
}

func (o *watched) Values(s solver.Samples, out []float64) error {
	if s.Residuals || s.Outputs {
		defer o.watch(s.To - s.From) // the fewest that it can be
	} else {
		defer o.watch(len(out))
	}
	return o.Objective.Values(s, out)
}

func (o *optimization) Check() error {
	if err := o.problem.Check(); err != nil || o.check == nil {
		return err
	}
	return o.check()
}

func (o *optimization) Load(ctx context.Context, known study.Facts) (study.Facts, error) {
	p := o.problem
	var minimum *problems.Minimum
	if p.Traits().Data && known.XStar != nil && known.FStar != nil {
		minimum = &problems.Minimum{F: *known.FStar, X: known.XStar, Slack: known.Slack, L: known.L, Mu: known.Mu}
	}
	var f study.Facts
	if err := p.Load(ctx, minimum); err != nil {
		return f, err
	}
	if number.Finite(p.F0) {
		f.F0 = &p.F0
	}
	if m := p.Minimum; m != nil {
		f.FStar, f.XStar, f.Slack, f.L, f.Mu = &m.F, m.X, m.Slack, m.L, m.Mu
	}
	return f, nil
}

func (o *optimization) Sketch(ctx context.Context) error {
	if err := o.problem.Check(); err != nil {
		return fmt.Errorf("%s %w: %w", o.problem.Name, ErrAbsent, err)
	}
	return o.problem.Sketch(ctx)
}

func (o *optimization) Traits() Traits {
	traits := o.problem.Traits()
	return Traits{MayClash: traits.Child && !traits.Suite, SlowLoad: traits.Data}
}

func (o *optimization) MayBeCut(run *study.Run, _ int64) bool {
	return o.check != nil && run.Stop != string(solver.StopBudget)
}

// mostPoints bounds what the group axis of a user's method is taken to mean.
const mostPoints = 1e9

// shape returns the size of a run. Where the method does not tell, a request is
// taken to have one point more than the value of its group axis.
func (o *optimization) shape(j Job) solver.Shape {
	switch {
	case o.spec != nil && o.spec.Shape != nil:
		return o.spec.Shape(j.SolverParams(), o.problem.D)
	case o.spec != nil:
		return solver.Shape{Points: o.problem.D + 1}
	}
	if n, ok := j.Params.Get(j.Target.NameOf(study.Group)); ok && !n.IsText && n.Num >= 1 && n.Num <= mostPoints {
		return solver.Shape{Points: int(n.Num) + 1}
	}
	return solver.Shape{Points: 2}
}

func (o *optimization) Demand(j Job) Demand {
	p, shape, budget := o.problem, o.shape(j), j.Target.Problem.Budget
	samples, points := budget/int64(shape.Points), int64(len(checkpoints(budget)))
	d := Demand{
		Seconds: float64(samples+1) * float64(p.Cost(shape.Points, shape.Coordinates)) / 1e12,
		// A row, a few bytes for each checkpoint, and a value for each iterate that one shows.
		Disk: 120 + 5*points + 6*min(points, samples/int64(p.Batch0)),
	}
	if o.spec != nil {
		d.Memory = 8*shape.Vectors*float64(p.D) + p.Memory(shape.Points, shape.Coordinates)
	}
	return d
}
