package search

import (
	"cmp"
	"slices"

	"github.com/sweep/sweep/internal/exact"
	"github.com/sweep/sweep/internal/gp"
	"github.com/sweep/sweep/internal/random"
	"github.com/sweep/sweep/internal/study"
)

// bayes models the loss by a Gaussian process, and explores where the expected
// improvement is largest. Each proposal is a function of the history alone, so
// a search that resumes goes the same way.
type bayes struct {
	*space
	start sequence
	words []bool // which coordinates have no order

	// The shape of the model is fitted anew only when the results have grown by a tenth.
	shape     gp.Shape
	fittedFor int // how many results it rests on
}

const (
	mostFitted   = 90  // points that the shape is fitted to
	mostModelled = 300 // points that predictions rest on
	// The last runs of exploring go to the model's best guesses, since only a
	// configuration that has run can win.
	finalGuesses = 3
	// One run in wanderEvery follows Sobol's sequence, in case the model is sure and wrong.
	wanderEvery = 12
)

// warps are those that a fit chooses from.
var warps = []gp.Warp{gp.NearBest(10), gp.NearBest(0.5), gp.NearBest(0.05)}

func newBayes(sp *space) sampler {
	b := &bayes{space: sp, start: sequence{sp, sobolPoint}}
	for k := range sp.Dim() {
		b.words = append(b.words, !sp.Axis(k).Numeric())
	}
	return b
}

func (*bayes) learns() bool { return true }

func (b *bayes) explore(h *history, left int) study.Params {
	count, opening := len(h.trials), min(max(2*b.Dim(), 10), 16)
	if count < opening {
		return b.start.explore(h, left)
	}
	if count%wanderEvery == wanderEvery-1 && left > wanderEvery {
		// Only consecutive points of the sequence cover the space evenly.
		return b.start.from(h, opening+(count-opening)/wanderEvery)
	}
	m := b.model(h)
	if m == nil {
		return b.start.explore(h, left)
	}
	worth := m.LogExpectedImprovement
	if left <= finalGuesses {
		worth = func(point []float64) float64 {
			mean, deviation := m.Predict(point)
			return float64(0.2*deviation) - mean
		}
	}
	for _, c := range b.candidates(m, worth, b.stream(1+count)) {
		if params := b.At(c.point); !h.tried(params) {
			return params
		}
	}
	return b.start.explore(h, left)
}

// promise is the model's mean, which sees through the luck of one seed.
func (b *bayes) promise(h *history) []float64 {
	losses := b.start.promise(h)
	if m := b.model(h); m != nil {
		for i, t := range h.trials {
			losses[i] = m.Mean(t.point)
		}
	}
	return losses
}

// model returns the model of the results seen so far, or nil while they are all alike.
func (b *bayes) model(h *history) *gp.Model {
	seen := slices.DeleteFunc(slices.Clone(h.trials), func(t *trial) bool { return len(t.losses) == 0 })
	all := firstSeeds(seen)
	for i, t := range seen {
		if len(t.losses) > 1 {
			all[i].Loss, all[i].Seeds = t.meanLoss(), len(t.losses)
		}
	}
	var pending [][]float64
	for _, t := range h.trials[len(seen):] { // results are seen in order
		pending = append(pending, t.point)
	}
	// The shape rests on the first seeds of the first trials, which later results
	// do not change.
	count := 0
	for next := 1; next <= len(all); next += 1 + next/10 {
		count = next
	}
	if count != b.fittedFor {
		b.shape, b.fittedFor = gp.Fit(thinned(firstSeeds(seen[:count]), mostFitted), b.words, warps...), count
	}
	return gp.NewModel(b.shape, thinned(all, mostModelled), pending)
}

func firstSeeds(trials []*trial) []gp.Observation {
	observations := make([]gp.Observation, len(trials))
	for i, loss := range firstLosses(trials) {
		observations[i] = gp.Observation{Point: trials[i].point, Loss: loss, Seeds: 1}
	}
	return observations
}

// thinned keeps at most a number of observations: half from the best, and half
// evenly from the rest.
func thinned(all []gp.Observation, most int) []gp.Observation {
	if len(all) <= most {
		return all
	}
	all = slices.Clone(all)
	slices.SortStableFunc(all, func(a, b gp.Observation) int { return cmp.Compare(a.Loss, b.Loss) })
	kept, rest := all[:most/2:most/2], all[most/2:]
	for i := range most - most/2 {
		kept = append(kept, rest[i*len(rest)/(most-most/2)])
	}
	return kept
}

type candidate struct {
	point []float64
	worth float64
}

// candidates returns points of high worth, the best first. It starts from random
// points and from the best observed ones, and refines the leaders by ever smaller moves.
func (b *bayes) candidates(m *gp.Model, worth func([]float64) float64, stream uint64) []candidate {
	drawn := uint64(0)
	draw := func() float64 {
		drawn++
		return uniform(random.Word(stream, drawn))
	}
	var all []candidate
	add := func(point []float64) {
		b.Snap(point)
		all = append(all, candidate{point, worth(point)})
	}
	// near changes about three coordinates, or one.
	near := func(from []float64, size float64) []float64 {
		point, sure, chance := slices.Clone(from), int(draw()*float64(len(from))), 3*draw()/float64(len(from))
		for k := range point {
			levels := float64(len(b.Axis(k).Values))
			switch {
			case k != sure && draw() > chance:
			case b.words[k]:
				point[k] = draw()
			case levels > 0:
				point[k] += float64(max(size, 1/levels) * (draw() + draw() - 1) * 2)
			default:
				point[k] += float64(size * (draw() + draw() - 1) * 2)
			}
		}
		return point
	}
	for i := range 150 {
		point := make([]float64, b.Dim())
		randomPoint(point, ^stream, i)
		add(point)
	}
	best := m.BestPoints(5)
	for i := range 150 {
		add(near(best[i%len(best)], exact.Exp(-1-float64(4*draw()))))
	}
	byWorth := func(a, b candidate) int { return cmp.Compare(b.worth, a.worth) }
	for size := 0.2; size > 0.005; size /= 1.7 {
		slices.SortStableFunc(all, byWorth)
		for i := range 50 {
			add(near(all[i%3].point, size))
		}
	}
	slices.SortStableFunc(all, byWorth)
	return all
}
