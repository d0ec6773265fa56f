package cma

import (
	"math"
	"testing"

	"github.com/sweep/sweep/solver/internal/core"
)

// A distribution about a bound, and far wider than the margin, has its good points near the minimum.
func TestTheCentreOfAWideEvolutionIsAmongItsGoodPoints(t *testing.T) {
	f := func(x []float64, _ uint64) float64 { return (x[0] - 3) * (x[0] - 3) }
	driver, err := core.NewDriver(t.Context(), core.Problem{Objective: core.Sampled(f), X0: []float64{0}, Lower: []float64{0}}, core.RunOptions{Budget: 1000, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	e := NewEvolution(driver, driver.X0, []float64{4}, 200, true)
	e.Plan(1, driver.Budget)
	if err := e.Generation(0); err != nil {
		t.Fatal(err)
	}
	if x := e.Centre(); math.Abs(x[0]-3) > 0.5 {
		t.Errorf("the centre is %v, and the minimum is at 3", x)
	}
}
