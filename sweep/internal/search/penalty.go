package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/internal/study"
)

// A breach is what a run tells that broke a limit on an output.
type breach struct {
	loss     float64 // that it would have had
	excesses []float64
}

func (h *history) breachOf(run *study.Run) *breach {
	if run.Status != study.Infeasible || run.Excesses == nil {
		return nil
	}
	return &breach{h.loss(run.Trace[len(run.Trace)-1].Value), run.Excesses}
}

// penalised returns the runs with a finite loss for each that broke a limit. The best setting
// mostly lies on a limit, where an infinite loss would be a cliff that no smooth model fits.
// So the loss is at least the best feasible one, and grows with the excess.
func penalised(runs []seenRun) []seenRun {
	var losses []float64
	var excesses [][]float64 // by limit: those above 0
	feasible := math.Inf(1)
	for _, r := range runs {
		feasible = min(feasible, r.loss)
		if r.breach == nil {
			losses = append(losses, r.loss)
			continue
		}
		losses = append(losses, r.breach.loss)
		excesses = append(excesses, make([][]float64, len(r.breach.excesses)-len(excesses))...)
		for k, excess := range r.breach.excesses {
			if excess > 0 {
				excesses[k] = append(excesses[k], excess)
			}
		}
	}
	if excesses == nil {
		return runs
	}
	losses = slices.DeleteFunc(losses, func(loss float64) bool { return math.IsInf(loss, 1) })
	spread := cmp.Or(stats.Median(losses)-slices.Min(losses), 1)
	runs = slices.Clone(runs)
	for i, r := range runs {
		if r.breach == nil {
			continue
		}
		runs[i].loss = 0 // until a run is feasible, only the excess matters
		if !math.IsInf(feasible, 1) {
			runs[i].loss = max(feasible, r.breach.loss)
		}
		for k, excess := range r.breach.excesses {
			if excess > 0 {
				runs[i].loss += spread * excess / stats.Median(excesses[k])
			}
		}
	}
	return runs
}
