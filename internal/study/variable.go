package study

import (
	"math"
	"slices"
)

// A Variable is a named input of a simulator. A method sees it as one coordinate:
// the value itself, its logarithm or logit on such a range, or its place in a list.
type Variable struct {
	Axis
	Whole bool // its Range holds whole numbers alone
	Start Value
}

// Bounds returns those of its coordinate.
func (v *Variable) Bounds() (lower, upper float64) {
	if v.Range == nil {
		return 0, float64(len(v.Values) - 1)
	}
	return v.Coordinate(Value{Num: v.Range.Low}), v.Coordinate(Value{Num: v.Range.High})
}

// Discrete reports whether its coordinate takes whole numbers alone.
func (v *Variable) Discrete() bool { return v.Range == nil || v.Whole && !v.Range.Log }

// Coordinate returns the one that stands for a value.
func (v *Variable) Coordinate(value Value) float64 {
	if v.Range == nil {
		return float64(slices.Index(v.Values, value))
	}
	return v.Range.scaled(value.Num)
}

// At returns the value that a coordinate stands for.
func (v *Variable) At(x float64) Value {
	lower, upper := v.Bounds()
	x = min(max(x, lower), upper)
	if v.Range == nil {
		return v.Values[int(math.Round(x))]
	}
	x = v.unscaled(x)
	if v.Whole {
		x = math.Round(x) + 0 // -0 becomes 0
	}
	return Value{Num: x}
}

// unscaled gives the ends and the start as they were written, which exp(log(x)) may not.
func (v *Variable) unscaled(x float64) float64 {
	for _, written := range []float64{v.Range.Low, v.Range.High, v.Start.Num} {
		if x == v.Range.scaled(written) {
			return written
		}
	}
	return v.Range.unscaled(x)
}

// Variables are all those of a simulator, in the order of its coordinates.
type Variables []Variable

// At returns the values at a point.
func (vs Variables) At(x []float64) Params {
	params := make(Params, len(vs))
	for i := range vs {
		params[i] = Param{vs[i].Name, vs[i].At(x[i])}
	}
	return params
}

// Numbers returns a copy of some points, which lie end to end, with the value of each
// range in place of its coordinate. That of a list stays a place.
func (vs Variables) Numbers(points []float64) []float64 {
	numbers := slices.Clone(points)
	for i := 0; len(vs) > 0 && i < len(points); i++ {
		if v := &vs[i%len(vs)]; v.Range != nil {
			numbers[i] = v.At(points[i]).Num
		}
	}
	return numbers
}
