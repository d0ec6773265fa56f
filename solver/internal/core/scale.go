package core

import (
	"cmp"
	"math"
)

// FirstSteps returns a share of each coordinate's scale. That is the problem's
// Scale, or the width between its bounds, or the size of its start, or 1. A
// coordinate of whole numbers gets at least 1, and one that its bounds fix gets 0.
func (d *Driver) FirstSteps(share float64) []float64 {
	steps := make([]float64, len(d.X0))
	for i, x := range d.X0 {
		scale := d.Domain.Width(i)
		if d.Scale != nil {
			scale = min(scale, d.Scale[i])
		} else if math.IsInf(scale, 1) {
			scale = SizeOf(x)
		}
		steps[i] = share * scale
		if steps[i] > 0 && d.Domain.Whole(i) {
			steps[i] = max(steps[i], 1)
		}
	}
	return steps
}

// SizeOf returns the size of a coordinate of the start. One that is 0 counts as 1.
func SizeOf(x float64) float64 { return cmp.Or(math.Abs(x), 1) }

// Reach returns how far from its start a method may look along a coordinate, with no
// sign that values improve there: a simulator may not bear values far beyond its usual
// ones. That is 100 times the problem's Scale. Without one, it is the width between
// two bounds, or else 100 times the size of the start, and at least 100.
func (d *Driver) Reach(i int) float64 {
	const scales = 100
	if d.Scale != nil {
		return scales * d.Scale[i]
	}
	if width := d.Domain.Width(i); !math.IsInf(width, 1) {
		return width
	}
	return scales * max(math.Abs(d.X0[i]), 1)
}
