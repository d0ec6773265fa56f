package solver

// A stencil is a centre and some points that each differ from it in one coordinate.
type stencil struct{ Points }

func (s *stencil) reset(centre []float64) {
	s.Points = Points{Dim: len(centre), Base: centre, Coord: append(s.Coord[:0], -1), Value: append(s.Value[:0], 0)}
}

// withoutCentre returns the other points.
func (s *stencil) withoutCentre() Points {
	return Points{Dim: s.Dim, Base: s.Base, Coord: s.Coord[1:], Value: s.Value[1:]}
}

// addPair adds two points in coordinate i, a step to either side of the centre.
// Beside a bound, both lie on the other side. It returns their offsets.
func (s *stencil) addPair(o *Oracle, i int, step float64) (offsets [2]float64) {
	x := s.Base[i]
	lower, upper := o.limits(i)
	up, down := min(step, upper-x), min(step, x-lower)
	switch {
	case down < up/8:
		down = -up / 2
	case up < down/8:
		up = -down / 2
	}
	for k, offset := range [2]float64{up, -down} {
		value := min(max(x+offset, lower), upper)
		s.Coord, s.Value = append(s.Coord, int32(i)), append(s.Value, value)
		offsets[k] = value - x
	}
	return offsets
}

// parabola returns the slope and curvature at 0 of the parabola that is 0 there,
// and has these rises at these offsets. Both are 0 if there is no such parabola.
func parabola(offsets, rises [2]float64) (slope, curvature float64) {
	first, second := rises[0]/offsets[0], rises[1]/offsets[1]
	half := (first - second) / (offsets[0] - offsets[1])
	slope = first - float64(half*offsets[0])
	if !finite([]float64{slope, half}) {
		return 0, 0
	}
	return slope, float64(2 * half)
}
