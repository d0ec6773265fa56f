// Package excerpts holds the Go code that the manual shows, so that it is compiled.
package excerpts

import (
	"context"
	"fmt"
	"testing"

	"github.com/sweep/sweep/sweep"
	"github.com/sweep/sweep/sweep/sweeptest"
)

// Trial lets Method read as it does in the package sweep.
type Trial = sweep.Trial

// Method is sweep.Method.
type Method interface {
	Version() string // change it with the method's results
	Run(ctx context.Context, t *Trial) error
}

var (
	_ sweep.Method = Method(nil)
	_ Method       = sweep.Method(nil)
)

// Solve does one run of a grid's first configuration.
func Solve(ctx context.Context, grid *sweep.Grid) error {
	solution, err := sweep.SolveWith(ctx, grid, sweep.SolveOptions{Seed: 1, Workers: 8, Journal: "plant.journal"})
	if solution != nil { // beside an error, it holds the best x so far
		fmt.Println(solution.Status, solution.X, solution.Value, solution.Warnings)
	}
	return err
}

// Minimize minimises a function in one call.
func Minimize(ctx context.Context, f func(x []float64, seed uint64) float64) (*sweep.Solution, error) {
	solution, err := sweep.Minimize(ctx, f, []float64{1, 2}, sweep.MinimizeOptions{Budget: 300, Workers: 4})
	return solution, err
}

// TestSearch tests the method of the guide.
func TestSearch(t *testing.T) {
	sweeptest.Conform(t, sweep.Env{}, "search: {command: [python3, search.py], radius: 0.1, samples: 8}")
}
