package importance

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/sweep/sweep/internal/stats"
)

// A setting picks one of the rates for each parameter, then one of the noises,
// and then one of the offsets.
type setting []int

var (
	// A rate is one over a length scale. At 0, the model ignores the parameter.
	rates = []float64{0, 0.06, 0.125, 0.25, 0.5, 1, 2, 4, 8, 16, 32}
	// A noise is a share of the model's variance.
	noises = []float64{1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 0.5, 3}
	// The model is of log(loss − lowest + offset × range). That is nearly linear
	// for a large offset, and suits losses that span decades for a small one.
	offsets = []float64{10, 1, 0.3, 0.1, 0.03, 1e-2, 1e-3, 1e-4, 1e-6}
)

// costOfParameter is the log likelihood that a parameter must add to be used.
const costOfParameter = 2

func firstGuess(parameters int, offset float64) setting {
	return append(slices.Repeat([]int{slices.Index(rates, 1)}, parameters), slices.Index(noises, 1e-2), slices.Index(offsets, offset))
}

type data struct {
	points    []Point
	excess    []float64   // each loss above the lowest, as a share of their range
	distances [][]float64 // squared, for each parameter and each pair i < j
}

func newData(points []Point, losses []float64) *data {
	d := &data{points: points, distances: make([][]float64, len(points[0]))}
	low, high := slices.Min(losses), slices.Max(losses)
	for i, a := range points {
		d.excess = append(d.excess, (losses[i]/2-low/2)/(high/2-low/2)) // halves cannot overflow
		for _, b := range points[i+1:] {
			for p := range a {
				d.distances[p] = append(d.distances[p], squaredDistance(a[p], b[p]))
			}
		}
	}
	return d
}

// A model is a Gaussian process that is fitted to the data.
type model struct {
	*data
	setting    setting
	weights    []float64
	likelihood float64 // its logarithm, less the cost of the parameters in use
}

func (d *data) fit(s setting) model {
	n, parameters := len(d.points), len(d.distances)
	m := model{data: d, setting: s, likelihood: math.Inf(-1)}
	covariance, pair := mat.NewSymDense(n, nil), 0
	for i := range n {
		covariance.SetSym(i, i, 1+noises[s[parameters]])
		for j := i + 1; j < n; j++ {
			squared := 0.0
			for p, distances := range d.distances {
				squared += rates[s[p]] * rates[s[p]] * distances[pair]
			}
			covariance.SetSym(i, j, matern(squared))
			pair++
		}
	}
	// The slope of the logarithm makes the likelihoods of different offsets comparable.
	values, logSlope := make([]float64, n), 0.0
	for i, excess := range d.excess {
		values[i] = math.Log(excess + offsets[s[parameters+1]])
		logSlope -= values[i]
	}
	mean := stats.Mean(values)
	for i := range values {
		values[i] -= mean
	}
	var factor mat.Cholesky
	var weights mat.VecDense
	y := mat.NewVecDense(n, values)
	if !factor.Factorize(covariance) || factor.SolveVecTo(&weights, y) != nil {
		return m
	}
	m.weights = weights.RawVector().Data
	m.likelihood = logSlope - (float64(n)*math.Log(mat.Dot(y, &weights))+factor.LogDet())/2
	for _, rate := range s[:parameters] {
		m.likelihood -= costOfParameter * float64(min(rate, 1))
	}
	return m
}

// improve changes one choice at a time, while that makes the data more likely. It
// leaves the fixed places of the setting alone.
func (d *data) improve(m model, fixed []int) model {
	counts := append(slices.Repeat([]int{len(rates)}, len(d.distances)), len(noises), len(offsets))
	for before := math.Inf(-1); m.likelihood > before; {
		before = m.likelihood
		for i, count := range counts {
			now := m.setting[i]
			for _, choice := range []int{now - 1, now + 1, 0, count / 2, count - 2} {
				if slices.Contains(fixed, i) || choice < 0 || choice >= count || choice == now {
					continue
				}
				s := slices.Clone(m.setting)
				s[i] = choice
				if other := d.fit(s); other.likelihood > m.likelihood {
					m = other
				}
			}
		}
	}
	return m
}

func (m model) predict(at Point) float64 {
	sum := 0.0
	for i, weight := range m.weights {
		squared := 0.0
		for p := range at {
			squared += rates[m.setting[p]] * rates[m.setting[p]] * squaredDistance(at[p], m.points[i][p])
		}
		sum += weight * matern(squared)
	}
	return sum
}
