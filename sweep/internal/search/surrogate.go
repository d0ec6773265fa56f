package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/exact"
	"github.com/sweep/sweep/internal/gp"
)

const (
	mostFitted   = 90  // runs that a fit rests on
	mostModelled = 300 // runs that predictions rest on
	groupsCost   = 1   // in the logarithm of the evidence
)

// warps are those that a fit chooses from.
var warps = []gp.Warp{gp.NearBest(10), gp.NearBest(0.5), gp.NearBest(0.05)}

// A sample is a run as the model sees it.
type sample struct {
	point []float64 // in the unit cube
	seed  int       // from 0
	loss  float64
}

// A fit is what takes long to learn from the samples.
type fit struct {
	shape gp.Shape
	// effects holds what each seed adds to every loss, as an easy split of the data does.
	effects []float64
	bends   []bend
}

func newFit(sp *space, samples []sample, seeds int) *fit {
	f := &fit{effects: make([]float64, seeds)}
	var words []bool
	for k := range sp.Dim() {
		words = append(words, !sp.Axis(k).Numeric())
	}
	samples = thinned(samples, seeds, mostFitted)
	f.effects = gp.Offsets(f.observations(samples), words, seeds)
	f.shape = gp.Kind{Words: words}.Fit(f.observations(samples), warps...)
	// A seed may also favour some settings, which the groups of the process stand for.
	// Where none does they only blur the model, so they must earn their place.
	if seeds > 1 {
		grouped := gp.Kind{Words: words, Grouped: true}.Fit(f.observations(samples), warps...)
		if grouped.Evidence > f.shape.Evidence+groupsCost {
			f.shape = grouped
		}
	}
	f.findBends(sp, samples)
	return f
}

// observations returns the samples without the effects of their seeds, at their bent points.
func (f *fit) observations(samples []sample) []gp.Observation {
	all := make([]gp.Observation, len(samples))
	for i, s := range samples {
		all[i] = gp.Observation{Point: f.bent(s.point), Loss: s.loss - f.effects[s.seed], Seeds: 1, Group: s.seed}
	}
	return all
}

// thinned keeps at most a number of samples, with an equal share for each seed: half
// from its best, and half evenly from the rest.
func thinned(all []sample, seeds, most int) []sample {
	if len(all) <= most {
		return all
	}
	bySeed := make([][]sample, seeds)
	for _, s := range all {
		bySeed[s.seed] = append(bySeed[s.seed], s)
	}
	// What a seed with few samples leaves of its share goes to the others.
	slices.SortStableFunc(bySeed, func(a, b []sample) int { return len(a) - len(b) })
	var kept []sample
	for i, own := range bySeed {
		share := min((most-len(kept))/(seeds-i), len(own))
		slices.SortStableFunc(own, func(a, b sample) int { return cmp.Compare(a.loss, b.loss) })
		kept = append(kept, own[:share/2]...)
		rest, wanted := own[share/2:], share-share/2
		for j := range wanted {
			kept = append(kept, rest[j*len(rest)/wanted])
		}
	}
	return kept
}

// A bend puts a coordinate on a log scale of the distance from one of its ends. The
// loss of a discount factor, say, changes as much from 0.999 to 0.9999 as from 0.9 to 0.99.
type bend struct {
	coordinate int
	end        float64 // 0 or 1
	floor      float64 // distances well below it count as none
}

const (
	// A bend is tried where the best few samples lie within nearEnd of an end, on at
	// most mostBent coordinates. It must gain bendCost in the logarithm of the evidence.
	nearEnd  = 0.15
	bestFew  = 3
	mostBent = 2
	bendCost = 3
)

var bendFloors = []float64{1e-2, 1e-4}

// findBends bends the coordinates on which that explains the samples better.
func (f *fit) findBends(sp *space, samples []sample) {
	best := f.observations(samples)
	slices.SortStableFunc(best, func(a, b gp.Observation) int { return cmp.Compare(a.Loss, b.Loss) })
	var tries []bend
	for k := range sp.Dim() {
		for _, end := range []float64{0, 1} {
			far := func(o gp.Observation) bool { return math.Abs(o.Point[k]-end) > nearEnd }
			if sp.Axis(k).Range != nil && !slices.ContainsFunc(best[:min(bestFew, len(best))], far) {
				tries = append(tries, bend{coordinate: k, end: end})
			}
		}
	}
	weights := f.shape.Weights()
	slices.SortStableFunc(tries, func(a, b bend) int { return cmp.Compare(weights[b.coordinate], weights[a.coordinate]) })
	for _, b := range tries[:min(mostBent, len(tries))] {
		before, bar := *f, f.shape.Evidence+bendCost
		for _, b.floor = range bendFloors {
			other := before
			other.bends = append(slices.Clone(before.bends), b)
			if other.shape = before.shape.Refit(other.observations(samples)); other.shape.Evidence > bar {
				*f, bar = other, other.shape.Evidence
			}
		}
	}
}

// bent returns where a point of the cube lies for the model.
func (f *fit) bent(point []float64) []float64 {
	point = slices.Clone(point)
	for _, b := range f.bends {
		distance := math.Abs(point[b.coordinate] - b.end)
		point[b.coordinate] = math.Abs(b.end - exact.Log1p(distance/b.floor)/exact.Log1p(1/b.floor))
	}
	return point
}

// straight is the inverse of bent. What lies beyond an end comes to that end.
func (f *fit) straight(point []float64) []float64 {
	point = slices.Clone(point)
	for _, b := range f.bends {
		distance := math.Abs(min(max(point[b.coordinate], 0), 1) - b.end)
		point[b.coordinate] = math.Abs(b.end - float64(b.floor*(exact.Exp(distance*exact.Log1p(1/b.floor))-1)))
	}
	return point
}
