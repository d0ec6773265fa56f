// Package importance estimates which parameters matter to the scores of a search.
//
// A search crowds its runs near the best values, which ties the parameters to
// each other, so comparing the scores by each parameter's value would mislead.
// This package fits a Gaussian process to the scores, and asks how much that
// model changes with each parameter over the whole space.
package importance

import (
	"math"
	"math/rand/v2"
	"slices"
)

// A Point holds some coordinates for each parameter. Two values of a parameter
// are at most 1 apart.
type Point [][]float64

// An Influence tells how much one parameter matters.
type Influence struct {
	Share float64 // its total effect (Sobol's index), over the sum of those of all
	Clear bool    // the scores are clearly explained worse without it
}

const (
	leastEvidence = 3    // in units of log likelihood, so odds of 20 to 1
	leastShare    = 0.02 // a smaller effect is of no interest, however certain
	draws         = 256  // of points over the space
)

// A Space holds all the points that a search may try.
type Space struct {
	// Draw turns a number from 0 to 1 for each parameter into a point.
	Draw func(uniform []float64) Point
	// Dependents lists, for a parameter, those that apply only at some of its
	// values. They give its value away, so a model without it must lack them too.
	Dependents map[int][]int
}

// Estimate returns the influence of each parameter on some finite losses.
func Estimate(points []Point, losses []float64, space Space) []Influence {
	influences := make([]Influence, len(points[0]))
	if slices.Min(losses) == slices.Max(losses) {
		return influences
	}
	best, without := newData(points, losses).bestModels(space)
	effects, total := totalEffects(best, space.Draw), 0.0
	for _, effect := range effects {
		total += effect
	}
	for p, effect := range effects {
		if effect > 0 {
			evidence := best.likelihood - without[p].likelihood
			influences[p] = Influence{effect / total, evidence > leastEvidence && effect > leastShare*total}
		}
	}
	return influences
}

// bestModels returns the most likely model, and the most likely one without each
// parameter. A fit can stop at a poor setting, so it starts from several, and
// again from any smaller model that turns out to be better.
func (d *data) bestModels(space Space) (best model, without []model) {
	without = make([]model, len(d.distances))
	best.likelihood = math.Inf(-1)
	for _, offset := range []float64{1, 1e-3} {
		if m := d.improve(d.fit(firstGuess(len(without), offset)), nil); m.likelihood >= best.likelihood {
			best = m
		}
	}
	for p := 0; p < len(without); p++ {
		without[p] = best
		if best.setting[p] == 0 {
			continue
		}
		start, dropped := slices.Clone(best.setting), append([]int{p}, space.Dependents[p]...)
		for _, q := range dropped {
			start[q] = 0
		}
		// The offset stays, as a small one makes equal losses likely without explaining them.
		without[p] = d.improve(d.fit(start), append(dropped, len(start)-1))
		if without[p].likelihood > best.likelihood {
			best, p = d.improve(without[p], nil), -1
		}
	}
	return best, without
}

// totalEffects sums how the model changes when one parameter is drawn anew.
func totalEffects(m model, draw func([]float64) Point) []float64 {
	random := rand.New(rand.NewPCG(1, 1))
	effects := make([]float64, len(m.points[0]))
	uniform := make([]float64, len(effects))
	for range draws {
		for p := range uniform {
			uniform[p] = random.Float64()
		}
		here := m.predict(draw(uniform))
		for p := range effects {
			moved := slices.Clone(uniform)
			moved[p] = random.Float64()
			change := m.predict(draw(moved)) - here
			effects[p] += change * change
		}
	}
	return effects
}

func squaredDistance(a, b []float64) float64 {
	sum := 0.0
	for i := range a {
		sum += (a[i] - b[i]) * (a[i] - b[i])
	}
	return sum
}

// matern is the correlation of Matérn's 5/2 kernel at a squared distance.
func matern(squared float64) float64 {
	r := math.Sqrt(5 * squared)
	return (1 + r + r*r/3) * math.Exp(-r)
}
