package gp

import (
	"cmp"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/exact"
	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/linalg"
)

// A Model is a Gaussian process that has seen some observations. Its mean far from
// them is their mean, with close ones counted less, unless its Kind is Wary. It is not
// safe for concurrent use.
type Model struct {
	shape    Shape
	points   [][]float64 // observed, then pending
	observed int
	factor   linalg.Cholesky // of the covariance of all points
	level    float64         // the mean far from the observations
	solution []float64       // the observed covariance's inverse, times the targets less level
	means    []float64       // at the observed points
	best     float64         // the least mean, at an observed or pending point

	row, work []float64
}

// NewModel returns nil if the observations tell nothing. A pending point adds no
// information on the mean, but counts as explored.
func NewModel(s Shape, all []Observation, pending [][]float64) *Model {
	points, losses := split(all)
	targets, _ := s.warp(losses)
	if targets == nil {
		return nil
	}
	n := len(all) + len(pending)
	m := &Model{shape: s, points: points, observed: len(all), row: make([]float64, n), work: make([]float64, n), best: math.Inf(1)}
	noises := slices.Repeat([]float64{s.noise}, n)
	for i, o := range all {
		noises[i] = s.noise / float64(o.Seeds)
	}
	if !m.factorise(all, noises) {
		return nil
	}
	m.level, m.solution = s.solveCentred(&m.factor, targets)
	m.points = append(m.points, pending...)
	if len(pending) > 0 && !m.factorise(all, noises) {
		return nil
	}
	for _, point := range m.points {
		m.means = append(m.means, m.Mean(point))
	}
	m.means, m.best = m.means[:m.observed], slices.Min(m.means)
	return m
}

// factorise factors the covariance of the points, and reports whether it could.
func (m *Model) factorise(all []Observation, noises []float64) bool {
	n := len(m.points)
	matrix := make([]float64, n*n)
	for i, point := range m.points {
		m.shape.covariances(matrix[i*n:], nil, m.work, point, m.points[:i])
		matrix[i*n+i] = m.shape.signal
		if i < len(all) {
			m.shape.addShared(matrix[i*n:], all[i].Group, all[:i+1])
		}
		matrix[i*n+i] += noises[i]
	}
	return m.factor.Factor(matrix, n)
}

// Mean returns the warped loss to expect at a point (equation 2.25).
func (m *Model) Mean(point []float64) float64 {
	m.shape.covariances(m.row, nil, m.work, point, m.points)
	return m.level + kernel.Dot(m.solution, m.row)
}

// leastVariance keeps rounding from making a prediction certain.
const leastVariance = 1e-12

// Predict returns the mean and the standard deviation of the noise-free warped
// loss (equation 2.26).
func (m *Model) Predict(point []float64) (mean, deviation float64) {
	mean = m.Mean(point)
	m.factor.SolveLower(m.row)
	return mean, math.Sqrt(max(m.shape.signal-kernel.Dot(m.row, m.row), leastVariance))
}

// BestPoints returns up to count observed points, those with the least mean first.
func (m *Model) BestPoints(count int) [][]float64 {
	order := make([]int, m.observed)
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(m.means[a], m.means[b]) })
	var points [][]float64
	for _, i := range order[:min(count, len(order))] {
		points = append(points, m.points[i])
	}
	return points
}

// solveCentred returns the generalised least-squares mean of targets, or the largest if
// the shape is wary, and the covariance's inverse times what they differ from that by.
func (s *Shape) solveCentred(factor *linalg.Cholesky, targets []float64) (level float64, solution []float64) {
	ones := kernel.Filled(len(targets), 1)
	weights, solution := slices.Clone(ones), slices.Clone(targets)
	factor.Solve(weights)
	factor.Solve(solution)
	level = kernel.Dot(solution, ones) / kernel.Dot(weights, ones)
	if s.kind.Wary {
		level = slices.Max(targets)
	}
	kernel.Axpy(solution, -level, weights, solution)
	return level, solution
}

// LogExpectedImprovement returns the logarithm of how much a point may be expected
// to improve on the best mean so far. The logarithm still ranks points where the
// improvement itself would be rounded to 0.
func (m *Model) LogExpectedImprovement(point []float64) float64 {
	mean, deviation := m.Predict(point)
	return logImprovement(m.best-mean, deviation)
}

const logSqrt2Pi = 0.9189385332046727

// logImprovement returns the logarithm of E max(Y, 0), for a normal Y.
func logImprovement(mean, deviation float64) float64 {
	z := mean / deviation
	// With t = |z|, the improvement is deviation·(max(z, 0) + φ(t)(1 − t·R(t))), where
	// R is Mills's ratio. One over the polynomial below is within 10% of that bracket.
	t := math.Abs(z)
	logTail := float64(-0.5*t*t) - logSqrt2Pi - exact.Log(1+float64(t*(1.25+float64(t*(0.6+float64(0.33*t)/(t+4))))))
	if z <= 0 {
		return exact.Log(deviation) + logTail
	}
	return exact.Log(deviation) + exact.Log(z+exact.Exp(logTail))
}
