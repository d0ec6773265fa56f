package execute

import (
	"context"
	"errors"
	"slices"

	"github.com/sweep/sweep/internal/polytope"
	"github.com/sweep/sweep/internal/study"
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

// A ConstrainedMethod is a Method that may heed a Trial's Linear and Limits. Any other is
// skipped on problems with constraints.
type ConstrainedMethod interface {
	Method
	HandlesConstraints() bool
}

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

	// Each of Linear keeps the sum of A[i]·x[i] from Low to High; points outside are projected.
	Linear []polytope.Row
	// Limits counts the constraints on outputs. A Request may ask for their Excesses, whose
	// means must be at most 0.
	Limits int

	oracle *solver.Oracle
}

// Evals returns the evaluations used so far.
func (t *Trial) Evals() int64 { return t.oracle.Evals() }

var errUndeclaredResiduals = errors.New("a method that asks for residuals must say so, " +
	"with `needs: residuals` beside its command or, in Go, with a NeedsResiduals method")

// Evaluate answers a request, or returns ErrDone if it does not fit in the budget.
func (t *Trial) Evaluate(r solver.Request) (solver.Answer, error) {
	if r.Residuals && t.Residuals == 0 {
		return solver.Answer{}, errUndeclaredResiduals
	}
	return t.oracle.Evaluate(r)
}

// Report makes x the method's answer, until the next report. batch is the size
// of the batch behind it, for the figures, or 0 to take that of the last request.
func (t *Trial) Report(x []float64, batch int) error { return t.oracle.Report(x, batch) }

// A trialMethod lets a user's method in through the solver's door.
type trialMethod struct {
	run       func(context.Context, *Trial) error
	params    study.Params
	residuals bool // it has said that it needs them
}

// Spec admits any problem, since the grid has skipped those that the method cannot take.
func (trialMethod) Spec() solver.Spec { return solver.Spec{TakesLimits: true} }

func (m trialMethod) Run(ctx context.Context, o *solver.Oracle, _ solver.Params) error {
	t := &Trial{X0: o.X0, Lower: o.Lower, Upper: o.Upper, Budget: o.Budget, Seed: o.Seed,
		Batch0: o.Batch0, MaxBatch: o.MaxBatch, Params: slices.Clone(m.params), Scale: o.Scale, Integer: o.Integer,
		Linear: o.Linear, Limits: o.Limits, oracle: o}
	if m.residuals {
		t.Residuals = o.Residuals
	}
	return m.run(ctx, t)
}
