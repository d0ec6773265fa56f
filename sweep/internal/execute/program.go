package execute

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/internal/constraint"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
)

// ProgramVersion goes up with any change to how arguments are written or lines read.
const ProgramVersion = "2"

// DefaultMetric is the key under which a program prints its value.
const DefaultMetric = "value"

// A Scoring says how a program's output becomes its result.
type Scoring struct {
	Metric string // the key to read
	Best   bool   // the best value counts, and not the last
	Goal   study.Goal
	// Limits are on the other numbers of the last line.
	Limits []constraint.Constraint
}

// A Program is the Executor that starts a user's program for each run.
type Program struct {
	Command  child.Command  // but for its arguments and variables
	Template *study.Program // gives those, with their secrets
	Scoring  Scoring
	// Find fails if the program is missing. It is nil where a parameter names the program.
	Find func() error
}

// Execute starts the program and follows its output.
func (p *Program) Execute(ctx context.Context, w *Worker, j Job) (study.Run, error) {
	log := ""
	if j.KeepLog {
		log = j.Target.Study.LogPath(j.Target.Series, j.Params, j.Seed)
	}
	return p.run(ctx, j, w.place, log)
}

func (p *Program) run(ctx context.Context, j Job, place study.Place, log string) (study.Run, error) {
	c := p.Command
	c.Args, c.Env = p.Template.Command(j.Params, j.Seed, place)
	if c.Log = log; len(c.Args) == 0 {
		return study.Run{}, errors.New("no argument of the program has a value")
	}
	process, err := child.Run(ctx, c)
	if err != nil {
		return study.Run{}, err
	}
	run, err := readRun(process, p.Scoring, j.Cutoff)
	process.Close()
	return run, errors.Join(err, process.LogError())
}

// seedsOfPrograms is how many seeds a plain executable can be given. They fit in a C int.
const seedsOfPrograms = 1 << 31

// Caller returns the program as the Call of a problems.Simulator. Without variables, the
// coordinates fill its placeholders in order.
func (p *Program) Caller(variables study.Variables, constraints []constraint.Constraint) func(context.Context, []float64, uint64, int) ([]float64, error) {
	return func(ctx context.Context, x []float64, seed uint64, worker int) ([]float64, error) {
		params := variables.At(x)
		for i := len(params); i < len(x); i++ {
			params = append(params, study.Param{Name: p.Template.Params[i], Value: study.Value{Num: x[i]}})
		}
		run, err := p.run(ctx, Job{Params: params, Seed: int64(seed % seedsOfPrograms)}, study.Place{Worker: worker}, "")
		if run.Status != study.OK {
			return slices.Repeat([]float64{math.NaN()}, 1+len(constraints)), err
		}
		outputs := []float64{run.Value}
		for _, c := range constraints {
			if value, printed := p.Scoring.output(run, c.Output); printed {
				outputs = append(outputs, value)
			} else if c.Output != "" {
				return nil, usage.Errorf("a constraint names %s, which is no variable, and no number on the last line of `%s`", c.Output, p.Command)
			}
		}
		return outputs, err
	}
}

// Check looks for the program.
func (p *Program) Check() error {
	if p.Find == nil {
		return nil
	}
	return p.Find()
}

// Load has nothing to do, since a program has no start and no known optimum.
func (*Program) Load(context.Context, study.Facts) (study.Facts, error) { return study.Facts{}, nil }

// Sketch has nothing to do either.
func (*Program) Sketch(context.Context) error { return nil }

// Demand is the same for all runs, since the grid tells nothing of it.
func (*Program) Demand(Job) Demand { return Demand{Seconds: 1, Disk: 800} }

// Traits says that copies may clash.
func (*Program) Traits() Traits { return Traits{MayClash: true} }

// MayBeCut trusts a run that took as many steps as any before it.
func (*Program) MayBeCut(run *study.Run, longest int64) bool {
	return longest < 2 || run.Evals < longest
}
