package bayes

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/random"
	"github.com/sweep/sweep/solver/internal/core"
)

// A space maps a box of the domain to the unit cube, where the model works. Points may
// lie outside the cube, as far as the domain goes.
type space struct {
	domain         *core.Domain
	corner, widths []float64 // of the box
	words          []bool
	seed, streams  int64
}

func newSpace(domain *core.Domain, start, widths []float64, seed int64) space {
	s := space{domain: domain, seed: seed}
	for i, x := range start {
		width := min(widths[i], domain.Width(i))
		if domain.Choice(i) {
			width = domain.Width(i)
		}
		s.corner = append(s.corner, domain.Inset(i, x, width/2, width/2)-float64(width/2))
		s.widths, s.words = append(s.widths, width), append(s.words, domain.Choice(i))
	}
	return s
}

// toCube returns the place of the allowed point nearest to x.
func (s *space) toCube(x []float64) []float64 {
	point := s.allowed(slices.Clone(x))
	for i, width := range s.widths {
		if point[i] -= s.corner[i]; width > 0 {
			point[i] /= width
		}
	}
	return point
}

// fromCube returns the allowed point nearest to a place.
func (s *space) fromCube(point []float64) []float64 {
	x := make([]float64, len(point))
	for i, u := range point {
		x[i] = s.corner[i] + float64(u*s.widths[i])
	}
	return s.allowed(x)
}

// allowed moves x into the domain, and rounds its whole numbers.
func (s *space) allowed(x []float64) []float64 {
	s.domain.Project(x)
	for i, v := range x {
		if s.domain.Whole(i) {
			x[i] = s.domain.Clamp(i, math.Round(v))
		}
	}
	return x
}

// snap returns the nearest place that stands for an allowed point.
func (s *space) snap(point []float64) []float64 { return s.toCube(s.fromCube(point)) }

// notch returns the distance between two values of a coordinate, which is 0 for real numbers.
func (s *space) notch(i int) float64 {
	if s.domain.Whole(i) && s.widths[i] > 0 {
		return 1 / s.widths[i]
	}
	return 0
}

// mostWords returns the largest number of words that a choice has, or 0.
func (s *space) mostWords() (most int) {
	for i, width := range s.widths {
		if s.words[i] {
			most = max(most, int(width)+1)
		}
	}
	return most
}

// stream returns a stream of random numbers that has not been used.
func (s *space) stream() uint64 {
	s.streams++
	return random.Stream(s.seed, random.Directions, s.streams)
}

func (s *space) normals(n int) []float64 {
	return kernel.Normals(make([]float64, n+2*kernel.Block), s.stream(), 0, n)
}

// spread turns u, which is uniform from 0 to 1, into a place at which the first and the
// last whole number are as likely as any other.
func (s *space) spread(i int, u float64) float64 { return u + float64((u-0.5)*s.notch(i)) }

// hypercube returns a Latin hypercube: each of n slices of each coordinate holds one point.
func (s *space) hypercube(n int) [][]float64 {
	points := make([][]float64, n)
	for i := range s.widths {
		within := s.stream()
		for j, slice := range random.NewShuffle(n).First(s.stream(), n) {
			points[j] = append(points[j], s.spread(i, (float64(slice)+random.Uniform(within, j))/float64(n)))
		}
	}
	for j, point := range points {
		points[j] = s.snap(point)
	}
	return points
}

// design returns the start and a hypercube, which are at most n different points.
func (s *space) design(n int, start []float64) [][]float64 {
	return distinct(append([][]float64{start}, s.hypercube(n-1)...), nil)
}

// distinct returns the first of each of the points that are not among the others.
func distinct(points, others [][]float64) (kept [][]float64) {
	for _, point := range points {
		same := func(other []float64) bool { return slices.Equal(point, other) }
		if !slices.ContainsFunc(kept, same) && !slices.ContainsFunc(others, same) {
			kept = append(kept, point)
		}
	}
	return kept
}
