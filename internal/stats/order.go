// Package stats summarises and compares runs. Lower is better throughout, and
// +Inf stands for a run that diverged: it ranks last and is never dropped.
//
// gonum does not serve here: its quantiles follow other rules than NumPy's and
// its binomial tails are not exact.
package stats

import (
	"math"
	"math/big"
	"slices"
)

// Percentile returns the p-th percentile, for p from 0 to 100, of values in
// ascending order. It interpolates as NumPy does by default (type 7).
//
// A percentile that gives any weight to +Inf is +Inf; failing that, one that
// gives any to −Inf is −Inf. It is NaN only if there are no values or p is out
// of range.
func Percentile(sorted []float64, p float64) float64 {
	if len(sorted) == 0 || !(p >= 0 && p <= 100) {
		return math.NaN()
	}
	// Dividing last keeps a whole position whole, so that it gives no weight to
	// an infinite neighbour.
	whole, weight := math.Modf(float64(len(sorted)-1) * p / 100)
	below := sorted[int(whole)]
	if weight == 0 {
		return below
	}
	above := sorted[int(whole)+1]
	switch {
	case math.IsInf(above, 1):
		return above
	case math.IsInf(below, -1):
		return below
	case math.IsInf(above-below, 1):
		return float64((1-weight)*below) + float64(weight*above)
	}
	return min(below+float64(weight*(above-below)), above)
}

// Median returns the 50th percentile of values in any order.
func Median(values []float64) float64 {
	return Percentile(slices.Sorted(slices.Values(values)), 50)
}

// MinIntervalSize is the fewest values that give a median a 95% interval.
const MinIntervalSize = 6

// MedianRanks returns the ranks, counted from 1, of the narrowest symmetric pair
// among n ordered values that encloses the true median with probability 95% or
// more: 5 and 13 of 17. ok is false if n is below [MinIntervalSize].
func MedianRanks(n int) (low, high int, ok bool) {
	if n < MinIntervalSize {
		return 0, 0, false
	}
	// The k-th value lies above the median when fewer than k fall below it. That
	// may happen in 1 of 40 of the 2ⁿ outcomes.
	limit := new(big.Int).Lsh(big.NewInt(1), uint(n))
	limit.Quo(limit, big.NewInt(40))
	for k, outcomes := range binomialTails(n) {
		if outcomes.Cmp(limit) > 0 {
			low = k
			break
		}
	}
	return low, n + 1 - low, true
}

// MedianInterval returns the values at the ranks of [MedianRanks], given values
// in ascending order. If there are too few, it returns −Inf, +Inf and false.
func MedianInterval(sorted []float64) (low, high float64, ok bool) {
	i, j, ok := MedianRanks(len(sorted))
	if !ok {
		return math.Inf(-1), math.Inf(1), false
	}
	return sorted[i-1], sorted[j-1], true
}
