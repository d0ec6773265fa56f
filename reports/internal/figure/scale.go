package figure

import (
	"math"
	"slices"
)

// A scale maps values to fractions of an axis. Its coordinates are the values
// themselves or, if log is set, their logarithms to base 10.
type scale struct {
	log       bool
	base      int
	low, high float64  // coordinates of the ends
	floor     bool     // the low end has a strip for values at or below zero
	empty     bool     // there were no values to set the ends
	words     []string // of an axis of categories
}

const (
	floorAt    = 0.035 // the fraction of the axis at which the floor lies
	floorStrip = 0.1   // the fraction kept free of other values
	// Coordinates are held within ±huge, so that their differences are finite.
	huge = 1e300
	// rounding is the error allowed in a fraction of an axis, or in a logarithm.
	rounding = 1e-9
)

// coordinate returns the coordinate of v, and whether it has one.
func (s scale) coordinate(v float64) (float64, bool) {
	if math.IsNaN(v) || math.IsInf(v, 0) || s.log && v <= 0 {
		return 0, false
	}
	if s.log {
		return math.Log10(v), true
	}
	return clamp(v, -huge, huge), true
}

// coordinates returns those that the values have, sorted.
func (s scale) coordinates(values []float64) []float64 {
	var out []float64
	for _, v := range values {
		if t, ok := s.coordinate(v); ok {
			out = append(out, t)
		}
	}
	slices.Sort(out)
	return out
}

// floored reports whether v lies below everything that the scale can show.
func (s scale) floored(v float64) bool { return s.log && v <= 0 || math.IsInf(v, -1) }

// fraction returns how far along the axis v lies, which is outside [0, 1] if v
// is off the axis, and NaN for NaN.
func (s scale) fraction(v float64) float64 {
	const far = 1e4 // off any page, and still finite
	switch t, ok := s.coordinate(v); {
	case ok:
		return clamp(s.place(t), -far, far)
	case math.IsNaN(v):
		return v
	case v > 0:
		return far
	case s.floor:
		return floorAt
	}
	return 0
}

func (s scale) place(coordinate float64) float64 { return (coordinate - s.low) / (s.high - s.low) }

// cover sets the ends to hold the sorted coordinates, with a margin given as a
// fraction of their span.
func (s *scale) cover(sorted []float64, margin float64) {
	s.low, s.high, s.empty = 0, 1, len(sorted) == 0
	if !s.empty {
		s.low, s.high = sorted[0], sorted[len(sorted)-1]
	}
	// A range that is too narrow would magnify rounding into a trend.
	span, size := s.high-s.low, max(math.Abs(s.low), math.Abs(s.high))
	var widen float64
	switch {
	case s.log:
		widen = max(0.2-span, 0) / 2
	case size < 1/huge:
		widen = 1
	case span < 1e-6*size:
		widen = size / 10
	}
	widen += margin * span
	s.low, s.high = s.low-widen, s.high+widen
	if s.floor {
		s.low -= (s.high - s.low) * floorStrip / (1 - floorStrip)
	}
}

// How many powers of ten from the median make a value an outlier, or a freak.
const outlierDecades, freakDecades = 3, 8

// bulkTop returns the largest of the sorted coordinates that is no outlier: one
// further above the median than the smallest is below it, and by more than
// the given powers of ten (or, on a linear scale, a factor of ten).
func (s scale) bulkTop(sorted []float64, decades float64) float64 {
	median := sorted[(len(sorted)-1)/2]
	reach := decades
	if !s.log {
		reach = 9 * math.Abs(median)
	}
	limit := median + max(reach, median-sorted[0])
	i := len(sorted) - 1
	for sorted[i] > limit {
		i--
	}
	return sorted[i]
}

// xScale fits an X axis to the curves.
func xScale(axis Axis, curves []series) scale {
	s := scale{log: axis.Log, base: axis.Base}
	values := slices.Clone(axis.Include)
	margin := 0.0
	for _, c := range curves {
		for i, x := range c.X {
			if !math.IsNaN(at(c.Y, i)) {
				values = append(values, x)
			}
		}
		if c.Points {
			margin = 0.04
		}
	}
	if len(axis.Words) > 0 {
		s, margin = scale{words: axis.Words}, 0
		values = append(values, -0.5, float64(len(axis.Words))-0.5)
	}
	s.cover(s.coordinates(values), margin)
	return s
}

// yScale fits a Y axis to the curves and their bands.
func yScale(axis Axis, curves []series) scale {
	s := scale{log: axis.Log, base: axis.Base}
	var values, starts []float64
	for _, c := range curves {
		values = append(append(append(values, c.Y...), c.Low...), c.High...)
		s.floor = s.floor || slices.ContainsFunc(c.Y, s.floored)
		for _, y := range c.Y {
			if _, ok := s.coordinate(y); ok {
				starts = append(starts, y)
				if !c.Points {
					break
				}
			}
		}
	}
	sorted := s.coordinates(values)
	if axis.Clip && len(starts) > 0 {
		start := s.bulkTop(s.coordinates(starts), outlierDecades)
		room := 0.15 * (start - sorted[0])
		if s.log {
			room = max(room, 0.3)
		} else {
			room = max(room, 0.15*math.Abs(start))
		}
		sorted = []float64{sorted[0], min(sorted[len(sorted)-1], start+room)}
	}
	sorted = append(sorted, s.coordinates(axis.Include)...)
	slices.Sort(sorted)
	s.cover(sorted, 0.04)
	return s
}

// mapScale fits the colours of a map to its cells. The worst tenth may lie beyond
// its end, as may outliers at either end.
func mapScale(m *Map) scale {
	s := scale{log: m.Log}
	var values []float64
	for _, c := range m.cells() {
		values = append(values, c.Value)
	}
	sorted := s.coordinates(values)
	if len(sorted) == 0 {
		s.cover(nil, 0)
		return s
	}
	if m.Reversed {
		sorted = mirror(sorted)
	}
	tenth := len(sorted) / 10
	worst := min(s.bulkTop(sorted[tenth:], outlierDecades), sorted[len(sorted)-1-tenth])
	// The best cells are what a map is read for, so only freaks are left out.
	best := -s.bulkTop(mirror(sorted[:2*tenth+1]), freakDecades)
	sorted = []float64{best, worst}
	if m.Reversed {
		sorted = mirror(sorted)
	}
	s.cover(sorted, 0)
	return s
}

// mirror returns the negatives of sorted values, sorted.
func mirror(sorted []float64) []float64 {
	out := make([]float64, len(sorted))
	for i, v := range sorted {
		out[len(out)-1-i] = -v
	}
	return out
}
