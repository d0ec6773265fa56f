package cma

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/exact"
	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/linalg"
	"github.com/sweep/sweep/internal/random"
	"github.com/sweep/sweep/solver/internal/vec"
)

// A strategy is the normal distribution of CMA-ES and its update, with the names
// and constants of Hansen's "The CMA Evolution Strategy: A Tutorial" (2016). Numbers in
// brackets are those of its equations.
//
// A point is mean + σ·units∘y, where y = Lz and z is standard normal. L is the
// Cholesky factor of C, which serves as well as its square root (Krause, Arbonès
// and Igel, 2016). C may be a diagonal, which learns faster (Ros and Hansen, 2008).
type strategy struct {
	mean, units []float64
	sigma       float64
	first       []float64 // the first spread of each coordinate

	size    int       // λ
	weights []float64 // by rank; those of the worse half are negative
	// These are the rates of learning, and the damping of σ.
	cSigma, cC, c1, cMu, dSigma float64

	full             bool
	c                []float64 // d × d if full, and else d
	factor           linalg.Cholesky
	broken           bool // C has lost its rank
	pathSigma, pathC []float64
	pathVariance     float64 // what pathSigma has in each coordinate if ranks are random
	updates          int

	z, y, buffer, weighted []float64
}

func newStrategy(x, steps []float64, size int, full bool) *strategy {
	d := len(x)
	s := &strategy{mean: slices.Clone(x), units: slices.Clone(steps), first: steps, sigma: 1, size: size, full: full,
		pathSigma: make([]float64, d), pathC: make([]float64, d), c: kernel.Filled(d, 1),
		buffer: kernel.Grow(nil, size*d+2*kernel.Block), y: make([]float64, size*d), weighted: make([]float64, size*d)}
	if full {
		s.c = make([]float64, d*d)
		for i := range d {
			s.c[i*d+i] = 1
		}
		s.factor.Factor(s.c, d)
	}
	s.setConstants(float64(d))
	return s
}

// setConstants follows the tutorial's Table 1.
func (s *strategy) setConstants(d float64) {
	s.weights = make([]float64, s.size)
	for i := range s.weights {
		s.weights[i] = exact.Log(float64(s.size+1) / float64(2*(i+1))) // (49)
	}
	better, worse := s.weights[:s.size/2], s.weights[s.size/2:]
	vec.Divide(better, vec.Sum(better))
	vec.Divide(worse, -vec.Sum(worse))
	mu := 1 / kernel.Dot(better, better) // μ_eff

	s.cSigma = (mu + 2) / (d + mu + 5)                                     // (55)
	s.dSigma = 1 + float64(2*max(0, math.Sqrt((mu-1)/(d+1))-1)) + s.cSigma // (55)
	s.cC = (4 + mu/d) / (d + 4 + 2*mu/d)                                   // (56)
	s.c1 = 2 / (float64((d+1.3)*(d+1.3)) + mu)                             // (57)
	s.cMu = 2 * (mu - 1.75 + 1/mu) / (float64((d+2)*(d+2)) + mu)           // (58), with ¼ more in the bracket
	if !s.full {                                                           // Ros and Hansen's factor
		s.c1, s.cMu = s.c1*(d+2)/3, s.cMu*(d+2)/3
	}
	s.cMu = min(s.cMu, 1-s.c1)

	share := min(
		1+s.c1/s.cMu,                        // (50)
		1+2/kernel.Dot(worse, worse)/(mu+2), // (51)
		(1-s.c1-s.cMu)/(d*s.cMu),            // (52)
	)
	for i := range worse {
		worse[i] *= share // (53)
	}
}

// spread returns the standard deviation of a coordinate.
func (s *strategy) spread(i int) float64 {
	at := i
	if s.full {
		at = i*len(s.mean) + i
	}
	return s.sigma * s.units[i] * math.Sqrt(s.c[at])
}

func (s *strategy) setSpread(i int, to float64) { s.units[i] *= to / s.spread(i) }

// Widen multiplies σ by at most a factor, so that no spread passes limit times its first.
func (s *strategy) Widen(factor, limit float64) {
	for i, first := range s.first {
		if first > 0 {
			factor = min(factor, limit*first/s.spread(i))
		}
	}
	s.sigma *= max(factor, 1)
}

