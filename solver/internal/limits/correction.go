package limits

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/exact"
	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/linalg"
)

const (
	// The errors of a model at two points are alike within about nearby radii.
	nearby = 0.7
	// A quadratic is taken to miss by misfit times its variation, if its residuals allow that.
	misfit = 0.15
	// A search is drawn to where its model errs in its favour, which multiplies the error by selection.
	selection = 2
)

// A check holds what one point gave on samples of its own.
type check struct {
	x []float64
	// For each output: the mean, and the sum of the squares about it.
	means, squares []float64
	samples        float64
}

// A correction learns from checks by how much the excesses lie above their models. It takes
// each such error for a Gaussian process.
type correction struct {
	*model
	checks []check
	failed [][]float64 // points whose calls mostly gave nothing
	errors []process   // by output
}

// A process is the error of one output's model.
type process struct {
	prior, noise float64 // the variances of the error and of one sample
	factor       linalg.Cholesky
	offsets      []float64 // of the checks, divided by the factor
}

func newCorrection(m *model) *correction {
	c := &correction{model: m, errors: make([]process, len(m.noise))}
	c.refit()
	return c
}

// add takes the finite ones of so many samples at x.
func (c *correction) add(x []float64, samples []sample, asked int) {
	if len(samples) <= asked/2 {
		c.failed = append(c.failed, x)
		return
	}
	at := slices.IndexFunc(c.checks, func(old check) bool { return slices.Equal(old.x, x) })
	if at < 0 {
		at, c.checks = len(c.checks), append(c.checks, check{x: x, means: make([]float64, len(c.noise)), squares: make([]float64, len(c.noise))})
	}
	sums := &c.checks[at]
	for _, s := range samples {
		sums.samples++
		for k, y := range s.y {
			step := y - sums.means[k]
			sums.means[k] += step / sums.samples
			sums.squares[k] += float64(step * (y - sums.means[k]))
		}
	}
	c.refit()
}

// variance returns that of one sample of an output. It is pooled, since a check of skewed noise
// whose mean is too low also spreads too little. The model's residuals count as a few samples.
func (c *correction) variance(output int) float64 {
	squares, freedom := 0.0, 0.0
	for _, one := range c.checks {
		squares, freedom = squares+one.squares[output], freedom+one.samples-1
	}
	const few = 4
	return (squares + float64(few*c.noise[output]*c.noise[output])) / (freedom + few)
}

// refit updates the processes. Checks that lie further off than a prior allows widen it.
func (c *correction) refit() {
	n := len(c.checks)
	for k := 1; k < len(c.errors); k++ {
		p, missed := &c.errors[k], min(c.noise[k], misfit*c.variation(k))
		drawn := selection * c.standardError(k)
		p.prior = float64(missed*missed) + float64(drawn*drawn)
		p.noise, p.offsets = c.variance(k), make([]float64, n)
		covariance := make([]float64, n*n)
		for j, one := range c.checks {
			mean, variance := one.means[k], p.noise
			if chance := c.chances[k]; chance != nil {
				mean, variance = chance.measure(mean, one.samples)
			}
			p.offsets[j], covariance[j*n+j] = mean-c.predict(one.x)[k], variance/one.samples
			p.prior = max(p.prior, float64(p.offsets[j]*p.offsets[j])-4*variance/one.samples)
		}
		if c.chances[k] != nil {
			p.noise = c.noise[k] * c.noise[k]
		}
		const jitter = 1e-10
		p.prior = max(p.prior, 1e-300)
		for j, one := range c.checks {
			row := covariance[j*n:][:n]
			kernel.Axpy(row, p.prior, c.likeness(one.x), row)
			row[j] += float64(jitter * p.prior)
		}
		p.factor.Factor(covariance, n) // the jitter keeps it positive
		p.factor.SolveLower(p.offsets)
	}
}

// likeness returns the correlation of the error at x with that at each check.
func (c *correction) likeness(x []float64) (all []float64) {
	for _, one := range c.checks {
		u := moves(x, one.x, c.radii)
		all = append(all, exact.Exp(-kernel.Dot(u, u)/(2*nearby*nearby)))
	}
	return all
}

// at returns by how much an output at x lies above its model, and the standard error that
// would remain after further samples there.
func (c *correction) at(output int, x []float64, further float64) (offset, standardError float64) {
	p, shares := &c.errors[output], c.likeness(x)
	for j := range shares {
		shares[j] *= p.prior
	}
	p.factor.SolveLower(shares)
	variance := p.prior
	for j, share := range shares {
		offset, variance = offset+float64(share*p.offsets[j]), max(variance-float64(share*share), 0)
	}
	if further > 0 && variance > 0 {
		variance *= p.noise / (p.noise + float64(further*variance))
	}
	return offset, math.Sqrt(variance)
}
