package stats

import (
	"fmt"
	"math"
	"slices"
)

// Comparison is the outcome of comparing the gaps of A with those of B, pair by
// pair. No field is ever NaN.
type Comparison struct {
	// Wins counts the pairs in which A is lower, and Losses those in which B is.
	// Two divergences are a tie.
	Wins, Losses, Ties int

	// P is the exact two-sided sign test's p-value.
	P float64

	// Ratio is the median of B/A, so above 1 it favours A. A tie has ratio 1, and
	// a lone divergence +Inf or 0. The median of an even number of ratios is the
	// geometric mean of the middle two, so that swapping A and B inverts it.
	Ratio float64

	// HasRatio is false when Ratio has no meaning: there are no pairs, or the
	// median falls on one counted by NonPositive. Only the signs then say anything.
	HasRatio bool

	// NonPositive counts the pairs of unequal finite gaps in which one is zero or
	// negative. B/A does not measure such a pair, so it ranks as +Inf if A won it
	// and as 0 if B did.
	NonPositive int

	// Low and High bound the median ratio with 95% confidence or more.
	Low, High float64

	// HasInterval is false with fewer than [MinIntervalSize] pairs. Low and High
	// are then 0 and +Inf.
	HasInterval bool
}

// Compare compares gaps a[i] and b[i], which come from the same seed. NaN counts
// as a divergence. It panics if the lengths differ.
func Compare(a, b []float64) Comparison {
	if len(a) != len(b) {
		panic(fmt.Sprintf("stats: cannot pair %d values with %d", len(a), len(b)))
	}
	var c Comparison
	// cautious differs from ratios in taking the NonPositive pairs as ties.
	ratios, cautious := make([]float64, len(a)), make([]float64, len(a))
	for i := range a {
		x, y := nanLast(a[i]), nanLast(b[i])
		switch {
		case x < y:
			c.Wins++
			ratios[i] = math.Inf(1)
		case x > y:
			c.Losses++
			ratios[i] = 0
		default:
			c.Ties++
			ratios[i] = 1
		}
		switch {
		case x == y || math.IsInf(max(x, y), 1):
			cautious[i] = ratios[i]
		case min(x, y) > 0:
			ratios[i], cautious[i] = y/x, y/x
		default:
			c.NonPositive++
			cautious[i] = 1
		}
	}
	slices.Sort(ratios)
	slices.Sort(cautious)
	c.P = SignTest(c.Wins, c.Losses)
	c.Ratio = medianRatio(ratios)
	c.HasRatio = len(a) > 0
	if c.HasRatio && c.NonPositive > 0 {
		// A middle ratio of 0 or +Inf must be due to divergences alone.
		for _, i := range []int{(len(a) - 1) / 2, len(a) / 2} {
			if (ratios[i] == 0 || math.IsInf(ratios[i], 1)) && ratios[i] != cautious[i] {
				c.HasRatio = false
			}
		}
	}
	c.Low, c.High, c.HasInterval = MedianInterval(ratios)
	c.Low = max(c.Low, 0)
	return c
}

func nanLast(x float64) float64 {
	if math.IsNaN(x) {
		return math.Inf(1)
	}
	return x
}

// medianRatio returns the median of ordered ratios on a logarithmic scale.
func medianRatio(sorted []float64) float64 {
	n := len(sorted)
	if n == 0 {
		return 1
	}
	below, above := sorted[(n-1)/2], sorted[n/2]
	switch {
	case below == above:
		return below
	case below == 0 && math.IsInf(above, 1):
		return 1
	}
	return math.Sqrt(below) * math.Sqrt(above)
}
