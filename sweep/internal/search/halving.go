package search

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/study"
)

const (
	// firstRung is the share of a whole run's steps at which runs are first compared.
	// Each further rung is at twice the last.
	firstRung = 1.0 / 16
	// fewestRivals is how many earlier runs must have reached a rung before it stops any.
	fewestRivals = 3
	// allowance is the share of their steps that the runs of exploring may take.
	// Within it, a run that keeps up with the best whole run is never stopped. Beyond
	// it, a run must also beat the latest ones, which in a good search are good.
	allowance = 0.24
	latest    = 12
)

// cutoff returns the rule of successive halving, by the results seen so far: at
// the first rung a run goes on only if its outlook is in the best half of its peers,
// at the second in the best quarter, and so on.
func (h *history) cutoff(params study.Params) *study.Cutoff {
	peers := h.peers(params)
	whole := wholeRuns(peers)
	if len(whole) == 0 {
		return nil
	}
	first, last := float64(whole[0][0].Evals), float64(whole[0].lastStep())
	shareAt := func(step int64) float64 { return (float64(step) - first + 1) / (last - first + 1) }
	var rivals []curve
	spent := 0.0
	for _, t := range peers {
		if len(t.curve) > 0 && !math.IsInf(t.losses[0], 1) { // a run that led and then diverged sets no bar
			rivals, spent = append(rivals, t.curve), spent+min(shareAt(t.curve.lastStep()), 1)
		}
	}
	var own curve
	rung := firstRung
	behind := func(step int64, loss float64) bool {
		if rung >= 1 || shareAt(step) >= 1 {
			return false
		}
		if len(own) > 0 && own.lastStep() == step {
			own = own[:len(own)-1]
		}
		own = append(own, study.Point{Evals: step, Value: loss})
		if shareAt(step) < rung {
			return false
		}
		for rung <= shareAt(step) {
			rung *= 2
		}
		o := newOutlook(step, whole)
		bar := o.bar(rivals, firstRung/rung, fewestRivals)
		if spent > allowance*float64(len(rivals)) {
			bar = min(bar, o.bar(rivals[max(len(rivals)-latest, 0):], firstRung/rung, 1))
		} else {
			bar = max(bar, o.guess(whole[0]))
		}
		return o.guess(own) > bar
	}
	return &study.Cutoff{Behind: behind, Steps: whole[0].lastStep()}
}

// bar returns the worst guess among the best share of some runs. It is +Inf unless
// the fewest of them got as far as the outlook's step.
func (o *outlook) bar(rivals []curve, share float64, fewest int) float64 {
	var guesses []float64
	for _, c := range rivals {
		if c.lastStep() >= o.step {
			guesses = append(guesses, o.guess(c))
		}
	}
	if len(guesses) < fewest {
		return math.Inf(1)
	}
	slices.Sort(guesses)
	return guesses[min(max(int(share*float64(len(rivals))), 1), len(guesses))-1]
}
