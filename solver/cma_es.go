package solver

import (
	"context"
	"math"

	"github.com/sweep/sweep/internal/exact"
)

// cmaES is Hansen's evolution strategy. Each generation is ranked on a new batch,
// which grows while noise hides the ranking. Its answer is the distribution's mean.
type cmaES struct{}

var (
	// populationAxis multiplies the usual 4 + ⌊3 ln d⌋ points of a generation.
	populationAxis = Axis{Name: "population_factor", Default: "1", Least: 1}
	cmaBatchAxis   = batchAxis("1")
)

// fullCovariance is the largest d at which the covariance is more than a diagonal.
const fullCovariance = 200

func init() { Register(cmaES{}) }

func (cmaES) Spec() Spec {
	return Spec{Name: "cma-es", Version: "2", Axes: []Axis{spreadAxis, populationAxis, cmaBatchAxis},
		Shape: func(p Params, d int) Shape {
			points := population(d, p.numberOr(populationAxis))
			return Shape{Points: points, Vectors: evolutionVectors(d, points)}
		}}
}

// evolutionVectors is the memory of an evolution, in vectors of d numbers.
func evolutionVectors(d, points int) float64 {
	if d <= fullCovariance {
		return float64(6*points + 16 + 2*d)
	}
	return float64(6*points + 16)
}

func population(d int, factor float64) int {
	return int(min(factor*math.Floor(4+float64(3*exact.Log(float64(d)))), 1<<20))
}

func (cmaES) Run(_ context.Context, o *Oracle, p Params) error {
	d := len(o.X0)
	e := newEvolution(o, o.X0, o.firstSteps(p.numberOr(spreadAxis)), population(d, p.numberOr(populationAxis)), d <= fullCovariance)
	e.plan(p.numberOr(cmaBatchAxis), o.Budget)
	for k := int64(0); !e.converged(); k++ {
		if err := e.generation(k); err != nil {
			return err
		}
		if err := o.Report(e.answer(e.mean), 0); err != nil {
			return err
		}
	}
	return nil
}
