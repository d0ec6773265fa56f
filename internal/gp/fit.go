package gp

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/exact"
	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/linalg"
)

// Fit returns the most probable shape, with the best of some warps of one kind.
// words tells which coordinates have no order. The fit takes each observation
// for that of one seed.
func Fit(all []Observation, words []bool, warps ...Warp) Shape {
	return Kind{Words: words}.Fit(all, warps...)
}

// Fit is the function Fit for a process of this kind.
func (kind Kind) Fit(all []Observation, warps ...Warp) Shape {
	s := Shape{Evidence: math.Inf(-1), warp: warps[0], kind: kind}
	for k := range kind.Words {
		s.used = append(s.used, k)
	}
	var centres []float64
	for _, p := range s.priors() {
		centres = append(centres, p.centre)
	}
	return s.withLogs(centres).Refit(all, warps...)
}

// Refit is Fit from a start at this shape. Given no warps, it keeps its own.
func (s Shape) Refit(all []Observation, warps ...Warp) Shape {
	if len(warps) == 0 {
		warps = []Warp{s.warp}
	}
	points, losses := split(all)
	s.Evidence = math.Inf(-1)
	best := s
	for _, warp := range warps { // each starts where the last one ended
		targets, logSlopes := warp(losses)
		if targets == nil {
			break
		}
		logs, value := minimize(posterior{s, s.priors(), all, points, targets}.evaluate, s.logs)
		s = s.withLogs(logs)
		s.warp, s.Evidence = warp, logSlopes-value
		if s.Evidence > best.Evidence {
			best = s
		}
	}
	return best
}

// WithWeight returns the shape with another weight for some coordinates, as a start
// for Refit. At a weight of 0 it does without them, also after Refit.
func (s Shape) WithWeight(weight float64, coordinates ...int) Shape {
	var used []int
	var logs []float64
	for k, w := range s.Weights() {
		if slices.Contains(coordinates, k) {
			w = weight
		}
		if w > 0 {
			used, logs = append(used, k), append(logs, exact.Log(w))
		}
	}
	logs = append(logs, s.logs[len(s.used):]...)
	s.used = used
	return s.withLogs(logs)
}

// A prior is a normal distribution of the logarithm of a weight or a variance.
type prior struct{ centre, width float64 }

// The priors are wide, and suit targets of variance 1 in the unit cube.
var (
	signalPrior, noisePrior = prior{0.5, 1}, prior{-4, 2.5}
	shiftPrior, bendPrior   = prior{-3, 2.5}, prior{-4, 2.5}
)

const (
	usualLength = 0.35 // of a single ordered coordinate; a word's is twice that
	weightWidth = 2.2  // so a length is within a factor of 3 of its centre, two times in three
)

// priors returns one for each of the shape's logs.
func (s *Shape) priors() []prior {
	var priors []prior
	for _, k := range s.used {
		length := usualLength * math.Sqrt(float64(len(s.kind.Words))) // more coordinates, less of the change in each
		if s.kind.Words[k] {
			length *= 2
		}
		priors = append(priors, prior{-2 * exact.Log(length), weightWidth})
	}
	if s.kind.Grouped {
		return append(priors, signalPrior, noisePrior, shiftPrior, bendPrior)
	}
	return append(priors, signalPrior, noisePrior)
}

// A fit need not be exact, so its descent is short.
const (
	curvaturePairs = 8
	mostSteps      = 15
	longestStep    = 2    // in the logarithms
	mostTries      = 4    // of one step, each a quarter of the last
	leastGain      = 0.02 // in the logarithm of the density
)

// minimize goes downhill by a few steps of L-BFGS, and returns where it ends.
func minimize(evaluate func([]float64) (float64, []float64), x []float64) (end []float64, value float64) {
	memory := linalg.LBFGS{Size: curvaturePairs}
	value, gradient := evaluate(x)
	for range mostSteps {
		direction := slices.Clone(gradient)
		memory.Apply(direction)
		step := min(1, longestStep/math.Sqrt(kernel.Dot(direction, direction)))
		trial, move, change := make([]float64, len(x)), make([]float64, len(x)), make([]float64, len(x))
		var newValue float64
		var newGradient []float64
		for range mostTries {
			kernel.Axpy(trial, -step, direction, x)
			if newValue, newGradient = evaluate(trial); newValue < value {
				break
			}
			step /= 4
		}
		if !(newValue < value) {
			break
		}
		kernel.Axpy(move, -1, x, trial)
		kernel.Axpy(change, -1, gradient, newGradient)
		memory.Push(move, change)
		gain := value - newValue
		x, value, gradient = trial, newValue, newGradient
		if gain < leastGain {
			break
		}
	}
	return x, value
}

// A posterior is the density of a shape's logs, given some targets.
type posterior struct {
	shape   Shape
	priors  []prior
	all     []Observation
	points  [][]float64
	targets []float64
}

// evaluate returns minus the logarithm of the density, but for a constant, and
// its gradient (equations 5.8 and 5.9).
func (p posterior) evaluate(logs []float64) (value float64, gradient []float64) {
	s, n, d := p.shape.withLogs(logs), len(p.points), len(p.shape.used)
	var factor linalg.Cholesky
	covariances, slopes, work := make([]float64, n*n), make([]float64, n*n), make([]float64, n)
	for i, point := range p.points {
		s.covariances(covariances[i*n:], slopes[i*n:], work, point, p.points[:i])
		covariances[i*n+i] = s.signal
		s.addShared(covariances[i*n:], p.all[i].Group, p.all[:i+1])
		covariances[i*n+i] += s.noise
	}
	gradient = make([]float64, len(logs))
	if !factor.Factor(covariances, n) {
		return math.Inf(1), gradient
	}
	level, solution := s.solveCentred(&factor, p.targets)
	inverse := inverseOf(&factor, n)
	for i, point := range p.points {
		value += float64(0.5*solution[i]*(p.targets[i]-level)) + exact.Log(factor.Row(i)[i])
		for j := range i {
			share := inverse[i][j] - float64(solution[i]*solution[j])
			if s.kind.Grouped && p.all[i].Group == p.all[j].Group {
				s.addSharedSlopes(gradient[d:], share, covariances[i*n+j]-s.shift)
				share *= 1 + s.bend
			} else {
				gradient[d] += float64(share * covariances[i*n+j])
			}
			share *= slopes[i*n+j]
			for u, k := range s.used {
				gradient[u] += float64(share * s.weights[u] * s.gap(k, point, p.points[j]))
			}
		}
		share := (inverse[i][i] - float64(solution[i]*solution[i])) / 2
		if s.kind.Grouped {
			s.addSharedSlopes(gradient[d:], share, float64(s.signal*(1+s.bend)))
		} else {
			gradient[d] += float64(share * s.signal)
		}
		gradient[d+1] += float64(share * (s.noise - leastNoise))
	}
	for k, prior := range p.priors {
		z := (logs[k] - prior.centre) / prior.width
		value, gradient[k] = value+z*z/2, gradient[k]+z/prior.width
	}
	return value, gradient
}

// addSharedSlopes adds a pair of one group to the gradient by the logarithms of the four
// variances. smooth is the pair's covariance without the shift and the noise.
func (s *Shape) addSharedSlopes(gradient []float64, share, smooth float64) {
	gradient[0] += float64(share * smooth)
	gradient[2] += float64(share * s.shift)
	gradient[3] += float64(share * smooth * (s.bend * (1 - s.bend) / (1 + s.bend)))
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
