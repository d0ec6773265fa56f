package summary

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/results"
)

// A scale is that of a problem's scores, with what tells how precise they are.
type scale struct {
	results.Scale
	f0    *float64 // nil if unknown
	slack float64  // how far FStar may be off
}

// roundingError is the relative error that a computed objective is taken to have.
// It is 512 units in the last place, twice the typical error of a sum of 60,000 terms.
const roundingError = 0x1p-43

// precision returns the least difference from a finite loss that is more than
// rounding in the objective, or than the doubt about F*.
//
// Near a minimum, residuals are small differences of terms that are still as large
// as at the start. The error of a sum of squares F thus grows with √(F · descent).
// This also gives a precision to values near F* = 0, whose own digits are all noise.
func (s scale) precision(loss float64) float64 {
	size := math.Abs(loss)
	if s.FStar != nil {
		size += math.Abs(*s.FStar)
	}
	descent := 0.0
	if s.f0 != nil && number.Finite(*s.f0) {
		descent = s.Loss(*s.f0) - loss
	}
	return roundingError*math.Sqrt(size)*math.Sqrt(max(size, descent)) + s.slack
}

// tied reports whether two losses are equal to within their precision.
func (s scale) tied(a, b float64) bool {
	return a == b || number.Finite(a) && number.Finite(b) && math.Abs(a-b) <= max(s.precision(a), s.precision(b))
}

// levelled returns losses in which those that are tied, directly or through others
// between them, are exactly equal.
func (s scale) levelled(losses []float64) []float64 {
	sorted := slices.Sorted(slices.Values(losses))
	levelled := make([]float64, len(losses))
	for i, loss := range losses {
		at, _ := slices.BinarySearch(sorted, loss)
		for at > 0 && s.tied(sorted[at-1], sorted[at]) {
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
	return s.tied(a, b) || math.Abs(a-b) <= 0.01*s.yardstick(min(a, b), runs)
}
