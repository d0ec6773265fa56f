package stats

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mathext"
)

// Ranks returns the rank of each value, from 1 for the lowest. Equal values
// share the mean of their ranks.
func Ranks(values []float64) []float64 {
	sorted := slices.Sorted(slices.Values(values))
	ranks := make([]float64, len(values))
	for i, v := range values {
		below, _ := slices.BinarySearch(sorted, v)
		upTo := sort.Search(len(sorted), func(j int) bool { return sorted[j] > v })
		ranks[i] = float64(below+1+upTo) / 2
	}
	return ranks
}

// MeanRanks ranks the methods on each problem, and returns each one's mean rank.
// scores[p][m] is the score of method m on problem p.
func MeanRanks(scores [][]float64) []float64 {
	means := make([]float64, len(scores[0]))
	for _, row := range scores {
		for m, rank := range Ranks(row) {
			means[m] += rank
		}
	}
	for m := range means {
		means[m] /= float64(len(scores))
	}
	return means
}

// Friedman tests whether the methods' ranks differ by more than chance. It
// returns the χ² statistic, corrected for ties, and its p-value. scores is as
// for [MeanRanks].
func Friedman(scores [][]float64) (statistic, p float64) {
	n, k := float64(len(scores)), float64(len(scores[0]))
	middle := (k + 1) / 2
	var between, total float64
	for _, mean := range MeanRanks(scores) {
		between += n * n * (mean - middle) * (mean - middle)
	}
	for _, row := range scores {
		for _, rank := range Ranks(row) {
			total += (rank - middle) * (rank - middle)
		}
	}
	if total == 0 {
		return 0, 1
	}
	statistic = (k - 1) * between / total
	return statistic, mathext.GammaIncRegComp((k-1)/2, statistic/2)
}

// maxExactRanks bounds the exact signed-rank test, whose time grows with the cube.
const maxExactRanks = 200

// Wilcoxon returns the two-sided p-value of the signed-rank test, which leaves
// out differences of zero. It is exact even with ties, where the normal
// approximation rejects too often, and uses that only beyond maxExactRanks.
// lean is the sum of the signed ranks, which tells the side that is ahead.
func Wilcoxon(differences []float64) (p, lean float64) {
	nonzero := slices.DeleteFunc(slices.Clone(differences), func(d float64) bool { return d == 0 })
	if len(nonzero) == 0 {
		return 1, 0
	}
	sizes := make([]float64, len(nonzero))
	for i, d := range nonzero {
		sizes[i] = math.Abs(d)
	}
	ranks := Ranks(sizes)
	var positive, total, squares float64
	for i, rank := range ranks {
		total += rank
		squares += rank * rank
		if nonzero[i] > 0 {
			positive += rank
		}
	}
	lean = 2*positive - total
	if len(ranks) <= maxExactRanks {
		return min(2*chanceOfSumUpTo(min(positive, total-positive), ranks), 1), lean
	}
	z := math.Abs(lean) / math.Sqrt(squares)
	return math.Erfc(z / math.Sqrt2), lean
}

// chanceOfSumUpTo returns the chance that a random subset of the ranks has a sum
// of at most limit. It counts in halves, since tied ranks can end in a half.
func chanceOfSumUpTo(limit float64, ranks []float64) float64 {
	subsets := make([]float64, int(2*limit)+1) // by sum
	subsets[0] = 1
	for _, rank := range ranks {
		halves := int(2 * rank)
		for sum := len(subsets) - 1; sum >= halves; sum-- {
			subsets[sum] += subsets[sum-halves]
		}
	}
	count := 0.0
	for _, n := range subsets {
		count += n
	}
	return math.Ldexp(count, -len(ranks))
}
