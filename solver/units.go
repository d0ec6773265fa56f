package solver

import (
	"cmp"
	"math"

	"github.com/sweep/sweep/internal/kernel"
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
// magnitude, from each other or from 1. A gradient method that chooses its own steps
// then measures their units, unless the problem has a Scale.
func Uneven(start []float64) bool {
	least, most := math.Inf(1), 0.0
	for _, x := range start {
		least, most = min(least, sizeOf(x)), max(most, sizeOf(x))
	}
	return most > evenRatio*least || most > evenSize || least < 1/evenSize
}

// sizeOf returns the size of a coordinate of the start. One that is 0 counts as 1.
func sizeOf(x float64) float64 { return cmp.Or(math.Abs(x), 1) }

// findUnits returns the problem's Scale or, failing that, measured units or ones.
func (r *run) findUnits() ([]float64, error) {
	p := r.problem
	dataSet := p.MaxBatch > 0 || p.Rows > 0 // a small weight is no sign of a small unit
	switch {
	case p.Scale != nil:
		return p.Scale, nil
	case r.settings.Step == "constant", dataSet, p.Independent, !Uneven(r.X):
		// A constant step was chosen for x as it is, and independent noise would hide the curvature.
		return kernel.Filled(len(r.X), 1), nil
	}
	return measureUnits(r.oracle, r.X, r.Batch)
}

// measureUnits returns units in which F bends about equally along every coordinate.
// Each lies between 1 and the size of the coordinate. The sizes alone will not do:
// a start of 10⁻⁶ may be in small units, or only stand in for 0.
func measureUnits(o *Oracle, x []float64, batch int) ([]float64, error) {
	const (
		probeShare = 0.3   // of a coordinate's size, so that the probes keep its sign
		rounding   = 1e-13 // a bend below this share of F may be nothing else
	)
	var s stencil
	s.reset(x)
	sizes, offsets := make([]float64, len(x)), make([][2]float64, len(x))
	for i, v := range x {
		sizes[i] = sizeOf(v)
		offsets[i] = s.addPair(o, i, probeShare*sizes[i])
	}
	a, err := o.evaluate(&s.Points, Request{Batch: -1, To: batch}) // the iterations' batches count up from 0
	if err != nil {
		return nil, err
	}
	// gain is twice the most that a parabola along one coordinate promises.
	gain, curvatures := 0.0, make([]float64, len(x))
	for i, size := range sizes {
		slope, curvature := parabola(offsets[i], [2]float64(a.Differences[2*i:]))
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
