package gradient

import (
	"github.com/sweep/sweep/internal/exact"
	"github.com/sweep/sweep/internal/random"
	"github.com/sweep/sweep/solver/internal/core"
)

// signs are SPSA's directions: every coordinate is ±1, so it is its own inverse.
var signs = directionKind{usualCount: 1, draw: func(d *directions, stream uint64) {
	var word uint64
	for i := range d.u {
		if i%64 == 0 {
			word = random.Word(stream, uint64(i/64))
		}
		d.u[i] = float64(2*int(word>>(i%64)&1) - 1)
	}
}}

// spsa follows Spall's gain sequences ("Implementation of the simultaneous
// perturbation algorithm for stochastic optimization", 1998):
//
//	aₖ = a/(k + 1 + A)^0.602,  cₖ = c/(k + 1)^0.101,
//
// with A a tenth of the iterations. The axis alpha is a₀, and nu is c.
type spsa struct {
	*run
	stability float64 // A
}

// These are the values that Spall advises.
const (
	stepDecay, radiusDecay = 0.602, 0.101
	iterationsPerStability = 10
)

// spsaBatchAxis gives Spall's two evaluations an iteration by default.
var spsaBatchAxis = core.BatchAxis("1")

var spsaMethod = scheme{
	batch:      int(core.Usual(spsaBatchAxis)),
	directions: &signs,
	stepper:    newSPSA,
	fixed:      core.Params{"difference": central, "sampling": "fixed", "step": constant},
}.method(core.Spec{Name: "spsa", Version: "2", Axes: []core.Axis{
	{Name: "N", Role: "group", Grid: []string{"1"}, Alone: "1", Whole: true}, radiusAxis, stepSizeAxis, spsaBatchAxis,
}})

func newSPSA(r *run) stepper {
	iterations := r.Budget / int64(r.estimator.points.Len()) / int64(r.Batch)
	return spsa{r, float64(iterations) / iterationsPerStability}
}

func (spsa) reserve() int { return 0 }

func (s spsa) step() error {
	k := float64(s.Iterations)
	s.move(s.X, s.settings.alpha*decay((k+1+s.stability)/(1+s.stability), stepDecay), s.estimator.g)
	s.estimator.nu = s.settings.nu * decay(k+2, radiusDecay)
	return nil
}

// decay returns x to the power −exponent.
func decay(x, exponent float64) float64 { return exact.Exp(-exponent * exact.Log(x)) }
