package gp

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/exact"
	"github.com/sweep/sweep/internal/kernel"
)

// A candidate is a point with its prediction.
type candidate struct {
	place          int // in the list that Choose was given
	mean, variance float64
	// row is L⁻¹ times its covariances with the model's points, and then with the chosen ones.
	row []float64
}

// Choose returns the places of up to count points that are worth evaluating together.
// Each is the most promising one, if those before it turn out exactly as predicted.
func (m *Model) Choose(points [][]float64, count int) (chosen []int) {
	candidates := make([]candidate, len(points))
	for i, point := range points {
		mean, deviation := m.Predict(point)
		candidates[i] = candidate{i, mean, deviation * deviation, append(make([]float64, 0, len(m.row)+count), m.row...)}
	}
	best, covariances, work := m.best, make([]float64, len(points)), make([]float64, len(points))
	for len(chosen) < count && len(candidates) > 0 {
		winner, highest := 0, math.Inf(-1)
		for i, c := range candidates {
			if promise := c.logPromise(best, m.shape.noise); promise > highest {
				winner, highest = i, promise
			}
		}
		pick := candidates[winner]
		candidates = slices.Delete(candidates, winner, winner+1)
		chosen, best = append(chosen, pick.place), min(best, pick.mean)

		// The pick adds a row to the Cholesky factor, and so an element to each candidate's row.
		m.shape.covariances(covariances, nil, work, points[pick.place], points)
		pivot := math.Sqrt(pick.variance + leastNoise)
		for i := range candidates {
			c := &candidates[i]
			element := (covariances[c.place] - kernel.Dot(c.row, pick.row)) / pivot
			c.row, c.variance = append(c.row, element), max(c.variance-float64(element*element), leastVariance)
		}
	}
	return chosen
}

// logPromise returns the logarithm of the augmented expected improvement of Huang, Allen,
// Notz and Zeng (2006). It discounts a point where one more noisy value would teach little.
func (c candidate) logPromise(best, noise float64) float64 {
	return logImprovement(best-c.mean, math.Sqrt(c.variance)) + exact.Log(1-math.Sqrt(noise/(noise+c.variance)))
}
