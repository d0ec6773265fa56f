package limits

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/exact"
	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/linalg"
)

// A sample is the outputs that one call gave at a point.
type sample struct {
	x, y []float64
}

// A model holds a quadratic for each output, in the moves from a centre as shares of the radii.
type model struct {
	centre, radii []float64
	full          bool        // it has the products of two coordinates too
	coefficients  [][]float64 // by output
	noise         []float64   // by output: the deviation of the samples from it
	chances       []*chance   // by output; nil for one that is no chance
	weight        float64     // of the samples that it rests on
}

const (
	// mostCrossed is the most coordinates whose products a model has.
	mostCrossed = 20
	// A ridge, as a weight in samples, settles what the samples leave open.
	slopeRidge, curvatureRidge = 1e-6, 1e-3
	// leastWeight leaves out the samples that lie far from the centre.
	leastWeight = 0.01
)

func (m *model) moves(x []float64) []float64 {
	u := make([]float64, len(x))
	for i, r := range m.radii {
		if r > 0 {
			u[i] = (x[i] - m.centre[i]) / r
		}
	}
	return u
}

// terms returns 1, the moves, their squares and their products.
func (m *model) terms(x []float64) []float64 {
	u := m.moves(x)
	terms := append([]float64{1}, u...)
	for i, v := range u {
		terms = append(terms, v*v)
		for j := 0; m.full && j < i; j++ {
			terms = append(terms, v*u[j])
		}
	}
	return terms
}

// at returns an output's model at x, and its gradient.
func (m *model) at(output int, x []float64) (value float64, gradient []float64) {
	c, u := m.coefficients[output], m.moves(x)
	gradient = slices.Clone(c[1:][:len(u)])
	next := 1 + len(u)
	for i, v := range u {
		gradient[i] += float64(2 * c[next] * v)
		next++
		for j := 0; m.full && j < i; j++ {
			gradient[i], gradient[j] = gradient[i]+float64(c[next]*u[j]), gradient[j]+float64(c[next]*v)
			next++
		}
	}
	value = c[0]
	for i, r := range m.radii {
		value += (c[1+i] + gradient[i]) * u[i] / 2
		if gradient[i] /= r; r == 0 {
			gradient[i] = 0
		}
	}
	return value, gradient
}

// weightOf is 1 within the radii, and falls off quickly beyond them.
func (m *model) weightOf(x []float64) float64 {
	const steepness = 4
	beyond := 0.0
	for _, v := range m.moves(x) {
		over := max(math.Abs(v)-1, 0)
		beyond += float64(over * over)
	}
	return exact.Exp(-steepness * beyond)
}

// fit returns the model of some samples by weighted least squares, or nil if there are none near.
func fit(samples []sample, centre, radii []float64) *model {
	m := &model{centre: slices.Clone(centre), radii: slices.Clone(radii), full: len(centre) <= mostCrossed}
	r := regression{slopes: len(centre)}
	var near []sample
	for _, s := range samples {
		if w := m.weightOf(s.x); w > leastWeight {
			near, r.rows, r.weights, m.weight = append(near, s), append(r.rows, m.terms(s.x)), append(r.weights, w), m.weight+w
		}
	}
	if len(near) == 0 || !r.factor(slopeRidge, curvatureRidge) {
		return nil
	}
	for k := range near[0].y {
		y := make([]float64, len(near))
		for j, s := range near {
			y[j] = s.y[k]
		}
		coefficients, squares := r.solve(y), 0.0
		for j, row := range r.rows {
			miss := y[j] - kernel.Dot(coefficients, row)
			squares += float64(r.weights[j] * miss * miss)
		}
		noise := math.Sqrt(squares / max(m.weight-float64(len(coefficients)), m.weight/4))
		c := chanceOf(samples, k)
		if c != nil {
			coefficients, noise = c.fit(r, y), c.deviation()
		}
		m.coefficients, m.noise, m.chances = append(m.coefficients, coefficients), append(m.noise, noise), append(m.chances, c)
	}
	return m
}

// A regression holds the terms of some samples, with their weights.
type regression struct {
	rows    [][]float64
	weights []float64
	slopes  int // the terms after the first; the rest are curvatures
	normal  linalg.Cholesky
}

// factor prepares for solve, and reports whether that can be done.
func (r *regression) factor(onSlopes, onCurvatures float64) bool {
	n := len(r.rows[0])
	normal := make([]float64, n*n)
	for j, row := range r.rows {
		for i, t := range row {
			line := normal[i*n:][:i+1]
			kernel.Axpy(line, r.weights[j]*t, row[:i+1], line)
		}
	}
	for i := 1; i < n; i++ {
		if i <= r.slopes {
			normal[i*n+i] += onSlopes
		} else {
			normal[i*n+i] += onCurvatures
		}
	}
	return r.normal.Factor(normal, n)
}

// solve returns the coefficients that fit some values.
func (r *regression) solve(y []float64) []float64 {
	c := make([]float64, len(r.rows[0]))
	for j, row := range r.rows {
		kernel.Axpy(c, r.weights[j]*(y[j]-y[0]), row, c) // a large offset would cost digits
	}
	r.normal.Solve(c)
	c[0] += y[0]
	return c
}
