package bayes

import (
	"cmp"
	"slices"

	"github.com/sweep/sweep/internal/gp"
	"github.com/sweep/sweep/solver/internal/vec"
)

// noise is what is known of a problem's noise.
type noise int

const (
	unknown noise = iota // no point has been evaluated twice
	absent               // so no point is evaluated again
	present
)

// learnNoise evaluates the two best points again on a new batch, unless it has done so before.
func (s *search) learnNoise() error {
	if s.noise != unknown || s.room() <= 2 {
		return nil
	}
	// The values on a plain are equal with noise too, so the points must have different ones.
	ranked := slices.DeleteFunc(slices.Clone(s.seen), func(o gp.Observation) bool { return !vec.Finite(o.Loss) })
	slices.SortStableFunc(ranked, func(a, b gp.Observation) int { return cmp.Compare(a.Loss, b.Loss) })
	ranked = slices.CompactFunc(ranked, func(a, b gp.Observation) bool { return a.Loss == b.Loss })
	if len(ranked) < 2 {
		return nil
	}
	before := len(s.seen)
	s.batch++
	if err := s.evaluate([][]float64{ranked[0].Point, ranked[1].Point}); err != nil {
		return err
	}
	if slices.Equal(losses(s.seen[before:]), losses(ranked[:2])) {
		s.noise, s.samples, s.seen = absent, 1, s.seen[:before]
	} else {
		s.noise, s.fitted = present, 0
	}
	return nil
}

// sharesNoise reports whether the points of a batch have noise in common.
func (s *search) sharesNoise() bool { return s.noise == present && !s.Independent }

// chooseBatch picks the batch of the next round. With common random numbers, a batch
// serves about as many points as it takes to show a slope.
func (s *search) chooseBatch() {
	if !s.sharesNoise() || len(s.known()) >= len(s.X0) {
		s.batch++
	}
}

// known returns the points whose values on the current batch are known.
func (s *search) known() (points [][]float64) {
	for _, o := range s.seen {
		if s.noise == absent || o.Group == int(s.batch) {
			points = append(points, o.Point)
		}
	}
	return points
}
