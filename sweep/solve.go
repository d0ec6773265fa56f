package sweep

import (
	"context"

	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/solve"
)

type (
	// SolveOptions say how SolveWith runs. Only Seed changes the answer.
	SolveOptions = solve.Options
	// SolveProgress tells how far SolveWith has come.
	SolveProgress = solve.Progress
	// A Solution is what one run found.
	Solution = solve.Solution
)

// The statuses that only a Solution has.
const (
	Interrupted    = solve.Interrupted
	BudgetTooSmall = solve.BudgetTooSmall
	NoReport       = solve.NoReport
)

// Solve does one run of the first configuration of a grid, and keeps its last
// iterate. It stores nothing. The bits are those that Tune would store, with the
// whole trace. SolveWith costs less where only the answer matters.
func Solve(ctx context.Context, g *Grid, seed int64, o Options) (store.Run, error) {
	return solve.Traced(ctx, g, seed, o.Log)
}

// SolveWith runs the first configuration of a grid, and scores only the answer and the start.
// For a user's simulator or function the budget covers every call, those included. Beside an
// error, which may be that of ctx, it returns the best that it had found, or nil if the run had not begun.
func SolveWith(ctx context.Context, g *Grid, o SolveOptions) (*Solution, error) {
	return solve.Solve(ctx, g, o)
}
