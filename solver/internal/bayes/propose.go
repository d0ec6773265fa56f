package bayes

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/gp"
	"github.com/sweep/sweep/internal/random"
)

const (
	// Of the candidates for a round, some fill the cube. The others lie about the model's best point.
	candidates, farCandidates = 240, 40
	// A candidate moves each coordinate, or else about this many.
	fewCoordinates = 2
)

// radii are the spreads of the candidates about the model's best point.
var radii = []float64{0.3, 0.15, 0.08, 0.04, 0.015, 0.004}

// propose returns up to count points whose values on the current batch are not known.
func (s *search) propose(model *gp.Model, incumbent []float64, count int) (points [][]float64) {
	if model == nil {
		pool := distinct(s.hypercube(candidates), s.known())
		return pool[:min(count, len(pool))]
	}
	centre := s.descend(model, incumbent)
	pool := append(s.hypercube(farCandidates), centre)
	for k := range candidates - farCandidates {
		pool = append(pool, s.near(centre, radii[k%len(radii)], k/len(radii)%2 == 0))
	}
	pool = distinct(pool, s.known())
	for _, k := range model.Choose(pool, count) {
		points = append(points, pool[k])
	}
	return points
}

// near returns a random point about the centre, which differs in all coordinates or in a few.
func (s *search) near(centre []float64, radius float64, all bool) []float64 {
	point, d := slices.Clone(centre), len(centre)
	stream := s.stream()
	for i, z := range s.normals(d) {
		few := random.Uniform(stream, i)*float64(d) < fewCoordinates
		switch {
		case s.words[i] && few && !all:
			point[i] = s.spread(i, random.Uniform(stream, d+i))
		case s.words[i]:
		case all:
			point[i] += float64(z * radius)
		case few:
			point[i] += float64(z * max(radius, s.notch(i)))
		}
	}
	return s.snap(point)
}

const (
	firstStep, leastStep, longestStep = 0.05, 2e-4, 0.3 // in the cube
	stepGrowth, stepShrinkage         = 1.5, 0.6
	mostSweeps, mostPredictions       = 40, 500
)

// descend goes down the model's mean from a point, one coordinate at a time. A step grows
// after a success, and else turns round and shrinks.
func (s *search) descend(model *gp.Model, from []float64) []float64 {
	best, lowest := from, model.Mean(from)
	steps := slices.Repeat([]float64{firstStep}, len(from))
	for k := range min(mostPredictions, mostSweeps*len(from)) {
		i := k % len(from)
		if math.Abs(steps[i]) < leastStep {
			continue
		}
		trial := slices.Clone(best)
		trial[i] += math.Copysign(max(math.Abs(steps[i]), s.notch(i)), steps[i])
		if s.words[i] {
			trial[i] = s.spread(i, random.Uniform(s.stream(), 0))
		}
		trial = s.snap(trial)
		if mean := model.Mean(trial); mean < lowest {
			best, lowest, steps[i] = trial, mean, min(max(stepGrowth*steps[i], -longestStep), longestStep)
		} else {
			steps[i] *= -stepShrinkage
		}
	}
	return best
}
