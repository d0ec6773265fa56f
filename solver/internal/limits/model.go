package limits

import (
	"cmp"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/exact"
	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/solver/internal/vec"
)

// A sample is the outputs that one call gave at a point.
type sample struct {
	x, y []float64
}

// violation returns the sum of the excesses above 0.
func (s sample) violation() (sum float64) {
	for _, excess := range s.y[1:] {
		sum += max(excess, 0)
	}
	return sum
}

// compare prefers the sample that breaks the limits less, and then the lower one.
func (s sample) compare(other sample) int {
	return cmp.Or(cmp.Compare(s.violation(), other.violation()), cmp.Compare(s.y[0], other.y[0]))
}

// A model holds a quadratic for each output, in the moves from a centre as shares of the radii.
type model struct {
	centre, radii []float64
	coefficients  [][]float64 // by output
	noise         []float64   // by output: the deviation of the samples from it
	freedom       []float64   // by output: how many coefficients its ridges leave free
	worst         []sample    // by output: the one that it misses most
	chances       []*chance   // by output; nil for one that is no chance
	weight        float64     // of the samples that it rests on
}

const (
	// mostCrossed is the most coordinates whose products a model has.
	mostCrossed = 20
	// Each square gains damping times the error of a mean, so that steps go far only along sure slopes.
	damping = 1.5
	// leastWeight leaves out the samples that lie far from the centre.
	leastWeight = 0.01
)

// moves returns the way from a centre to x, in some units. Where a unit is 0, so is the move.
func moves(x, centre, units []float64) []float64 {
	u := make([]float64, len(x))
	for i, unit := range units {
		if unit > 0 {
			u[i] = (x[i] - centre[i]) / unit
		}
	}
	return u
}

// termCount returns how many terms a model in so many coordinates has.
func termCount(dim int) int {
	if dim > mostCrossed {
		return 1 + 2*dim
	}
	return (dim + 1) * (dim + 2) / 2
}

// terms returns 1, the moves, their squares and their products.
func (m *model) terms(x []float64) []float64 {
	u := moves(x, m.centre, m.radii)
	terms := append(append(make([]float64, 0, termCount(len(u))), 1), u...)
	for _, v := range u {
		terms = append(terms, v*v)
	}
	for i := 0; len(u) <= mostCrossed && i < len(u); i++ {
		for _, v := range u[:i] {
			terms = append(terms, u[i]*v)
		}
	}
	return terms
}

// predict returns all outputs at x.
func (m *model) predict(x []float64) (y []float64) {
	terms := m.terms(x)
	for _, c := range m.coefficients {
		y = append(y, kernel.Dot(c, terms))
	}
	return y
}

// gradient returns that of an output at x, for each radius.
func (m *model) gradient(output int, x []float64) []float64 {
	c, u := m.coefficients[output], moves(x, m.centre, m.radii)
	gradient, products := slices.Clone(c[1:][:len(u)]), c[1+2*len(u):]
	for i, v := range u {
		gradient[i] += float64(2 * c[1+len(u)+i] * v)
		for j := 0; len(products) > 0 && j < i; j++ {
			gradient[i], gradient[j] = gradient[i]+float64(products[0]*u[j]), gradient[j]+float64(products[0]*v)
			products = products[1:]
		}
	}
	return gradient
}

// variation returns the root of the sum of the squares of an output's slopes and curvatures.
func (m *model) variation(output int) float64 { return vec.Norm(m.coefficients[output][1:]) }

// standardError returns that of an output's model at a typical point.
func (m *model) standardError(output int) float64 {
	return m.noise[output] * math.Sqrt(m.freedom[output]/m.weight)
}

// weightOf is 1 within the radii, and falls off quickly beyond them.
func (m *model) weightOf(x []float64) float64 {
	const steepness = 4
	beyond := 0.0
	for i, r := range m.radii {
		if over := math.Abs(x[i]-m.centre[i]) - r; over > 0 {
			beyond += float64(over / r * (over / r))
		}
	}
	if beyond > steepness { // this spares most calls of Exp
		return 0
	}
	return exact.Exp(-steepness * beyond)
}

// fit returns the model of some samples by weighted least squares, or nil if there are none near.
func fit(samples []sample, centre, radii []float64) *model {
	m := &model{centre: slices.Clone(centre), radii: slices.Clone(radii)}
	r := regression{dim: len(centre)}
	var near []sample
	for _, s := range samples {
		if w := m.weightOf(s.x); w > leastWeight {
			near, r.rows, r.weights, m.weight = append(near, s), append(r.rows, m.terms(s.x)), append(r.weights, w), m.weight+w
		}
	}
	if len(near) == 0 {
		return nil
	}
	r.sum()
	for k := range near[0].y {
		y := make([]float64, len(near))
		for j, s := range near {
			y[j] = s.y[k]
		}
		coefficients, freedom := r.likeliest(y)
		if !vec.Finite(coefficients...) || coefficients == nil {
			return nil
		}
		squares := r.squares(coefficients, y)
		m.worst = append(m.worst, near[slices.Index(squares, slices.Max(squares))])
		noise := math.Sqrt(vec.Sum(squares) / max(m.weight-freedom, m.weight/4))
		c := chanceOf(samples, k)
		if c != nil {
			coefficients, noise = c.fit(r, y), c.deviation()
		}
		for i := range centre {
			coefficients[1+len(centre)+i] += damping * noise / math.Sqrt(m.weight)
		}
		m.coefficients, m.noise, m.chances = append(m.coefficients, coefficients), append(m.noise, noise), append(m.chances, c)
		m.freedom = append(m.freedom, freedom)
	}
	return m
}
