package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/exact"
	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/linalg"
)

// An observation is the mean loss of some seeds at a point of the unit cube.
type observation struct {
	point []float64
	loss  float64 // +Inf if a run diverged or failed
	seeds int
}

// A shape holds what is fitted in a Gaussian process with a Matérn 5/2 kernel.
type shape struct {
	words   []bool    // which coordinates have no order: their values are equal or 1 apart
	weights []float64 // one over the square of each coordinate's length scale
	signal  float64   // the variance of the warped loss
	noise   float64   // the variance of one seed's
	// offset sets the warp, log(loss − best + offset·(median − best)). A small one
	// brings out a narrow valley; a large one leaves the losses nearly as they are.
	offset float64
}

// warped returns the losses on the model's scale, with mean 0 and variance 1, and
// the sum of the logarithms of the warp's slopes. A run that diverged or failed
// counts as a little worse than the worst. It returns nil if all are alike.
func warped(all []observation, offset float64) (targets []float64, logSlopes float64) {
	var finite []float64
	for _, o := range all {
		if !math.IsInf(o.loss, 0) {
			finite = append(finite, o.loss)
		}
	}
	slices.Sort(finite)
	if len(finite) == 0 || finite[0] == finite[len(finite)-1] && len(finite) == len(all) {
		return nil, 0
	}
	best, spread := finite[0], 1.0
	if i := slices.IndexFunc(finite[len(finite)/2:], func(v float64) bool { return v > finite[0] }); i >= 0 {
		spread = finite[len(finite)/2+i] - best
	}
	// Beyond a few spreads a loss is only bad, and its size would drown the rest.
	level := func(loss float64) float64 {
		v := min((loss-best)/spread, math.MaxFloat64)
		if v > 2 {
			v = 2 + exact.Log(1+exact.Log(v-1))
		}
		return v
	}
	failure := max(level(finite[len(finite)-1]), 1) + 0.5
	mean, squares, count := 0.0, 0.0, float64(len(all))
	for _, o := range all {
		v := failure
		if !math.IsInf(o.loss, 0) {
			v = level(o.loss)
		}
		v = exact.Log(v + offset)
		targets, mean = append(targets, v), mean+v/count
	}
	for _, v := range targets {
		squares += float64((v - mean) * (v - mean))
	}
	deviation := math.Sqrt(squares / count)
	for i, v := range targets {
		targets[i] = (v - mean) / deviation
	}
	return targets, float64(-count * (mean + exact.Log(deviation)))
}

// gap returns the squared difference of two points in one coordinate.
func (s *shape) gap(k int, a, b []float64) float64 {
	if s.words[k] && a[k] != b[k] {
		return 1
	}
	return float64((a[k] - b[k]) * (a[k] - b[k]))
}

// covariances sets out[i] to the covariance of a point with points[i]. If slopes
// is not nil, it gets their derivatives by the weighted squared distance.
func (s *shape) covariances(out, slopes, work, point []float64, points [][]float64) {
	for i, other := range points {
		sum := 0.0
		for k, weight := range s.weights {
			sum += float64(weight * s.gap(k, point, other))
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

// A model is a Gaussian process that has seen some observations. Its mean far from
// them is their mean, with close ones counted less.
type model struct {
	shape
	points   [][]float64 // observed, then pending
	observed int
	factor   linalg.Cholesky // of the covariance of all points
	level    float64         // the mean far from the observations
	solution []float64       // the observed covariance's inverse, times the targets less level
	means    []float64       // at the observed points
	best     float64         // the least mean, at an observed or pending point

	row, work []float64
}

// newModel returns nil if the observations tell nothing. A pending point adds no
// information on the mean, but counts as explored.
func newModel(s shape, all []observation, pending [][]float64) *model {
	targets, _ := warped(all, s.offset)
	if targets == nil {
		return nil
	}
	n := len(all) + len(pending)
	m := &model{shape: s, observed: len(all), row: make([]float64, n), work: make([]float64, n), best: math.Inf(1)}
	noises := slices.Repeat([]float64{s.noise}, n)
	for i, o := range all {
		m.points, noises[i] = append(m.points, o.point), s.noise/float64(o.seeds)
	}
	if !m.factorise(noises) {
		return nil
	}
	m.level, m.solution = solveCentred(&m.factor, targets)
	m.points = append(m.points, pending...)
	if len(pending) > 0 && !m.factorise(noises) {
		return nil
	}
	for _, point := range m.points {
		m.means = append(m.means, m.mean(point))
	}
	m.means, m.best = m.means[:m.observed], slices.Min(m.means)
	return m
}

// factorise factors the covariance of the points, and reports whether it could.
func (m *model) factorise(noises []float64) bool {
	n := len(m.points)
	matrix := make([]float64, n*n)
	for i, point := range m.points {
		m.covariances(matrix[i*n:], nil, m.work, point, m.points[:i])
		matrix[i*n+i] = m.signal + noises[i]
	}
	return m.factor.Factor(matrix, n)
}

func (m *model) mean(point []float64) float64 {
	m.covariances(m.row, nil, m.work, point, m.points)
	return m.level + kernel.Dot(m.solution, m.row)
}

// predict returns the mean and the standard deviation of the noise-free warped loss.
func (m *model) predict(point []float64) (mean, deviation float64) {
	mean = m.mean(point)
	m.factor.SolveLower(m.row)
	return mean, math.Sqrt(max(m.signal-kernel.Dot(m.row, m.row), 1e-12))
}

// bestPoints returns up to count observed points, those with the least mean first.
func (m *model) bestPoints(count int) [][]float64 {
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

// solveCentred returns the generalised least-squares mean of targets, and the
// covariance's inverse times what they differ from it by.
func solveCentred(factor *linalg.Cholesky, targets []float64) (level float64, solution []float64) {
	ones := kernel.Filled(len(targets), 1)
	weights, solution := slices.Clone(ones), slices.Clone(targets)
	factor.Solve(weights)
	factor.Solve(solution)
	level = kernel.Dot(solution, ones) / kernel.Dot(weights, ones)
	kernel.Axpy(solution, -level, weights, solution)
	return level, solution
}
