// Package solve does one job for its answer. It stores nothing: a journal and workers
// lie under the method's oracle, and a Recorder scores only the answer and the start.
package solve

import (
	"context"
	"errors"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/solver"
	"github.com/sweep/sweep/sweep/internal/execute"
	"github.com/sweep/sweep/sweep/internal/grid"
)

// Traced does one run of the first configuration of a grid, and keeps its last
// iterate. The bits are those that tuning would store, with the whole trace.
func Traced(ctx context.Context, g *grid.Grid, seed int64, log execute.Log) (study.Run, error) {
	j, err := firstJob(g, seed)
	if err != nil {
		return study.Run{}, err
	}
	if _, err := j.Target.Load(ctx, study.Facts{}, log); err != nil {
		return study.Run{}, err
	}
	j.KeepX = true
	return runAlone(ctx, j)
}

// firstJob returns the job of a grid's first configuration, if it can run.
func firstJob(g *grid.Grid, seed int64) (execute.Job, error) {
	p := &g.Study.Problems[0]
	s := &p.Series[0]
	if s.Sampled() {
		return execute.Job{}, usage.Errorf("the configurations of grid %s come from its search, so it has no first one", g.Study.Name)
	}
	j := execute.Job{Target: g.Target(p, s), Params: s.Params(0), Seed: seed}
	_, err := execute.CapacityFor([]execute.Job{j}, 1, false, nil)
	return j, err
}

// runAlone does a job outside a pool. A failed run is an error.
func runAlone(ctx context.Context, j execute.Job) (study.Run, error) {
	w := execute.NewWorker(ctx)
	defer w.Close()
	run, err := w.Run(ctx, j)
	if err == nil && run.Status == study.Failed {
		err = errors.New(run.Error)
	}
	return run, err
}

// Options say how Solve runs. Only Seed changes the answer.
type Options struct {
	Seed int64
	// Workers is the number of processes of a simulator, or of goroutines for a Go
	// function, that share each request. The default is 1.
	Workers int
	// Journal names a file that keeps every evaluation. A later call replays them.
	Journal string
	// OnChange says what becomes of the journal if the simulator's files have changed.
	OnChange grid.OnChange

	// Log, if set, is given notes.
	Log func(string)
	// Progress, if set, is called several times a second, from another goroutine.
	Progress func(Progress)
	// Iterate, if set, is given each iterate, with the mean of the first values that
	// the method drew on its way there, or NaN. X is valid during the call only.
	Iterate func(r solver.Result, mean float64)
	// Prints, if set, is given each line that a simulator or a user's method prints.
	// It is called from several goroutines at once.
	Prints func(line string)
}

// A Solution is what one run found. Values have the problem's own sign, and are
// NaN where they are not known.
type Solution struct {
	// Status is OK, Diverged, Failed or one of those below.
	Status study.Status
	Stop   string // why the method ended
	// X is the method's last answer. If the run diverged, it is an earlier iterate
	// that is no worse than the start, and Value is +Inf. Where a simulator has
	// variables, Grid.Problem(name).Variables.At(X) gives their values.
	X []float64

	// A standard error is 0 where scores are exact.
	Value, StandardError           float64
	StartValue, StartStandardError float64

	Evals, Iterations, Batch int64
	Seconds                  float64
	Calls                    Calls
	// Constraints tells how X stands to each, once it is scored.
	Constraints []problems.Verdict
	// History holds the points that the method asked for, or evenly spaced ones of a long run.
	History []Visit
	// Failures holds the calls in which a simulator crashed or hung.
	Failures []problems.Failure
	// Warnings say why X may be of no use, and what to try.
	Warnings []string
}

// The statuses that only a Solution has.
const (
	Interrupted    study.Status = "interrupted"
	BudgetTooSmall study.Status = study.Status(solver.StopBudgetTooSmall)
	NoReport       study.Status = execute.StopNoReport
)

// Calls count how often a simulator or a Go function was asked for one point on one
// seed. They are 0 for a built-in problem without a journal.
type Calls struct {
	Total   int64 `json:"total"`
	Method  int64 `json:"method"`
	Scoring int64 `json:"scoring"`
	Checks  int64 `json:"checks"`
	// Replayed tells how many of Total came from the journal.
	Replayed int64 `json:"replayed"`
}

// Solve runs the first configuration of a grid, and scores only the answer and the start.
// Beside an error, which may be that of ctx, it returns the best that it had found, or nil
// if the run had not begun.
func Solve(ctx context.Context, g *grid.Grid, o Options) (*Solution, error) {
	j, err := firstJob(g, o.Seed)
	if err != nil {
		return nil, err
	}
	p := g.Problem(j.Target.Problem.Name)
	if p == nil {
		return nil, usage.Errorf("grid %s sweeps a program, which has no problem to solve", g.Study.Name)
	}
	if o.Prints != nil {
		ctx = child.WithEcho(ctx, o.Prints)
	}
	s := newSolving(j, p, o)
	if err := s.dispatch(ctx, g); err != nil {
		return nil, err
	}
	stopReporting := s.reportProgress()
	defer stopReporting()
	if err := s.open(ctx); err != nil {
		if ctx.Err() == nil || p.X0 == nil {
			return nil, errors.Join(err, s.close())
		}
		s.Observe(solver.Result{X: p.X0})
		solution := s.conclude(ctx.Err())
		return solution, errors.Join(ctx.Err(), s.close())
	}
	err = s.run(ctx)
	if err == nil {
		err = s.score()
	}
	solution := s.conclude(err)
	return solution, errors.Join(err, s.close())
}
