package search

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// A Cutoff is told of each loss that a program reports, in the order of its steps,
// and returns true if the run is to be stopped there.
type Cutoff func(step int64, loss float64) bool

const (
	// firstRung is the share of a whole run's steps at which runs are first compared.
	// Each further rung is at twice the last.
	firstRung = 1.0 / 16
	// fewestRivals is how many earlier runs must have reached a rung before it stops any.
	fewestRivals = 3
	// leaders is how many of the best whole runs vouch for their pace. A run that
	// keeps up with one of them is never stopped, which spares slow starters.
	leaders = 2
)

// cutoff returns the rule of successive halving, by the results seen so far: at
// the first rung a run goes on only if it is in the best half of all runs, at the
// second in the best quarter, and so on.
func (h *history) cutoff() Cutoff {
	whole := h.wholeRuns()
	if len(whole) == 0 {
		return nil
	}
	var rivals []*trial
	for _, t := range h.trials {
		if len(t.trace) > 0 {
			rivals = append(rivals, t)
		}
	}
	first, last := float64(whole[0].trace[0].Evals), float64(whole[0].lastStep())
	share := firstRung
	rung := func() float64 { return first - 1 + float64(share*(last-first+1)) }
	return func(step int64, loss float64) bool {
		if float64(step) < rung() || share >= 1 || float64(step) >= last {
			return false
		}
		for share < 1 && rung() <= float64(step) {
			share *= 2
		}
		var losses []float64
		for _, t := range rivals {
			if other, ok := t.lossAt(step); ok {
				losses = append(losses, other)
			}
		}
		if len(losses) < fewestRivals {
			return false
		}
		slices.Sort(losses)
		places := int(float64(len(rivals)) * firstRung / share)
		bar := losses[min(max(places, 1), len(losses))-1]
		for _, t := range whole[:min(len(whole), leaders)] {
			if other, ok := t.lossAt(step); ok {
				bar = max(bar, other)
			}
		}
		return loss > bar
	}
}

// wholeRuns returns the trials whose first seed ran to its end with a finite loss, best first.
func (h *history) wholeRuns() []*trial {
	whole := slices.DeleteFunc(slices.Clone(h.trials), func(t *trial) bool {
		return len(t.trace) == 0 || t.stopped || math.IsInf(t.losses[0], 1)
	})
	slices.SortStableFunc(whole, func(a, b *trial) int { return cmp.Compare(a.losses[0], b.losses[0]) })
	return whole
}

func (t *trial) lastStep() int64 { return t.trace[len(t.trace)-1].Evals }

// lossAt returns the loss of the first seed at a step, and whether it got that far.
func (t *trial) lossAt(step int64) (float64, bool) {
	i := sort.Search(len(t.trace), func(i int) bool { return t.trace[i].Evals > step })
	if i == 0 || t.lastStep() < step {
		return 0, false
	}
	return t.trace[i-1].Value, true
}

// likelyLoss guesses how a stopped trial would have ended: as far behind a whole
// run as it was when it stopped. It takes the run that was just ahead of it then.
func (t *trial) likelyLoss(whole []*trial) float64 {
	own, nearest := t.losses[0], math.Inf(-1)
	likely := own
	for _, other := range whole {
		if loss, ok := other.lossAt(t.lastStep()); ok && loss < own && loss > nearest {
			nearest, likely = loss, other.losses[0]+(own-loss)
		}
	}
	return likely
}
