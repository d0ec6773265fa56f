package summary

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/results"
)

// A scale is that of a problem's scores, with the rules that look at several runs.
type scale struct{ results.Scale }

// levelled returns losses in which those that are tied, directly or through others
// between them, are exactly equal.
func (s scale) levelled(losses []float64) []float64 {
	sorted := slices.Sorted(slices.Values(losses))
	levelled := make([]float64, len(losses))
	for i, loss := range losses {
		at, _ := slices.BinarySearch(sorted, loss)
		for at > 0 && s.Tied(sorted[at-1], sorted[at]) {
			at--
		}
		levelled[i] = sorted[at]
	}
	return levelled
}

// yardstick returns what a change in a loss is large or small against. That is the
// gap. An objective has no natural zero, so the range of some runs takes its place.
func (s scale) yardstick(loss float64, runs []run) float64 {
	if s.FStar != nil {
		return math.Abs(loss)
	}
	losses := finiteLosses(runs)
	if len(losses) == 0 {
		return 0
	}
	return losses[len(losses)-1] - losses[0]
}

// alike reports whether two losses differ by at most 1% of their yardstick.
func (s scale) alike(a, b float64, runs []run) bool {
	return s.Tied(a, b) || math.Abs(a-b) <= 0.01*s.yardstick(min(a, b), runs)
}
