package limits

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/exact"
	"github.com/sweep/sweep/internal/kernel"
)

// A chance is an excess that takes two values, as that of 0 and 1 over 0.05 does. Its mean
// bends sharply, so its model is one of the log-odds. Those are scaled to agree with the
// excess at the limit, in value and in slope.
type chance struct {
	low, high float64
	limit     float64 // the share of high values at which the excess is 0
}

// chanceOf returns the chance that an output of the samples is, or nil.
func chanceOf(samples []sample, output int) *chance {
	c := &chance{low: math.Inf(1), high: math.Inf(-1)}
	for _, s := range samples {
		c.low, c.high = min(c.low, s.y[output]), max(c.high, s.y[output])
	}
	between := func(s sample) bool { return s.y[output] != c.low && s.y[output] != c.high }
	if output == 0 || !(c.low < 0 && c.high > 0) || slices.ContainsFunc(samples, between) {
		return nil
	}
	c.limit = -c.low / (c.high - c.low)
	return c
}

func logOdds(p float64) float64 { return exact.Log(p / (1 - p)) }

// unit is the excess that one unit of log-odds stands for.
func (c *chance) unit() float64 { return (c.high - c.low) * c.limit * (1 - c.limit) }

// deviation is that of a sample at the limit.
func (c *chance) deviation() float64 { return (c.high - c.low) * math.Sqrt(c.limit*(1-c.limit)) }

// measure returns the mean of some samples on the model's scale, and the variance of one there.
// It takes the tangent of the log-odds between that mean and the limit, since those of a few
// samples may be infinite.
func (c *chance) measure(mean, samples float64) (scaled, variance float64) {
	const rareOnes = 5 // how many of the rarer value the limit counts for
	seen, weight := (mean-c.low)/(c.high-c.low), rareOnes/min(c.limit, 1-c.limit)
	p := (float64(seen*samples) + float64(c.limit*weight)) / (samples + weight)
	return c.unit() * (logOdds(p) + (seen-p)/(p*(1-p)) - logOdds(c.limit)), c.unit() * c.unit() / (p * (1 - p))
}

// fit returns the coefficients of a logistic regression, by reweighted least squares.
func (c *chance) fit(plain regression, y []float64) []float64 {
	const (
		rounds = 6
		// The ridges keep the log-odds finite where the two values lie apart.
		onSlopes, onSquares, onProducts = 0.02, 0.3, 2
		leastVariance                   = 1e-4
	)
	r := regression{rows: plain.rows, dim: plain.dim, weights: make([]float64, len(y))}
	coefficients, targets := make([]float64, len(r.rows[0])), make([]float64, len(y))
	for range rounds {
		for j, row := range r.rows {
			odds := kernel.Dot(coefficients, row)
			p := 1 / (1 + exact.Exp(-odds))
			variance := max(p*(1-p), leastVariance)
			r.weights[j], targets[j] = plain.weights[j]*variance, odds+((y[j]-c.low)/(c.high-c.low)-p)/variance
		}
		if r.sum(); r.factor(ridges{onSlopes, onSquares, onProducts}) {
			coefficients = r.moments(targets, 0)
			r.cholesky.Solve(coefficients)
		}
	}
	coefficients[0] -= logOdds(c.limit)
	for i := range coefficients {
		coefficients[i] *= c.unit()
	}
	return coefficients
}
