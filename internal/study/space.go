package study

import (
	"math"
	"slices"
	"strconv"

	"github.com/sweep/sweep/internal/exact"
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

// Diagonal returns the configuration that lies a share of the way, from 0 to 1, along every axis.
func (sp *Space) Diagonal(share float64) Params {
	return sp.At(slices.Repeat([]float64{share}, sp.Dim()))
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
		values[i] = valueAt(&axes[i], share)
		// A user's code gets 1.0 and -0.00001 from a range, as it would from a list.
		if v := values[i].Num; axes[i].Range != nil && sp.series.UsersMethod && math.Abs(v) < 1e15 && (v == math.Trunc(v) || v < -1e-15) {
			values[i] = DecimalOf(v)
		}
	}
	params := Params{}
	for i, a := range axes {
		if sp.series.applies(i, func(axis int) Value { return values[axis] }) {
			params = append(params, Param{Name: a.Name, Value: values[i]})
		}
	}
	return params
}

// placeAt returns the index of the value that a share of an axis stands for.
func placeAt(a *Axis, share float64) int {
	return min(int(share*float64(len(a.Values))), len(a.Values)-1)
}

func valueAt(a *Axis, share float64) Value {
	r := a.Range
	if r == nil {
		return a.Values[placeAt(a, share)]
	}
	v, width := float64(r.Low*(1-share))+float64(r.High*share), r.High-r.Low
	if r.Log {
		v = exact.Exp(float64(exact.Log(r.Low)*(1-share)) + float64(exact.Log(r.High)*share))
		width = v * min(exact.Log(r.High)-exact.Log(r.Low), 1)
	}
	return Value{Num: min(max(rounded(v, width/1e4), r.Low), r.High)}
}

// rounded returns v with the fewest digits that keep it within a tolerance, so
// that people can read and type it.
func rounded(v, tolerance float64) float64 {
	for digits := range 17 {
		short, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits, 64), 64)
		if math.Abs(short-v) <= tolerance {
			return short + 0 // -0 becomes 0
		}
	}
	return v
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
			point[k] = (float64(slices.Index(a.Values, v)) + 0.5) / float64(len(a.Values))
		case a.Range.Log:
			point[k] = (exact.Log(v.Num) - exact.Log(a.Range.Low)) / (exact.Log(a.Range.High) - exact.Log(a.Range.Low))
		default:
			point[k] = (v.Num - a.Range.Low) / (a.Range.High - a.Range.Low)
		}
	}
	return point
}

// Snap moves a point to where its configuration lies, but for the rounding of ranges.
func (sp *Space) Snap(point []float64) {
	axes := sp.series.Axes
	value := func(axis int) Value { // a condition never names a range
		if k := slices.Index(sp.varied, axis); k >= 0 {
			return valueAt(&axes[axis], point[k])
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
