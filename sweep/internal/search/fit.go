package search

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/exact"
	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/linalg"
)

// offsets are the warps that a fit chooses from.
var offsets = []float64{10, 0.5, 0.05}

// fitShape returns the most probable shape, given some observations.
func fitShape(all []observation, words []bool) shape {
	f := &fit{words: words}
	// The priors are normal in the logarithms: of the weights, the signal and the noise.
	for _, word := range words {
		length := 0.35 * math.Sqrt(float64(len(words))) // more coordinates, less of the change in each
		if word {
			length *= 2
		}
		f.centres, f.widths = append(f.centres, -2*exact.Log(length)), append(f.widths, 2.2)
	}
	f.centres, f.widths = append(f.centres, 0.5, -4), append(f.widths, 1, 2.5)
	for _, o := range all {
		f.points = append(f.points, o.point)
	}
	logs := slices.Clone(f.centres)
	best, lowest := f.shape(logs), math.Inf(1)
	best.offset = offsets[0]
	for _, offset := range offsets {
		var logSlopes float64
		if f.targets, logSlopes = warped(all, offset); f.targets == nil {
			break
		}
		if value := f.minimize(logs) - logSlopes; value < lowest {
			best, lowest = f.shape(logs), value
			best.offset = offset
		}
	}
	return best
}

type fit struct {
	words           []bool
	points          [][]float64
	targets         []float64
	centres, widths []float64 // of the priors
}

// leastNoise keeps the covariance well conditioned.
const leastNoise = 1e-5

func (f *fit) shape(logs []float64) shape {
	values, d := make([]float64, len(logs)), len(f.words)
	kernel.Exp(values, logs)
	return shape{words: f.words, weights: values[:d], signal: values[d], noise: values[d+1] + leastNoise}
}

// minimize moves logs downhill by a few steps of L-BFGS, and returns the value there.
func (f *fit) minimize(logs []float64) float64 {
	memory := linalg.LBFGS{Size: 8}
	value, gradient := f.evaluate(logs)
	for range 15 {
		direction := slices.Clone(gradient)
		memory.Apply(direction)
		step := min(1, 2/math.Sqrt(kernel.Dot(direction, direction)))
		trial, move, change := make([]float64, len(logs)), make([]float64, len(logs)), make([]float64, len(logs))
		var newValue float64
		var newGradient []float64
		for range 4 {
			kernel.Axpy(trial, -step, direction, logs)
			if newValue, newGradient = f.evaluate(trial); newValue < value {
				break
			}
			step /= 4
		}
		if !(newValue < value) {
			break
		}
		kernel.Axpy(move, -1, logs, trial)
		kernel.Axpy(change, -1, gradient, newGradient)
		memory.Push(move, change)
		copy(logs, trial)
		gain := value - newValue
		value, gradient = newValue, newGradient
		if gain < 0.02 {
			break
		}
	}
	return value
}

// evaluate returns minus the logarithm of the posterior density, but for a
// constant, and its gradient (Rasmussen and Williams, equations 5.8 and 5.9).
func (f *fit) evaluate(logs []float64) (value float64, gradient []float64) {
	s, n, d := f.shape(logs), len(f.points), len(f.words)
	var factor linalg.Cholesky
	covariances, slopes, work := make([]float64, n*n), make([]float64, n*n), make([]float64, n)
	for i, point := range f.points {
		s.covariances(covariances[i*n:], slopes[i*n:], work, point, f.points[:i])
		covariances[i*n+i] = s.signal + s.noise
	}
	gradient = make([]float64, len(logs))
	if !factor.Factor(covariances, n) {
		return math.Inf(1), gradient
	}
	level, solution := solveCentred(&factor, f.targets)
	inverse := inverseOf(&factor, n)
	for i, point := range f.points {
		value += float64(0.5*solution[i]*(f.targets[i]-level)) + exact.Log(factor.Row(i)[i])
		for j := range i {
			share := inverse[i][j] - float64(solution[i]*solution[j])
			gradient[d] += float64(share * covariances[i*n+j])
			share *= slopes[i*n+j]
			for k, weight := range s.weights {
				gradient[k] += float64(share * weight * s.gap(k, point, f.points[j]))
			}
		}
		share := (inverse[i][i] - float64(solution[i]*solution[i])) / 2
		gradient[d] += float64(share * s.signal)
		gradient[d+1] += float64(share * (s.noise - leastNoise))
	}
	for k, v := range logs {
		z := (v - f.centres[k]) / f.widths[k]
		value, gradient[k] = value+z*z/2, gradient[k]+z/f.widths[k]
	}
	return value, gradient
}

// inverseOf returns the rows of the inverse of a factored n × n matrix, up to the diagonal.
func inverseOf(factor *linalg.Cholesky, n int) [][]float64 {
	columns, rows := make([][]float64, n), make([][]float64, n) // those of L⁻¹, and the result
	for j := range n {
		columns[j] = make([]float64, n)
		columns[j][j] = 1 / factor.Row(j)[j]
		for i := j + 1; i < n; i++ {
			row := factor.Row(i)
			columns[j][i] = -kernel.Dot(row[j:i], columns[j][j:]) / row[i]
		}
		rows[j] = make([]float64, j+1)
		for k := range rows[j] {
			rows[j][k] = kernel.Dot(columns[j][j:], columns[k][j:])
		}
	}
	return rows
}
