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

	// The fit is made anew only when the results have grown by a tenth.
	fit       *fit
	fittedFor int // how many results it rests on
}

const (
	// mostSeeds is how many tuning seeds take turns in exploring. The effects of more
	// would each rest on too few runs.
	mostSeeds = 8
	// The last runs of exploring go to the model's best guesses, since only a
	// configuration that has run can win.
	finalGuesses = 3
	// One run in wanderEvery follows Sobol's sequence, in case the model is sure and wrong.
	wanderEvery = 12
)

func newBayes(sp *space) sampler { return &bayes{space: sp, start: sequence{sp, sobolPoint}} }

func (*bayes) learns() bool { return true }

// seed lets the seeds take turns, so that the search fits none of them.
func (*bayes) seed(h *history) int64 { return int64(1 + len(h.trials)%min(h.seeds, mostSeeds)) }

func (b *bayes) effect(h *history, seed int64) float64 {
	if b.refit(h); b.fit == nil || int(seed) > len(b.fit.effects) {
		return 0
	}
	return b.fit.effects[seed-1]
}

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
	if params := b.untriedWord(h, b.fit.straight(m.BestPoints(1)[0])); params != nil {
		return params
	}
	if params := b.probe(h); params != nil && left > finalGuesses {
		return params
	}
	worth := m.LogExpectedImprovement
	if left <= finalGuesses {
		worth = func(point []float64) float64 {
			mean, deviation := m.Predict(point)
			return float64(0.2*deviation) - mean
		}
	}
	for _, c := range b.candidates(m, worth, b.stream(1+count)) {
		if params := b.series.MovedInside(b.At(b.fit.straight(c.point))); !h.tried(params) {
			return params
		}
	}
	return b.start.explore(h, left)
}

// untriedWord returns the best configuration with a word that no run has had, such as
// one that was added to the grid, or nil. The model can know nothing of it.
func (b *bayes) untriedWord(h *history, best []float64) study.Params {
	for k := range best {
		a := b.Axis(k)
		for i := 0; !a.Numeric() && len(a.Values) <= fewValues && i < len(a.Values); i++ {
			point := slices.Clone(best)
			point[k] = (float64(i) + 0.5) / float64(len(a.Values))
			params, word := b.At(point), study.Param{Name: a.Name, Value: a.Values[i]}
			has := func(t *trial) bool { return slices.Contains(t.params, word) }
			if slices.Contains(params, word) && !h.tried(params) && !slices.ContainsFunc(h.trials, has) {
				return params
			}
		}
	}
	return nil
}

// appraise goes by the model, which sees through the luck of one run, and knows
// which parameters matter.
func (b *bayes) appraise(h *history) appraisal {
	m := b.model(h)
	if m == nil || b.Dim() == 0 {
		return b.start.appraise(h)
	}
	f, weights := b.fit, b.fit.shape.Weights()
	return appraisal{
		expected: func(t *trial) float64 { return m.Mean(f.bent(t.point)) },
		distance: func(s, t *trial) float64 { return b.weightedDistance(f.bent(s.point), f.bent(t.point), weights) },
	}
}

// model returns the model of the results seen so far, or nil while they are all alike.
func (b *bayes) model(h *history) *gp.Model {
	if b.refit(h); b.fit == nil {
		return nil
	}
	var pending [][]float64
	for _, t := range h.trials {
		if len(t.losses) == 0 {
			pending = append(pending, b.fit.bent(t.point))
		}
	}
	samples := thinned(samplesOf(h.seen), len(b.fit.effects), mostModelled)
	return gp.NewModel(b.fit.shape, b.fit.observations(samples), pending)
}

// refit brings the fit up to date. It rests on the first results, which later ones do not change.
func (b *bayes) refit(h *history) {
	count := 0
	for next := 1; next <= len(h.seen); next += 1 + next/10 {
		count = next
	}
	if count != b.fittedFor {
		b.fit, b.fittedFor = newFit(b.space, samplesOf(h.seen[:count]), min(h.seeds, mostSeeds)), count
	}
}

// samplesOf returns the runs on the seeds that explore. One that was stopped has the
// loss at which it would likely have ended.
func samplesOf(runs []seenRun) []sample {
	var trials []*trial
	var firsts []int // the sample of each of those
	var samples []sample
	for _, r := range penalised(runs) {
		if r.seed > mostSeeds {
			continue
		}
		if r.seed == r.proposed[0] {
			trials, firsts = append(trials, r.trial), append(firsts, len(samples))
		}
		samples = append(samples, sample{r.point, int(r.seed - 1), r.loss})
	}
	for i, loss := range firstLosses(trials) {
		if trials[i].stopped {
			samples[firsts[i]].loss = loss
		}
	}
	return samples
}

type candidate struct {
	point []float64 // bent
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
		point = b.fit.straight(point)
		b.Snap(point)
		if b.series.Linear != nil {
			point = b.Locate(b.series.MovedInside(b.At(point)))
		}
		point = b.fit.bent(point)
		all = append(all, candidate{point, worth(point)})
	}
	// near changes about three coordinates, or one.
	near := func(from []float64, size float64) []float64 {
		point, sure, chance := slices.Clone(from), int(draw()*float64(len(from))), 3*draw()/float64(len(from))
		for k := range point {
			levels := float64(len(b.Axis(k).Values))
			switch {
			case k != sure && draw() > chance:
			case !b.Axis(k).Numeric():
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
