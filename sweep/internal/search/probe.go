package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
)

const (
	// One run in probeEvery may be a probe, from firstProbe up to lastProbe.
	probeEvery, firstProbe, lastProbe = 6, 21, 63
	// idleWeight is the share of the largest weight below which a coordinate seems idle.
	idleWeight = 0.02
)

// probe returns a good configuration with one parameter changed that the model finds
// idle, or nil. Only runs that differ in nothing else can show that a user's code
// ignores it.
func (b *bayes) probe(h *history) study.Params {
	if count := len(h.trials); !b.series.UsersMethod || count < firstProbe || count > lastProbe || (count-firstProbe)%probeEvery != 0 {
		return nil
	}
	weights, weakest, ties := b.fit.shape.Weights(), -1, 0
	for k, weight := range weights {
		if weight < idleWeight*slices.Max(weights) && (weakest < 0 || weight < weights[weakest]) {
			if count, matters := h.tiesAlong(b.Axis(k).Name); !matters && count < results.EnoughTies {
				weakest, ties = k, count
			}
		}
	}
	if weakest < 0 {
		return nil
	}
	a, seed := b.Axis(weakest), b.seed(h)
	bases := slices.DeleteFunc(slices.Clone(h.seen), func(r seenRun) bool {
		_, applies := r.params.Get(a.Name)
		return !applies || r.seed != seed || r.stopped || r.unstable()
	})
	if len(bases) == 0 {
		return nil
	}
	// The best runs may share a plateau, so a second probe starts from a middling one.
	slices.SortStableFunc(bases, func(r, s seenRun) int { return cmp.Compare(r.loss, s.loss) })
	base := bases[ties*len(bases)/results.EnoughTies]
	var values []study.Value
	for i := range b.series.Axes {
		v, applies := base.params.Get(b.series.Axes[i].Name)
		if !applies {
			v = b.series.ValueAt(&b.series.Axes[i], 0.5)
		}
		values = append(values, v)
	}
	values[b.series.Axis(a.Name)] = b.series.ValueAt(a, math.Mod(base.point[weakest]+0.5, 1))
	if params := b.series.Applying(values); !h.tried(params) {
		return params
	}
	return nil
}

// tiesAlong counts the pairs of runs that differ in one parameter alone and have one
// result, and reports whether such a pair has two.
func (h *history) tiesAlong(name string) (ties int, matters bool) {
	type others struct {
		params string
		seed   int64
	}
	losses := map[others]float64{}
	for _, r := range h.seen {
		key := others{slices.DeleteFunc(slices.Clone(r.params), func(p study.Param) bool { return p.Name == name }).String(), r.seed}
		switch loss, paired := losses[key]; {
		case r.stopped:
		case !paired:
			losses[key] = r.loss
		case loss != r.loss:
			return ties, true
		default:
			ties++
		}
	}
	return ties, false
}
