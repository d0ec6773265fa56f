package gradient

import (
	"math"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/solver/internal/core"
)

// A gradient method works on x divided by a unit for each coordinate: its probes lie
// ν units away, its gradient is the slope for each unit, and its steps are in units.

const (
	// evenRatio is the most by which the sizes of a start's coordinates may differ
	// without a sign of different units. It squares to a condition number of 10⁶.
	evenRatio = 1e3
	// evenSize is the most by which they may differ from 1. Within it, the default ν is
	// a thousand times smaller than x, and about as much larger than its last digit.
	evenSize = 1e5
)

// Uneven reports whether the sizes of a start's coordinates differ by orders of
// magnitude, from each other or from 1.
func Uneven(start []float64) bool {
	least, most := math.Inf(1), 0.0
	for _, x := range start {
		least, most = min(least, core.SizeOf(x)), max(most, core.SizeOf(x))
	}
	return most > evenRatio*least || most > evenSize || least < 1/evenSize
}

// A multiple holds the units times a factor, which seldom changes.
type multiple struct {
	factor float64
	values []float64
}

func (m *multiple) of(units []float64, factor float64) kernel.View {
	if m.values == nil || factor != m.factor {
		m.factor, m.values = factor, kernel.Grow(m.values, len(units))
		for i, unit := range units {
			m.values[i] = factor * unit
		}
	}
	return kernel.Row(m.values)
}

// findUnits returns the problem's Scale or, failing that, measured units or ones.
func (r *run) findUnits() ([]float64, error) {
	dataSet := r.MaxBatch > 0 || r.Rows > 0 // a small weight is no sign of a small unit
	switch {
	case r.Scale != nil:
		return r.Scale, nil
	case r.settings.step == constant, dataSet, r.Independent, r.Domain.Cut(), !Uneven(r.X):
		// A constant step was chosen for x as it is, and independent noise would hide the curvature.
		// A projection must measure in the units of the step.
		return kernel.Filled(len(r.X), 1), nil
	}
	return measureUnits(r.Driver, r.X, r.Batch)
}

// measureUnits returns units in which F bends about equally along every coordinate.
// Each lies between 1 and the size of the coordinate. The sizes alone will not do:
// a start of 10⁻⁶ may be in small units, or only stand in for 0.
func measureUnits(driver *core.Driver, x []float64, batch int) ([]float64, error) {
	const (
		probeShare = 0.3   // of a coordinate's size, so that the probes keep its sign
		rounding   = 1e-13 // a bend below this share of F may be nothing else
	)
	var s core.Stencil
	s.Reset(x)
	sizes, offsets := make([]float64, len(x)), make([][2]float64, len(x))
	for i, v := range x {
		sizes[i] = core.SizeOf(v)
		offsets[i] = s.AddPair(driver.Domain, i, probeShare*sizes[i])
	}
	a, err := driver.EvaluatePoints(&s.Points, core.Request{Batch: -1, To: batch}) // the iterations' batches count up from 0
	if err != nil {
		return nil, err
	}
	// gain is twice the most that a parabola along one coordinate promises.
	gain, curvatures := 0.0, make([]float64, len(x))
	for i, size := range sizes {
		slope, curvature := core.Parabola(offsets[i], [2]float64(a.Differences[2*i:]))
		if curvature = math.Abs(curvature); curvature*size*size > rounding*math.Abs(a.Means[0])/(probeShare*probeShare) {
			curvatures[i], gain = curvature, max(gain, slope*slope/curvature)
		}
	}
	units := make([]float64, len(x))
	for i, curvature := range curvatures {
		units[i] = max(sizes[i], 1)
		if curvature > 0 {
			units[i] = min(max(math.Sqrt(gain/curvature), min(sizes[i], 1)), units[i])
		}
	}
	return units, nil
}
