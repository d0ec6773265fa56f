package study

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/random"
)

// A Space maps the unit cube onto the configurations of a series. It has a
// coordinate for each axis that varies. An axis with a list gives each of its
// values an equal share of its coordinate.
type Space struct {
	series *Series
	varied []int // the axes, by coordinate
}

// NewSpace returns the space of a series.
func NewSpace(s *Series) *Space {
	sp := &Space{series: s}
	for i, a := range s.Axes {
		if a.Range != nil || len(a.Values) > 1 {
			sp.varied = append(sp.varied, i)
		}
	}
	return sp
}

// Dim returns the number of coordinates.
func (sp *Space) Dim() int { return len(sp.varied) }

// Axis returns the axis of a coordinate.
func (sp *Space) Axis(k int) *Axis { return &sp.series.Axes[sp.varied[k]] }

// Diagonal returns the configuration that lies a share of the way, from 0 to 1, along every
// axis. If the constraints forbid that one, it looks for another.
func (sp *Space) Diagonal(share float64) Params {
	const tries = 1000
	point := slices.Repeat([]float64{share}, sp.Dim())
	params := sp.series.MovedInside(sp.At(point))
	for try := 0; try < tries && !sp.series.Allows(params); try++ {
		for k := range point {
			point[k] = random.Uniform(uint64(try), k)
		}
		params = sp.series.MovedInside(sp.At(point))
	}
	return params
}

// At returns the configuration at a point of the cube.
func (sp *Space) At(point []float64) Params {
	axes := sp.series.Axes
	values := make([]Value, len(axes))
	for i := range axes {
		share := 0.0
		if k := slices.Index(sp.varied, i); k >= 0 {
			share = point[k]
		}
		values[i] = sp.series.ValueAt(&axes[i], share)
	}
	return sp.series.Applying(values)
}

// Applying returns the configuration in which the axes have these values, as far as they apply.
func (s *Series) Applying(values []Value) Params {
	params := Params{}
	for i, a := range s.Axes {
		if s.applies(i, func(axis int) Value { return values[axis] }) {
			params = append(params, Param{Name: a.Name, Value: values[i]})
		}
	}
	return params
}

// placeAt returns the index of the value that a share of an axis stands for.
func placeAt(a *Axis, share float64) int {
	return min(int(share*float64(len(a.Values))), len(a.Values)-1)
}

// ValueAt returns the value that lies a share of the way along an axis.
func (s *Series) ValueAt(a *Axis, share float64) Value {
	if a.Range == nil {
		return a.Values[placeAt(a, share)]
	}
	return s.FromRange(a.Range.readableAt(share))
}

// FromRange returns the value of a number from a range. A user's code gets 1.0 and
// -0.00001 from there, as it would from a list.
func (s *Series) FromRange(v float64) Value {
	if s.UsersMethod && math.Abs(v) < 1e15 && (v == math.Trunc(v) || v < -1e-15) {
		return DecimalOf(v)
	}
	return Value{Num: v}
}

// Locate returns where a configuration lies in the cube. A coordinate whose axis
// does not apply is in the middle.
func (sp *Space) Locate(params Params) []float64 {
	point := slices.Repeat([]float64{0.5}, len(sp.varied))
	for k, i := range sp.varied {
		a := &sp.series.Axes[i]
		switch v, applies := params.Get(a.Name); {
		case !applies:
		case a.Range == nil:
			point[k] = (float64(a.Nearest(v)) + 0.5) / float64(len(a.Values))
		default:
			point[k] = a.Range.Share(v.Num)
		}
	}
	return point
}

// alikeWithin is the share of an axis within which two numbers are near-copies.
const alikeWithin = 0.01

// Alike reports whether two configurations are near-copies: they have the same words,
// and their numbers are close. Near an end of an axis they must be closer, since
// 0.999 and 0.9999 may be far apart.
func (sp *Space) Alike(a, b Params) bool {
	others := sp.Locate(b)
	for k, u := range sp.Locate(a) {
		v := others[k]
		if u != v && (!sp.Axis(k).Numeric() || math.Abs(u-v) > min(alikeWithin, min(u, v, 1-u, 1-v)/4)) {
			return false
		}
	}
	return true
}

// Snap moves a point to where its configuration lies, but for the rounding of ranges.
func (sp *Space) Snap(point []float64) {
	axes := sp.series.Axes
	value := func(axis int) Value { // a condition never names a range
		if k := slices.Index(sp.varied, axis); k >= 0 {
			return sp.series.ValueAt(&axes[axis], point[k])
		}
		return axes[axis].Values[0]
	}
	for k, i := range sp.varied {
		point[k] = min(max(point[k], 0), 1)
		if a := &axes[i]; a.Range == nil {
			point[k] = (float64(placeAt(a, point[k])) + 0.5) / float64(len(a.Values))
		}
	}
	for k, i := range sp.varied {
		if !sp.series.applies(i, value) {
			point[k] = 0.5
		}
	}
}
