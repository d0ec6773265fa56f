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
	// fewestWhole is how many runs must have ended before any is stopped.
	fewestWhole = 3
)

// wholeSteps returns how many steps the whole runs among some peers took, or 0.
func wholeSteps(peers []*trial) int64 {
	if i := slices.IndexFunc(peers, (*trial).ranWhole); i >= 0 {
		return peers[i].curve.lastStep()
	}
	return 0
}

// newCutoff returns the rule of successive halving for a run on a seed: at the first
// rung it goes on only if it may yet end in the best half of its peers, at the second
// in the best quarter, and so on. effect tells what a seed adds to every loss.
func newCutoff(peers []*trial, seed int64, effect func(seed int64) float64) *study.Cutoff {
	peers = slices.DeleteFunc(slices.Clone(peers), func(t *trial) bool { return len(t.losses) == 0 })
	whole := wholeRuns(peers)
	if len(whole) < fewestWhole {
		return nil
	}
	var ends []float64 // as they would be on this seed; a run that diverged sets no bar
	for i, loss := range firstLosses(peers) {
		if !math.IsInf(loss, 1) {
			ends = append(ends, loss-effect(peers[i].proposed[0])+effect(seed))
		}
	}
	slices.Sort(ends)
	return &study.Cutoff{Follow: func() study.Behind { return halving(whole, ends) }, Steps: whole[0].lastStep()}
}

// halving follows one run. ends holds the last losses of its peers, in ascending order.
func halving(whole []curve, ends []float64) study.Behind {
	first, last := float64(whole[0][0].Evals), float64(whole[0].lastStep())
	shareAt := func(step int64) float64 { return (float64(step) - first + 1) / (last - first + 1) }
	var own curve
	rung := firstRung
	return func(step int64, loss float64) bool {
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
		end, doubt := newOutlook(step, whole).guess(own)
		return end-doubt > ends[max(int(firstRung/rung*float64(len(ends))), 1)-1]
	}
}
