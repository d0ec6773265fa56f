package problems_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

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

func ExampleFromFunc() {
	p, err := problems.FromFunc(problems.Func{Name: "dice", Version: "1", X0: []float64{0}, ScoreSamples: 10000,
		Sample: func(x []float64, seed uint64) float64 {
			miss := x[0] - float64(1+rand.New(rand.NewPCG(seed, 0)).IntN(6))
			return miss * miss
		}}, problems.Options{})
	if err == nil {
		err = p.Load(context.Background(), nil)
	}
	fmt.Printf("F(0) is about %.0f, %v\n", p.F0, err) // the mean square of a die is 91/6
	// Output: F(0) is about 15, <nil>
}
