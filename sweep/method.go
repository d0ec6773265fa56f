package sweep

import (
	"github.com/sweep/sweep/solver"
	"github.com/sweep/sweep/sweep/internal/execute"
)

type (
	// A Method is an optimiser written in Go, with a Version and a Run. It joins a study
	// through Env.Methods, and every key under its name in the grid is an axis. A method
	// whose axes have defaults, roles or checks is a solver.Method instead.
	Method = execute.Method
	// A ResidualMethod is a Method that says by NeedsResiduals whether it asks for them.
	ResidualMethod = execute.ResidualMethod
	// A ConstrainedMethod is a Method that says by HandlesConstraints whether it heeds them.
	ConstrainedMethod = execute.ConstrainedMethod
	// A Trial is one run as its method sees it. The method calls its Evaluate and Report.
	Trial = execute.Trial
	// A Request asks for the means of f at some points, over some samples of a batch.
	Request = solver.Request
	// An Answer holds what a Request asked for. It is valid until the next request.
	Answer = solver.Answer
)

// ErrDone says that a run is over: the request does not fit in the budget, or
// the iterate is not finite. A Method may return it.
var ErrDone = solver.ErrDone
