package solver

import (
	"cmp"
	"math"
)

// spreadAxis is the size of a method's first moves, as a share of each coordinate's scale.
var spreadAxis = Axis{Name: "spread", Default: "0.3"}

// numberOr returns the value of an axis, or its default where Run was given none.
func (p Params) numberOr(a Axis) float64 { return cmp.Or(p.Number(a.Name), a.usual()) }

// batchAxis is batch0 for a method that has a default of its own.
func batchAxis(usual string) Axis {
	return Axis{Name: firstBatchAxis.Name, Default: usual, Whole: true}
}

// limits returns the bounds of a coordinate, which may be infinite.
func (o *Oracle) limits(i int) (lower, upper float64) {
	if o.box == nil {
		return math.Inf(-1), math.Inf(1)
	}
	return o.box.lower[i], o.box.upper[i]
}

// firstSteps returns a share of each coordinate's scale. That is the problem's
// Scale, or the width between its bounds, or the size of its start, or 1. An
// integer coordinate gets at least 1, and one that its bounds fix gets 0.
func (o *Oracle) firstSteps(share float64) []float64 {
	steps := make([]float64, len(o.X0))
	for i, x := range o.X0 {
		lower, upper := o.limits(i)
		scale := upper - lower
		if o.Scale != nil {
			scale = min(scale, o.Scale[i])
		} else if math.IsInf(scale, 1) {
			scale = sizeOf(x)
		}
		steps[i] = share * scale
	}
	for _, i := range o.Integer {
		if steps[i] > 0 {
			steps[i] = max(steps[i], 1)
		}
	}
	return steps
}

// reach returns how far from its start a method may look along a coordinate, with no
// sign that values improve there: a simulator may not bear values far beyond its usual
// ones. That is 100 times the problem's Scale. Without one, it is the width between
// two bounds, or else 100 times the size of the start, or 100.
func (o *Oracle) reach(i int) float64 {
	const scales = 100
	if o.Scale != nil {
		return scales * o.Scale[i]
	}
	if lower, upper := o.limits(i); !math.IsInf(upper-lower, 1) {
		return upper - lower
	}
	return scales * max(math.Abs(o.X0[i]), 1)
}

// orWorst turns a value that is not finite into +Inf, which loses every comparison.
func orWorst(value float64) float64 {
	if math.Abs(value) <= math.MaxFloat64 {
		return value
	}
	return math.Inf(1)
}
