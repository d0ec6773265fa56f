package sweep

import (
	"cmp"
	"context"
	"fmt"
	"strconv"

	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/grid"
)

// MinimizeOptions say how Minimize searches. The zero value serves.
type MinimizeOptions struct {
	// Budget limits the calls of the function. The default is 2000 for each coordinate.
	Budget int64
	// Lower and Upper bound x, with one value for all coordinates or one for each.
	Lower, Upper []float64
	// Seed picks the random numbers. The default is 1.
	Seed int64
	// Workers is how many goroutines call the function. It does not change the answer. The default is 1.
	Workers int
}

// Minimize looks for the x with the lowest mean of f, from the start x0, with the method
// that needs no tuning. f must take all its randomness from seed, and must not keep or
// change x.
//
// It returns an error unless the answer is usable. The solution, if not nil, then holds
// the best x so far. For other methods, residuals or a journal, see problems.FromFunc and SolveWith.
func Minimize(ctx context.Context, f func(x []float64, seed uint64) float64, x0 []float64, o MinimizeOptions) (*Solution, error) {
	const name = "function"
	p, err := problems.FromFunc(problems.Func{Name: name, Version: "unstored", X0: x0, Sample: f}, problems.Options{Lower: o.Lower, Upper: o.Upper})
	if err != nil {
		return nil, err
	}
	single := grid.Single{Problem: name}
	if o.Budget != 0 {
		single.Budget = strconv.FormatInt(o.Budget, 10)
	}
	g, err := single.Resolve(Env{Problems: map[string]*problems.Problem{name: p}})
	if err != nil {
		return nil, err
	}
	solution, err := SolveWith(ctx, g, SolveOptions{Seed: cmp.Or(o.Seed, 1), Workers: o.Workers})
	if err == nil && solution.Status != store.OK {
		err = fmt.Errorf("there is no usable answer: %s", solution.Status)
	}
	return solution, err
}
