package search

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/stats"
)

const (
	// leastApart is how far a contender must lie from the others, as a share of the axis
	// that matters most. Near-copies would tell nothing new, and would all diverge together.
	leastApart = 0.03
	// hopelessAfter is how many runs of a seed, all without a result, show that no
	// configuration will have one.
	hopelessAfter = 10
)

// An appraisal is what a sampler makes of the trials, to pick contenders by.
type appraisal struct {
	expected func(*trial) float64 // its loss, on any scale
	distance func(a, b *trial) float64
}

// contendersFor returns how many configurations get all the tuning seeds in a search
// of some runs. They take about a tenth of those, and are at least three where the runs allow.
func (h *history) contendersFor(runs int) int {
	if h.seeds == 1 {
		return 0
	}
	runsForOne := 10 * (h.seeds - 1)
	if h.series.Search.StopEarly { // their runs are whole, and so weigh more
		runsForOne *= 2
	}
	return min(max(runs/runsForOne, min(3, runs/(3*h.seeds)), 1), 20)
}

// bestContender returns the trial that is to get its next seed, or nil. One that
// has begun its other seeds goes first. rivals are the contenders before it.
func (h *history) bestContender(by sampler, rivals []*trial) *trial {
	open := slices.DeleteFunc(slices.Clone(h.trials), func(t *trial) bool {
		return len(t.proposed) == h.seeds || len(t.losses) == 0 || t.stopped || t.unstable()
	})
	if len(open) == 0 {
		return nil
	}
	if i := slices.IndexFunc(open, func(t *trial) bool { return t.contends }); i >= 0 {
		return open[i]
	}
	a, expected := by.appraise(h), map[*trial]float64{}
	for _, t := range open {
		expected[t] = a.expected(t)
	}
	slices.SortStableFunc(open, func(s, t *trial) int { return cmp.Compare(expected[s], expected[t]) })
	if leader := h.clearLeader(by); slices.Contains(open, leader) {
		return leader
	}
	return h.firstApart(open, rivals, a)
}

// clearLeader returns the trial whose one run leads all those with several by more than
// twice what luck has done among their seeds, or nil. A model takes a rugged loss for
// noise, and would pass it over.
func (h *history) clearLeader(by sampler) *trial {
	effects, losses := map[int64]float64{}, map[*trial][]float64{}
	for _, r := range h.seen {
		if _, known := effects[r.seed]; !known {
			effects[r.seed] = by.effect(h, r.seed)
		}
		losses[r.trial] = append(losses[r.trial], r.loss-effects[r.seed])
	}
	var leader *trial
	luck, bar := 0.0, math.Inf(1)
	for _, t := range h.trials {
		switch own := losses[t]; {
		case len(own) == 0 || t.stopped || t.unstable():
		case len(own) > 1:
			luck, bar = max(luck, slices.Max(own)-slices.Min(own)), min(bar, stats.Mean(own))
		case leader == nil || own[0] < losses[leader][0]:
			leader = t
		}
	}
	if leader == nil || math.IsInf(bar, 1) || (bar-losses[leader][0])/2 <= luck {
		return nil
	}
	return leader
}

// firstApart returns the first of some trials that really differs from the rivals and is
// likely to be stable, or else the one that comes closest to that. Each rival that has
// diverged or failed on a further seed doubles the distance to keep from such rivals.
func (h *history) firstApart(trials, rivals []*trial, a appraisal) *trial {
	retreat := leastApart
	for _, rival := range rivals {
		if rival.unstable() {
			retreat = min(2*retreat, 1)
		}
	}
	farthest, most := trials[0], 0.0
	for _, t := range trials {
		room := math.Inf(1) // the least share of a distance to keep that it keeps
		for _, rival := range rivals {
			switch {
			case h.Alike(t.params, rival.params):
				room = 0
			case rival.unstable():
				room = min(room, a.distance(t, rival)/retreat)
			default:
				room = min(room, a.distance(t, rival)/leastApart)
			}
		}
		if room >= 1 && !h.likelyUnstable(t, a) {
			return t
		} else if min(room, 1) > most {
			farthest, most = t, min(room, 1)
		}
	}
	return farthest
}

// likelyUnstable reports whether, on a seed that a trial lacks, the nearest run has
// diverged or failed.
func (h *history) likelyUnstable(t *trial, a appraisal) bool {
	least, bad := map[int64]float64{}, map[int64]bool{}
	for _, r := range h.seen {
		if h.bySeed[r.seed].bad == 0 || slices.Contains(t.proposed, r.seed) {
			continue
		}
		distance := a.distance(t, r.trial)
		if before, known := least[r.seed]; !known || distance < before {
			least[r.seed], bad[r.seed] = distance, math.IsInf(r.loss, 1)
		}
	}
	return slices.Contains(slices.Collect(maps.Values(bad)), true)
}

// weightedDistance returns the distance of two points of the cube, in which the
// coordinate with the largest weight counts in full. Words are equal or 1 apart.
func (sp *space) weightedDistance(a, b, weights []float64) float64 {
	sum := 0.0
	for k, weight := range weights {
		gap := a[k] - b[k]
		if gap != 0 && !sp.Axis(k).Numeric() {
			gap = 1
		}
		sum += float64(weight / slices.Max(weights) * gap * gap)
	}
	return math.Sqrt(sum)
}

// nextSeed returns the seed that a contender is to get: of those that it lacks, the
// one on which most runs have diverged or failed.
func (h *history) nextSeed(t *trial) int64 {
	next := int64(0)
	for seed := int64(1); seed <= int64(h.seeds); seed++ {
		if !slices.Contains(t.proposed, seed) && (next == 0 || h.bySeed[seed].bad > h.bySeed[next].bad) {
			next = seed
		}
	}
	return next
}

// lacksWinner reports whether no trial has a result on all the seeds, though one might.
func (h *history) lacksWinner() bool {
	for _, tally := range h.bySeed {
		if tally.good == 0 && tally.bad >= hopelessAfter {
			return false
		}
	}
	return !slices.ContainsFunc(h.trials, func(t *trial) bool { return len(t.losses) == h.seeds && !t.stopped && !t.unstable() })
}
