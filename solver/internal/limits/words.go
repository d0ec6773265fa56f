package limits

import (
	"math"
	"slices"
)

// A runner is where a search stands with one word.
type runner struct {
	sample // as its model has it
	radii  []float64
}

// race settles the word of coordinate i with so many calls. Words have no order, and each may
// want other numbers, so each gets a search of its own. The worse half drops out at each stage.
func (s *search) race(i, calls int) error {
	var runners []runner
	region := s.Domain.Polytope()
	for word := region.Lower[i]; word <= region.Upper[i]; word++ {
		r := runner{sample{x: slices.Clone(s.x)}, slices.Clone(s.radii)}
		if r.x[i] = word; word == s.x[i] { // it stays if the calls run out
			runners = slices.Insert(runners, 0, r)
		} else {
			runners = append(runners, r)
		}
	}
	stages := 0
	for n := len(runners); n > 1; n = (n + 1) / 2 {
		stages++
	}
	for range stages {
		first, last := s.batches, s.batches
		for j := range runners {
			r := &runners[j]
			s.x, s.radii, s.model, s.batches = r.x, r.radii, nil, first // all on the same seeds
			if err := s.rounds(calls/stages/len(runners), raceRounds, false); err != nil {
				return err
			}
			if r.x, r.y, last = s.x, []float64{0, math.Inf(1)}, max(last, s.batches); s.model != nil {
				r.y = s.model.predict(s.x)
				for k, noise := range s.model.noise[1:] { // a breach within the error is none
					r.y[1+k] -= noise / math.Sqrt(s.model.weight)
				}
			}
		}
		slices.SortStableFunc(runners, func(a, b runner) int { return a.compare(b.sample) })
		runners, s.batches = runners[:(len(runners)+1)/2], last
	}
	s.x, s.radii, s.model = runners[0].x, runners[0].radii, nil
	return nil
}