// exhausted reports whether the distribution is too narrow for float64.
func (s *strategy) exhausted() bool {
	const (
		lastDigits = 1e-15 // a spread is too narrow below this share of the mean,
		nearZero   = 1e-20 // or, where that is about 0, of the first spread
		leastSigma = 1e-100
	)
	for i, x := range s.mean {
		if s.spread(i) > max(lastDigits*math.Abs(x), nearZero*s.first[i]) {
			return s.broken || s.sigma < leastSigma
		}
	}
	return true
}

// ask writes the points of generation k, by (38) to (40).
func (s *strategy) ask(seed, k int64, points []float64) {
	d := len(s.mean)
	s.z = kernel.Normals(s.buffer, random.Stream(seed, random.Directions, k), 0, len(points))
	copy(s.y, s.z)
	for j := range s.size {
		y := s.y[j*d:][:d]
		if s.full {
			s.factor.MulLower(y)
		}
		for i := range y {
			if !s.full {
				y[i] *= math.Sqrt(s.c[i])
			}
			points[j*d+i] = s.mean[i] + float64(s.sigma*s.units[i]*y[i])
		}
	}
}

// tell updates the distribution from the points' order, the best first. Only the
// first few, which are allowed, may attract the mean.
func (s *strategy) tell(order []int, allowed int) {
	d, n := len(s.mean), float64(len(s.mean))
	parents := s.weights[:min(s.size/2, allowed)]
	meanY, meanZ, total := make([]float64, d), make([]float64, d), vec.Sum(parents)
	for rank, weight := range parents {
		kernel.Axpy(meanY, weight/total, s.y[order[rank]*d:], meanY) // (41)
		kernel.Axpy(meanZ, weight/total, s.z[order[rank]*d:], meanZ)
	}
	mu := total * total / kernel.Dot(parents, parents)
	for i, y := range meanY {
		s.mean[i] += float64(s.sigma * s.units[i] * y) // (42)
	}

	accumulate(s.pathSigma, s.cSigma, mu, meanZ) // (43)
	s.pathVariance += float64(s.cSigma * (2 - s.cSigma) * (1 - s.pathVariance))
	usualLength := math.Sqrt(n) * (1 - 1/(4*n) + 1/(21*n*n)) // E‖N(0, I)‖
	length := vec.Norm(s.pathSigma) / usualLength
	s.sigma *= exact.Exp(min(1, s.cSigma/s.dSigma*(length-1))) // (44), but at most by a factor of e

	keep := 1 - s.c1
	if length >= (1.4+2/(n+1))*math.Sqrt(s.pathVariance) { // h_σ = 0: σ is growing fast, so C should not
		clear(meanY)
		keep += float64(s.c1 * s.cC * (2 - s.cC))
	}
	accumulate(s.pathC, s.cC, mu, meanY) // (45)
	s.learnCovariance(order, allowed, keep)
}

// accumulate adds a generation's move to an evolution path.
func accumulate(path []float64, rate, mu float64, move []float64) {
	gain := math.Sqrt(rate * (2 - rate) * mu)
	for i, v := range move {
		path[i] = float64((1-rate)*path[i]) + float64(gain*v)
	}
}

// learnCovariance is (47). keep is the weight of the old C, before the rank-μ update takes its share.
func (s *strategy) learnCovariance(order []int, allowed int, keep float64) {
	d := len(s.mean)
	for rank, j := range order {
		weight := s.cMu * s.weights[rank]
		if weight > 0 && rank >= allowed {
			weight = 0
		}
		keep -= weight
		if z := s.z[j*d:][:d]; weight < 0 {
			weight *= float64(d) / kernel.Dot(z, z) // (46)
		}
		for at := j * d; at < (j+1)*d; at++ {
			s.weighted[at] = weight * s.y[at]
		}
	}
	for at := range s.c {
		s.c[at] *= keep
	}
	if !s.full {
		kernel.MulAdd(s.size, d, kernel.Row(s.c), kernel.Rows(s.weighted, d), kernel.Rows(s.y, d), kernel.Row(s.c))
		for i, p := range s.pathC {
			s.c[i] += float64(s.c1 * p * p)
		}
		return
	}
	kernel.MatMul(d, d, s.size, kernel.Rows(s.c, d), s.weighted, 1, d, kernel.Rows(s.y, d))
	for i, p := range s.pathC {
		kernel.Axpy(s.c[i*d:][:d], s.c1*p, s.pathC, s.c[i*d:])
	}
	// C changes slowly at large d, so its factor may lag by 1/(10d(c₁ + c_μ)) generations.
	s.updates++
	if s.updates%(1+int(0.1/((s.c1+s.cMu)*float64(d)))) == 0 {
		s.broken = !s.factor.Factor(s.c, d)
	}
}
