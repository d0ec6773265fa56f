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
	// Group is equal in observations that share their random numbers. Only a Kind
	// that is Grouped reads it.
	Group int
}

func split(all []Observation) (points [][]float64, losses []float64) {
	for _, o := range all {
		points, losses = append(points, o.Point), append(losses, o.Loss)
	}
	return points, losses
}

// A Kind holds what is assumed in a Gaussian process.
type Kind struct {
	// Words tells which coordinates have no order: their values are equal or 1 apart.
	Words []bool
	// Wary expects the worst loss so far, and not the mean, far from all observations.
	// A search then spends less on the corners of the cube.
	Wary bool
	// Grouped adds two parts to the noise, which the observations of a Group share: a
	// shift, and a function that is as smooth as the loss. The model is that of Pearce,
	// Poloczek and Branke, "Bayesian optimization allowing for common random numbers".
	Grouped bool
}

// A Shape holds what is fitted in a Gaussian process.
type Shape struct {
	// Evidence is the logarithm of the shape's posterior density, but for a constant.
	// It compares shapes that were fitted to the same observations.
	Evidence float64

	warp    Warp
	kind    Kind
	used    []int     // the coordinates that the loss is taken to depend on
	weights []float64 // one over the square of the length scale of each of those
	signal  float64   // the variance of the warped loss
	noise   float64   // the variance of one seed's
	shift   float64   // the variance of a group's shift
	bend    float64   // that of a group's function, as a share of the signal
	logs    []float64 // of the weights and those variances, as a fit moves them
}

// withLogs returns the shape with the weights and variances that logs stand for.
func (s Shape) withLogs(logs []float64) Shape {
	values, d := make([]float64, len(logs)), len(s.used)
	kernel.Exp(values, logs)
	s.logs, s.weights, s.signal, s.noise = logs, values[:d], values[d], values[d+1]+leastNoise
	if s.kind.Grouped {
		// The bend stays below 1, or else the groups could explain everything and the mean nothing.
		s.shift, s.bend = values[d+2], values[d+3]/(1+values[d+3])
	}
	return s
}

// addShared adds to the covariances of an observation with some others what it shares
// with those of its group.
func (s *Shape) addShared(covariances []float64, group int, others []Observation) {
	for j := 0; s.kind.Grouped && j < len(others); j++ {
		if others[j].Group == group {
			covariances[j] += float64(s.bend*covariances[j]) + s.shift
		}
	}
}

// leastNoise keeps the covariance well conditioned.
const leastNoise = 1e-5

// Weights returns, for each coordinate, one over the square of its length scale.
// That is 0 for a coordinate that the shape does without.
func (s *Shape) Weights() []float64 {
	weights := make([]float64, len(s.kind.Words))
	for u, k := range s.used {
		weights[k] = s.weights[u]
	}
	return weights
}

// gap returns the squared difference of two points in one coordinate.
func (s *Shape) gap(k int, a, b []float64) float64 {
	if s.kind.Words[k] && a[k] != b[k] {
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
