package stats

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// A ScoringError tells how far an estimate may be off because it is a mean over
// samples. All seeds share those samples, so more seeds do not reduce it. The
// zero value is no error.
type ScoringError struct {
	Standard float64 // the standard error
	Blocks   int     // how many independent means it was estimated from; 0 for very many
}

// Margin returns half the width of the 95% interval that the error alone gives.
func (e ScoringError) Margin() float64 {
	if e.Blocks < 2 {
		return 1.959963984540054 * e.Standard
	}
	// This is the quantile of Student's t, from the inverse of the beta distribution.
	freedom := float64(e.Blocks - 1)
	x := mathext.InvRegIncBeta(freedom/2, 0.5, Significance)
	return math.Sqrt(freedom*(1-x)/x) * e.Standard
}

// Widen adds the error to the 95% interval that the seeds give an estimate. The
// two are independent, so on each side they add in squares.
func (e ScoringError) Widen(low, estimate, high float64) (float64, float64) {
	if e.Standard == 0 || math.IsInf(estimate, 0) {
		return low, high
	}
	margin := e.Margin()
	return estimate - math.Hypot(estimate-low, margin), estimate + math.Hypot(high-estimate, margin)
}

// A Blocked is one seed's value, with the same value on each block of the samples.
type Blocked struct {
	Value  float64
	Blocks []float64
}

// MedianError returns the scoring error of the median of values that were all
// scored on the same blocks. It is that of the mean of their middle half, which
// moves with the samples as the median does.
func MedianError(values []Blocked) ScoringError {
	if len(values) == 0 || len(values[0].Blocks) < 2 {
		return ScoringError{}
	}
	sorted := slices.SortedStableFunc(slices.Values(values), func(a, b Blocked) int { return cmp.Compare(a.Value, b.Value) })
	middle := sorted[len(sorted)/4 : len(sorted)-len(sorted)/4]
	blocks := make([]float64, len(middle[0].Blocks))
	for _, v := range middle {
		for b := range blocks {
			blocks[b] += v.Blocks[b] / float64(len(middle))
		}
	}
	centre, squares, n := Mean(blocks), 0.0, float64(len(blocks))
	for _, v := range blocks {
		squares += (v - centre) * (v - centre)
	}
	return ScoringError{math.Sqrt(squares / (n - 1) / n), len(blocks)}
}

// Mean returns the mean of values, or NaN if there are none.
func Mean(values []float64) float64 {
	sum := 0.0
	for _, v := range values {
		sum += v
	}
	return sum / float64(len(values))
}
