package problems_test

import (
	"context"
	"fmt"
	"log"

	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/solver"
)

func Example() {
	ctx := context.Background()
	p, err := problems.Builtin("rosenbrock-abs-1e-3", problems.Options{})
	if err == nil {
		err = p.Load(ctx, nil)
	}
	if err != nil {
		log.Fatal(err)
	}
	result, err := solver.Minimize(ctx, p.Open(ctx).Problem, solver.Settings{Budget: p.Budget})
	fmt.Printf("F(x0) = %.1f, x = %.2f, %v\n", p.F0, result.X, err)
	// Output: F(x0) = 24.2, x = [1.00 1.00], <nil>
}
