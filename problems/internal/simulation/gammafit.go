package simulation

import (
	"math"

	"github.com/sweep/sweep/internal/exact"
)

// An observation is B ~ Gamma(5) and A ~ Gamma(2B). The point x guesses the 2 and the 5.
var gammaFit = Model{
	Name: "gamma-fit", SimOpt: "PARAMESTI-1", Description: "the log-likelihood of two gamma shapes",
	Maximize: true, X0: []float64{1, 1}, Lower: 0.1, Upper: 10, Budget: 1000,
	Size: 4, Draw: drawObservation, Value: logLikelihood, DrawCost: 250, ValueCost: 80,
}

// drawObservation gives A, ln A, B and ln B.
func drawObservation(scenario []float64, seed uint64) {
	s := source{seed: seed}
	b := 0.0
	for range 5 {
		b += s.exponential(1)
	}
	logA := s.logOfGamma(b + b)
	scenario[0], scenario[1], scenario[2], scenario[3] = exact.Exp(logA), logA, b, exact.Log(b)
}

func logLikelihood(x, scenario []float64) float64 {
	a, logA, b, logB := scenario[0], scenario[1], scenario[2], scenario[3]
	return logDensity(a, logA, mul(x[0], b)) + logDensity(b, logB, x[1])
}

func logDensity(y, logY, shape float64) float64 { return mul(shape-1, logY) - y - lgamma(shape) }

// logOfGamma returns the logarithm of a gamma variate. It draws one of shape + 1
// by the method of Marsaglia and Tsang (2000), and multiplies that by U^(1/shape),
// which serves for shapes below 1 too.
func (s *source) logOfGamma(shape float64) float64 {
	d := shape + 2.0/3
	for {
		z := mul(math.Sqrt(s.exponential(2)), exact.Cos(mul(2*math.Pi, s.uniform())))
		root := 1 + z/math.Sqrt(9*d)
		v := mul(root*root, root)
		if v > 0 && -s.exponential(1) < mul(0.5, z*z)+mul(d, 1-v+exact.Log(v)) {
			return exact.Log(mul(d, v)) - s.exponential(1)/shape
		}
	}
}

// lgamma is ln Γ(a) for a > 0, by Stirling's series at an argument of 10 or more.
// math.Lgamma does not serve, since its bits differ between machines.
func lgamma(a float64) float64 {
	product := 1.0
	for ; a < 10; a++ {
		product = mul(product, a)
	}
	series, inverseSquare := 0.0, 1/mul(a, a)
	for _, c := range [...]float64{-691.0 / 360360, 1.0 / 1188, -1.0 / 1680, 1.0 / 1260, -1.0 / 360, 1.0 / 12} {
		series = mul(series, inverseSquare) + c
	}
	const rootTwoPi = math.Sqrt2 * math.SqrtPi
	return mul(a-0.5, exact.Log(a)) - a + series/a - exact.Log(product/rootTwoPi)
}
