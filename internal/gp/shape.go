// Package gp models noisy losses over the unit cube by a Gaussian process, with a
// Matérn 5/2 kernel and a length scale for each coordinate. It gives the same
// bits on every machine.
//
// Fit finds the Shape that suits some observations, which is slow. NewModel
// conditions a shape on observations, which is quick, and its Model predicts.
// Equations are those of Rasmussen and Williams, "Gaussian Processes for Machine
// Learning" (2006).
package gp

import (
	"math"

	"github.com/sweep/sweep/internal/kernel"
)

// An Observation is the mean loss of some seeds at a point.
type Observation struct {
	Point []float64
	Loss  float64 // +Inf if a run diverged or failed
	Seeds int
}

func split(all []Observation) (points [][]float64, losses []float64) {
	for _, o := range all {
		points, losses = append(points, o.Point), append(losses, o.Loss)
	}
	return points, losses
}

// A Shape holds what is fitted in a Gaussian process.
type Shape struct {
	// Evidence is the logarithm of the shape's posterior density, but for a constant.
	// It compares shapes that were fitted to the same observations.
	Evidence float64

	warp    Warp
	words   []bool    // which coordinates have no order: their values are equal or 1 apart
	used    []int     // the coordinates that the loss is taken to depend on
	weights []float64 // one over the square of the length scale of each of those
	signal  float64   // the variance of the warped loss
	noise   float64   // the variance of one seed's
	logs    []float64 // of the weights, the signal and the noise, as a fit moves them
}

// withLogs returns the shape with the weights, signal and noise that logs stand for.
func (s Shape) withLogs(logs []float64) Shape {
	values, d := make([]float64, len(logs)), len(s.used)
	kernel.Exp(values, logs)
	s.logs, s.weights, s.signal, s.noise = logs, values[:d], values[d], values[d+1]+leastNoise
	return s
}

// leastNoise keeps the covariance well conditioned.
const leastNoise = 1e-5

// Weights returns, for each coordinate, one over the square of its length scale.
// That is 0 for a coordinate that the shape does without.
func (s *Shape) Weights() []float64 {
	weights := make([]float64, len(s.words))
	for u, k := range s.used {
		weights[k] = s.weights[u]
	}
	return weights
}

// gap returns the squared difference of two points in one coordinate.
func (s *Shape) gap(k int, a, b []float64) float64 {
	if s.words[k] && a[k] != b[k] {
		return 1
	}
	return float64((a[k] - b[k]) * (a[k] - b[k]))
}

// covariances sets out[i] to the covariance of a point with points[i] (equation
// 4.17). If slopes is not nil, it gets their derivatives by the weighted squared distance.
func (s *Shape) covariances(out, slopes, work, point []float64, points [][]float64) {
	for i, other := range points {
		sum := 0.0
		for u, k := range s.used {
			sum += float64(s.weights[u] * s.gap(k, point, other))
		}
		work[i] = -math.Sqrt(5 * sum)
	}
	kernel.Exp(out[:len(points)], work)
	for i := range points {
		r, scale := -work[i], float64(s.signal*out[i])
		out[i] = scale * (1 + r + r*r/3)
		if slopes != nil {
			slopes[i] = -5.0 / 6 * scale * (1 + r)
		}
	}
}
