package sweep_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"testing"

	"github.com/sweep/sweep/sweep"
)

func ExampleMinimize() {
	f := func(x []float64, _ uint64) float64 { return (x[0]-3)*(x[0]-3) + (x[1]+1)*(x[1]+1) }
	solution, err := sweep.Minimize(context.Background(), f, []float64{1, 2}, sweep.MinimizeOptions{Budget: 500, Lower: []float64{0}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f %.2f\n", solution.X, solution.Value)
	// Output: [3.00 0.00] 1.00
}

func TestMinimizeFailsWithoutAUsableAnswer(t *testing.T) {
	for name, f := range map[string]func([]float64, uint64) float64{
		"NaN":   func([]float64, uint64) float64 { return math.NaN() },
		"panic": func(x []float64, _ uint64) float64 { return x[7] },
	} {
		if solution, err := sweep.Minimize(t.Context(), f, []float64{1}, sweep.MinimizeOptions{Budget: 100}); err == nil {
			t.Errorf("%s gives %+v and no error", name, solution)
		}
	}
}
