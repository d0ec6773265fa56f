// Package importance estimates which parameters matter to the scores of a search.
//
// A search crowds its runs near the best values, which ties the parameters to
// each other, so comparing the scores by each parameter's value would mislead.
// This package fits a Gaussian process to the scores, and asks how much that
// model changes with each parameter over the whole space.
package importance

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/sweep/sweep/internal/gp"
)

// A Point has a coordinate for each parameter: from 0 to 1 for a number, and any
// number that stands for it for a word.
type Point = []float64

// A Space holds all the points that a search may try.
type Space struct {
	Words []bool // which parameters have no order
	// Draw turns a number from 0 to 1 for each parameter into a point.
	Draw func(uniform []float64) Point
	// Dependents lists, for a parameter, those that apply only at some of its
	// values. They give its value away, so a model without it must lack them too.
	Dependents map[int][]int
}

// An Influence tells how much one parameter matters.
type Influence struct {
	Share float64 // its total effect (Sobol's index), over the sum of those of all
	Clear bool    // the scores are clearly explained worse without it
}

const (
	costOfParameter = 2 // the log likelihood that a parameter must add to be in the model
	// leastOdds is how much more likely the scores must be with a parameter, beyond
	// its cost, for it to be clear. It is multiplied by the number of parameters,
	// since each has a chance to be lucky.
	leastOdds = 100

	leastShare = 0.02 // a smaller effect is of no interest, however certain
	draws      = 256  // of points over the space

	// mostTested is how many parameters are left out one by one, at the cost of a fit
	// each. The hundred scores of a search cannot show the effects of more.
	mostTested = 24

	sharpWeight = 25 // a length scale of a fifth of the range
)

// warps run from nearly linear to nearly logarithmic.
var warps = []gp.Warp{
	gp.WholeRange(10), gp.WholeRange(1), gp.WholeRange(0.3), gp.WholeRange(0.1), gp.WholeRange(0.03),
	gp.WholeRange(1e-2), gp.WholeRange(1e-3), gp.WholeRange(1e-4), gp.WholeRange(1e-6),
}

// Level takes out of some finite losses what the seed of each adds to it.
func Level(points []Point, losses []float64, seeds []int64, space Space) {
	distinct := slices.Compact(slices.Sorted(slices.Values(seeds)))
	if len(distinct) < 2 {
		return
	}
	var all []gp.Observation
	for i, point := range points {
		all = append(all, gp.Observation{Point: point, Loss: losses[i], Seeds: 1, Group: slices.Index(distinct, seeds[i])})
	}
	offsets := gp.Offsets(all, space.Words, len(distinct))
	for i, o := range all {
		losses[i] -= offsets[o.Group]
	}
}

// Estimate returns the influence of each parameter on some finite losses.
func Estimate(points []Point, losses []float64, space Space) []Influence {
	s := scores{Space: space}
	for i, point := range points {
		s.all = append(s.all, gp.Observation{Point: point, Loss: losses[i], Seeds: 1})
	}
	influences := make([]Influence, len(space.Words))
	shape := s.pruned(s.screened())
	model := gp.NewModel(shape, s.all, nil)
	if model == nil {
		return influences
	}
	effects, total := s.totalEffects(model, inUse(shape))
	leastEvidence := math.Log(leastOdds * float64(len(effects)))
	for p, effect := range effects {
		if effect > 0 {
			influences[p].Share = effect / total
			influences[p].Clear = effect > leastShare*total && merit(shape)-merit(s.without(shape, p)) > leastEvidence
		}
	}
	return influences
}

// scores are what a search has seen of its space.
type scores struct {
	Space
	all []gp.Observation
}

// inUse returns the parameters of a shape, those with the longest scales first.
func inUse(shape gp.Shape) []int {
	var used []int
	weights := shape.Weights()
	for p, weight := range weights {
		if weight > 0 {
			used = append(used, p)
		}
	}
	slices.SortStableFunc(used, func(p, q int) int { return cmp.Compare(weights[p], weights[q]) })
	return used
}

func merit(shape gp.Shape) float64 {
	return shape.Evidence - costOfParameter*float64(len(inUse(shape)))
}

func better(a, b gp.Shape) gp.Shape {
	if merit(b) > merit(a) {
		return b
	}
	return a
}

// screened returns a shape with at most mostTested parameters. It drops a third
// of them at a time, so all its fits cost about three times the first.
func (s scores) screened() gp.Shape {
	shape := gp.Fit(s.all, s.Words, warps...)
	for used := inUse(shape); len(used) > mostTested; used = inUse(shape) {
		shape = shape.WithWeight(0, used[:min(len(used)/3, len(used)-mostTested)]...).Refit(s.all)
	}
	return shape
}

// pruned drops each parameter that does not earn its cost. A fit can mistake a
// sharp effect for noise, or for that of idle parameters, so between two rounds
// of dropping, each parameter is tried at a short scale.
func (s scores) pruned(shape gp.Shape) gp.Shape {
	tested := inUse(shape)
	for _, weight := range []float64{0, sharpWeight, 0} {
		for _, p := range tested {
			if shape.Weights()[p] != weight {
				shape = better(shape, shape.WithWeight(weight, p).Refit(s.all))
			}
		}
		shape = better(shape, shape.Refit(s.all, warps...))
	}
	return shape
}

// without returns the best shape that knows nothing of a parameter. The warp stays,
// as a strong one makes equal losses likely without explaining them.
func (s scores) without(shape gp.Shape, p int) gp.Shape {
	return shape.WithWeight(0, p).WithWeight(0, s.Dependents[p]...).Refit(s.all)
}

// totalEffects sums the squares of the model's changes when one parameter is drawn anew.
func (s scores) totalEffects(model *gp.Model, parameters []int) (effects []float64, total float64) {
	random := rand.New(rand.NewPCG(1, 1))
	effects = make([]float64, len(s.Words))
	uniform := make([]float64, len(effects))
	for range draws {
		for p := range uniform {
			uniform[p] = random.Float64()
		}
		here := model.Mean(s.Draw(uniform))
		for _, p := range parameters {
			moved := slices.Clone(uniform)
			moved[p] = random.Float64()
			change := model.Mean(s.Draw(moved)) - here
			effects[p] += change * change
			total += change * change
		}
	}
	return effects, total
}
