package solver

import (
	"github.com/sweep/sweep/internal/exact"
	"github.com/sweep/sweep/internal/random"
)

// signs are SPSA's directions: every coordinate is ±1, so it is its own inverse.
var signs = directionKind{draw: func(d *directions, stream uint64) {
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
// with A a tenth of the iterations. Alpha is a₀ and Nu is c.
type spsa struct {
	*run
	stability float64 // A
}

func init() {
	directions := directionsAxis("1")
	directions.Alone = "1"
	Register(&gradientMethod{"spsa", "1", &signs, newSPSA, []Axis{directions, radiusAxis, stepSizeAxis, firstBatchAxis}})
}

func newSPSA(r *run) stepper {
	iterations := r.settings.Budget / int64(r.estimator.points.Len()) / int64(r.Batch)
	return spsa{r, float64(iterations) / 10}
}

func (spsa) reserve() int { return 0 }

func (s spsa) step() error {
	k := float64(s.Iterations)
	s.move(s.X, s.settings.Alpha*decay((k+1+s.stability)/(1+s.stability), 0.602), s.estimator.g)
	s.estimator.nu = s.settings.Nu * decay(k+2, 0.101)
	return nil
}

// decay returns x to the power −exponent.
func decay(x, exponent float64) float64 { return exact.Exp(-exponent * exact.Log(x)) }
