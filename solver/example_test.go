package solver_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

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

// compass steps along one coordinate after another, and halves its step when none gains.
type compass struct{}

func (compass) Spec() solver.Spec {
	return solver.Spec{Name: "compass", Version: "1", Axes: []solver.Axis{{Name: "length", Role: "step", Default: "1"}}}
}

func (compass) Run(_ context.Context, o *solver.Oracle, p solver.Params) error {
	x := o.X0
	for length, batch := p.Number("length"), int64(0); ; batch++ {
		moved := false
		for k := range 2 * len(x) {
			trial := slices.Clone(x)
			trial[k/2] += length * float64(1-k%2*2)
			o.Domain().Project(trial)
			answer, err := o.Evaluate(solver.Request{Points: slices.Concat(x, trial), Batch: batch, To: o.Batch0})
			if err != nil {
				return err
			}
			if answer.Differences[0] < 0 {
				x, moved = trial, true
			}
		}
		if !moved {
			length /= 2
		}
		if err := o.Report(x, 0); err != nil {
			return err
		}
	}
}

// With solver.Register(compass{}) in an init function, grids and commands would know it by its name.
func ExampleMethod() {
	f := func(x []float64, _ uint64) float64 { return (x[0]-2.5)*(x[0]-2.5) + (x[1]+1)*(x[1]+1) }
	problem := solver.Problem{Objective: solver.Sampled(f), X0: []float64{0, 3}, Lower: []float64{0, 0}}
	result, err := solver.Run(context.Background(), compass{}, problem, solver.Params{"length": 1.0}, solver.RunOptions{Budget: 500})
	fmt.Println(result.X, err)
	// Output: [2.5 0] <nil>
}
