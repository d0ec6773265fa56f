package solve

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/solver"
	"github.com/sweep/sweep/sweep/internal/execute"
	"github.com/sweep/sweep/sweep/internal/grid"
)

// A solving is one call of Solve, and the Recorder of its job.
type solving struct {
	job        execute.Job
	options    Options
	problem    *problems.Problem
	budget     int64                // of the whole; the job has what is left for the method
	samples    int                  // that a score rests on
	dispatcher *problems.Dispatcher // nil where the problem is evaluated directly
	instance   *problems.Instance
	witness    witness

	stop          string // why the method ended
	start, answer score
	// lastGood is set if the run diverged.
	lastGood *score

	mu       sync.Mutex // for what the reports of progress read
	result   solver.Result
	iterates iterates
	stage    Stage
	began    [Scoring + 1]time.Time
	before   [Scoring + 1]problems.Calls // as each stage began
}

func newSolving(j execute.Job, p *problems.Problem, o Options) *solving {
	unknown := score{value: math.NaN(), standardError: math.NaN()}
	s := &solving{job: j, options: o, problem: p, budget: j.Target.Problem.Budget, start: unknown, answer: unknown}
	s.job.Recorder = s
	s.enter(Checking)
	return s
}

// dispatch makes a dispatcher, unless the problem is built in or of a suite, and needs no journal.
func (s *solving) dispatch(ctx context.Context, g *grid.Grid) (err error) {
	if traits := s.problem.Traits(); (!traits.UsersCode || traits.Suite) && s.options.Journal == "" {
		return nil
	}
	o := problems.DispatchOptions{Workers: s.options.Workers, Journal: s.options.Journal, Budget: s.budget,
		Keep: s.options.OnChange == grid.KeepRuns, Redo: s.options.OnChange == grid.RedoRuns}
	// The version is that of the code, so that a journal outlasts a change of score_samples or of the bounds.
	o.Version, o.Folder = g.Simulator(s.problem)
	if s.dispatcher, err = s.problem.Dispatch(ctx, o); err != nil {
		return err
	}
	calls, log := s.dispatcher.Calls(), execute.Log(s.options.Log)
	if calls.Held > 0 {
		log.Printf("the journal %s holds %s, which need not be made again", o.Journal, number.Count(int(calls.Held), "call"))
	}
	if calls.Damaged > 0 {
		log.Printf("the journal %s has %s; what they held counts as not done", o.Journal, number.Count(int(calls.Damaged), "damaged line"))
	}
	return nil
}

// open finds the start, and checks a simulator.
func (s *solving) open(ctx context.Context) (err error) {
	if s.dispatcher != nil {
		s.instance, err = s.dispatcher.Open()
	} else if _, err = s.job.Target.Load(ctx, study.Facts{}, s.options.Log); err == nil {
		s.instance = s.problem.Open(ctx)
	}
	return err
}

func (s *solving) close() error {
	if s.dispatcher != nil {
		return s.dispatcher.Close()
	} else if s.instance != nil {
		return s.instance.Close()
	}
	return nil
}

// run runs the method.
func (s *solving) run(ctx context.Context) error {
	s.instance.StartFor(s.job.Seed)
	s.witness.Objective = s.instance.Objective
	s.Observe(solver.Result{X: s.instance.X0})
	if s.dispatcher != nil {
		s.witness.calls = func() int64 { return s.calls().Total }
	}
	if err := s.checkExactAtStart(); err != nil {
		return err
	}
	share := *s.job.Target.Problem
	share.Budget = s.methodBudget()
	s.mu.Lock()
	s.job.Target.Problem = &share
	s.mu.Unlock()
	s.enter(Optimising)
	run, err := runAlone(ctx, s.job)
	s.stop = run.Stop
	if ctx.Err() != nil && err != nil {
		return ctx.Err()
	}
	if s.dispatcher != nil {
		err = cmp.Or(s.dispatcher.Hopeless(), err)
	}
	return cmp.Or(s.witness.failure, err) // a user's method may have hidden that, or been blamed for it
}

func (s *solving) Problem() solver.Problem {
	problem := s.instance.Problem
	problem.Objective = &s.witness
	return problem
}

// Finish keeps the method's last iterate. Unlike a stored run's, it is scored later.
func (s *solving) Finish(last solver.Result, err error) (study.Run, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.result = last
	return study.Run{Evals: last.Evals, Iterations: last.Iterations, Notes: study.Notes{Stop: string(last.Stop)}}, err
}

// Observe takes an iterate.
func (s *solving) Observe(r solver.Result) {
	mean := s.witness.takeMean()
	s.mu.Lock()
	s.result = r
	s.iterates.add(r.X, mean)
	s.mu.Unlock()
	if s.options.Iterate != nil && r.Iterations > 0 {
		r.X = s.projected(r.X)
		s.options.Iterate(r, s.goal().Turn(mean))
	}
}

func (s *solving) goal() study.Goal { return study.Goal(s.problem.Maximize) }

// projected returns a copy of an iterate as the problem sees it.
func (s *solving) projected(x []float64) []float64 {
	x = slices.Clone(x)
	if s.instance != nil {
		s.instance.Project(x)
	}
	return x
}

// conclude returns the solution of a run that ended with err, which may be nil.
func (s *solving) conclude(err error) *Solution {
	s.mu.Lock()
	defer s.mu.Unlock()
	solution := s.soFar()
	solution.Value, solution.StandardError = s.answer.value, s.answer.standardError
	solution.Constraints = s.verdicts()
	solution.StartValue, solution.StartStandardError = s.start.value, s.start.standardError
	switch {
	case errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded):
	case err != nil:
		solution.Status = study.Failed
	case s.lastGood != nil:
		solution.Status, solution.X = study.Diverged, s.lastGood.x
		solution.Value, solution.StandardError = math.Inf(1), math.NaN()
	case s.stop == string(BudgetTooSmall), s.stop == string(NoReport):
		solution.Status = study.Status(s.stop)
	case s.result.Iterations == 0:
		solution.Status = study.Idle
	case s.stop == string(solver.StopInfeasible) || !problems.Feasible(s.answer.verdicts):
		solution.Status = study.Infeasible
	default:
		solution.Status = study.OK
	}
	solution.Stop = cmp.Or(s.stop, string(solution.Status))
	solution.Warnings, solution.History = s.warnings(solution.Status), s.history()
	if s.dispatcher != nil && solution.Status != study.Failed {
		solution.Failures = s.dispatcher.Failures()
		solution.Warnings = append(solution.Warnings, s.failureWarnings(solution.Failures)...)
	}
	for i, f := range solution.Failures {
		solution.Failures[i].Message = s.job.Target.Secrets.Hide(f.Message)
	}
	return solution
}

// soFar returns the solution of a run that is interrupted now. It needs s.mu.
func (s *solving) soFar() *Solution {
	nan := math.NaN()
	return &Solution{Status: Interrupted, Stop: string(Interrupted), X: s.projected(s.iterates.last),
		Value: nan, StandardError: nan, StartValue: nan, StartStandardError: nan,
		Evals: s.result.Evals, Iterations: s.result.Iterations, Batch: int64(s.result.Batch), Calls: s.countCalls(),
		Seconds: time.Since(s.began[min(s.stage, Optimising)]).Seconds(), Warnings: []string{s.cutShortWarning()}}
}
