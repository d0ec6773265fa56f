// Package cma holds CMA-ES. A strategy is the normal distribution and its update, as
// published. An Evolution runs one on a problem, with its bounds and its noise.
package cma

import (
	"math"

	"github.com/sweep/sweep/internal/exact"
	"github.com/sweep/sweep/solver/internal/core"
)

// Methods are those of this family.
var Methods = []core.Method{cmaES}

// cmaES is Hansen's evolution strategy. Each generation is ranked on a new batch,
// which grows while noise hides the ranking. Its answer is the distribution's mean.
var cmaES = core.Builtin{
	Declared: core.Spec{Name: "cma-es", Version: "3", Axes: []core.Axis{core.SpreadAxis, populationAxis, batchAxis},
		Shape: func(p core.Params, d int) core.Shape {
			points := Population(d, core.Number(p, populationAxis))
			return core.Shape{Points: points, Vectors: Vectors(d, points)}
		}},
	Minimize: evolve,
}

var (
	// populationAxis multiplies the usual number of points in a generation.
	populationAxis = core.Axis{Name: "population_factor", Default: "1", Least: 1}
	batchAxis      = core.BatchAxis("1")
)

// FullCovariance is the largest d at which the covariance is more than a diagonal.
const FullCovariance = 200

// Vectors returns the memory of an Evolution, in vectors of d numbers.
func Vectors(d, points int) float64 {
	if d <= FullCovariance {
		return float64(6*points + 16 + 2*d)
	}
	return float64(6*points + 16)
}

// Population returns a multiple of λ = 4 + ⌊3 ln d⌋, which is the tutorial's equation (48).
func Population(d int, factor float64) int {
	const most = 1 << 20
	return int(min(factor*math.Floor(4+float64(3*exact.Log(float64(d)))), most))
}

func evolve(driver *core.Driver, p core.Params) error {
	d, steps := len(driver.X0), driver.FirstSteps(core.Number(p, core.SpreadAxis))
	e := NewEvolution(driver, driver.X0, steps, Population(d, core.Number(p, populationAxis)), d <= FullCovariance)
	e.Plan(core.Number(p, batchAxis), driver.Budget)
	for k := int64(0); !e.Converged(); k++ {
		if err := e.Generation(k); err != nil {
			return err
		}
		if err := driver.Report(e.Answer(), 0); err != nil {
			return err
		}
	}
	return nil
}
