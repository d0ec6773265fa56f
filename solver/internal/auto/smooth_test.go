package auto

import (
	"math"
	"testing"

	"github.com/sweep/sweep/solver/internal/core"
)

func TestAutoTellsJumpsFromKinks(t *testing.T) {
	for name, c := range map[string]struct {
		f      func(v float64) float64
		smooth bool
	}{
		"waves":            {func(v float64) float64 { return math.Sin(20 * v) }, true},
		"kinks":            {func(v float64) float64 { return math.Abs(math.Remainder(v, 0.07)) }, true},
		"stairs":           {func(v float64) float64 { return math.Floor(30 * v) }, false},
		"jumps on a slope": {func(v float64) float64 { return v + 0.01*math.Floor(30*v) }, false},
		"flat":             {func(float64) float64 { return 1 }, false},
	} {
		p := core.Problem{Objective: core.Sampled(func(x []float64, _ uint64) float64 { return c.f(x[0]) }), X0: []float64{0.5}}
		wrong := 0
		for seed := range int64(50) {
			driver, _ := core.NewDriver(t.Context(), p, core.RunOptions{Budget: 1000, Seed: seed})
			a := run{Driver: driver, best: driver.X0, steps: []float64{1}}
			if radius, _, err := a.smoothness(); err != nil || (radius > 0) != c.smooth {
				wrong++
			}
		}
		if wrong > 5 { // a random line may be too short to meet a jump
			t.Errorf("%s: %d of 50 lines gave the wrong answer", name, wrong)
		}
	}
}
