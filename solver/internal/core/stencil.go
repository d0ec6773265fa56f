package core

import "github.com/sweep/sweep/solver/internal/vec"

// A Stencil is a centre and some points that each differ from it in one coordinate.
type Stencil struct{ Points }

// Reset leaves only a centre, which it does not copy.
func (s *Stencil) Reset(centre []float64) {
	s.Points = Points{Dim: len(centre), Base: centre, Coord: append(s.Coord[:0], -1), Value: append(s.Value[:0], 0)}
}

// WithoutCentre returns the other points.
func (s *Stencil) WithoutCentre() Points {
	return Points{Dim: s.Dim, Base: s.Base, Coord: s.Coord[1:], Value: s.Value[1:]}
}

// AddPair adds two points in coordinate i, a step to either side of the centre.
// Beside a bound, both lie on the other side. It returns their offsets.
func (s *Stencil) AddPair(domain *Domain, i int, step float64) (offsets [2]float64) {
	// A probe with less than this share of the other's room is too near the centre to show anything.
	const cramped = 1.0 / 8
	x := s.Base[i]
	down, up := domain.Room(i, x)
	down, up = min(step, down), min(step, up)
	switch {
	case down < cramped*up:
		down = -up / 2
	case up < cramped*down:
		up = -down / 2
	}
	for k, offset := range [2]float64{up, -down} {
		value := domain.Clamp(i, x+offset)
		s.Coord, s.Value = append(s.Coord, int32(i)), append(s.Value, value)
		offsets[k] = value - x
	}
	return offsets
}

// Parabola returns the slope and curvature at 0 of the parabola that is 0 there,
// and has these rises at these offsets. Both are 0 if there is no such parabola.
func Parabola(offsets, rises [2]float64) (slope, curvature float64) {
	first, second := rises[0]/offsets[0], rises[1]/offsets[1]
	half := (first - second) / (offsets[0] - offsets[1])
	slope = first - float64(half*offsets[0])
	if !vec.Finite(slope, half) {
		return 0, 0
	}
	return slope, float64(2 * half)
}
