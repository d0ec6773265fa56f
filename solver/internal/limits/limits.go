// Package limits lets methods heed limits on the means of further outputs. All of them end
// with one stage, which aims inside the limits and checks its answer on fresh samples.
package limits

import (
	"github.com/sweep/sweep/internal/random"
	"github.com/sweep/sweep/solver/internal/core"
)

// ByModels returns a method that, where a problem has limits, fits a model to each output.
func ByModels(m core.Builtin) core.Builtin {
	return taking(m, func(d *core.Driver, _ core.Params) error {
		const spread = 0.3 // of each coordinate's scale
		return newSearch(d, d.X0, spread).run()
	})
}

// ByLagrangian returns a method that, where a problem has limits, runs on an augmented
// Lagrangian. Models about its answer then move that inside the limits.
func ByLagrangian(m core.Builtin) core.Builtin {
	return taking(m, func(d *core.Driver, p core.Params) error {
		const spread = 0.05
		x, err := minimizeLagrangian(d, func(inner *core.Driver) error { return m.Minimize(inner, p) })
		if err != nil {
			return err
		}
		return newSearch(d, x, spread).run()
	})
}

func taking(m core.Builtin, withLimits func(*core.Driver, core.Params) error) core.Builtin {
	without := m.Minimize
	m.Declared.TakesLimits = true
	m.Minimize = func(d *core.Driver, p core.Params) error {
		if d.Limits == 0 {
			return without(d, p)
		}
		return withLimits(d, p)
	}
	return m
}

// outputs returns, for each sample and then each point, the value and the excess over each limit.
func outputs(d *core.Driver, points []float64, batch int64, samples int) ([]float64, error) {
	if err := d.Objective.SetPoints(&core.Points{Dim: len(d.X), Dense: points}); err != nil {
		return nil, err
	}
	out := make([]float64, samples*len(points)/len(d.X)*(1+d.Limits))
	// The batches of a method that runs before have numbers from 0 up.
	return out, d.Values(core.Samples{Stream: random.Stream(d.Seed, random.Samples, -1-batch), To: samples, Outputs: true}, out)
}
