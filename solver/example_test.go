package solver_test

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/sweep/sweep/solver"
)

func Example() {
	noisy := func(x []float64, seed uint64) float64 {
		demand := 3 + rand.New(rand.NewPCG(seed, 0)).NormFloat64()
		return (x[0]-demand)*(x[0]-demand) + (x[1]+1)*(x[1]+1)
	}
	problem := solver.Problem{Objective: solver.Sampled(noisy), X0: []float64{0, 0}}
	result, err := solver.Minimize(context.Background(), problem, solver.Settings{Budget: 500_000})
	fmt.Printf("%.1f %v\n", result.X, err)
	// Output: [3.0 -1.0] <nil>
}
