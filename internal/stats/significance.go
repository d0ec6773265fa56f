package stats

import (
	"cmp"
	"iter"
	"math/big"
	"slices"
)

// SignTest returns the exact two-sided p-value of the hypothesis that wins and
// losses are equally likely. Ties are not counted; with nothing else, p is 1.
func SignTest(wins, losses int) float64 {
	n := wins + losses
	for k, outcomes := range binomialTails(n) {
		if k == min(wins, losses) {
			tail := new(big.Float).SetInt(outcomes)
			p, _ := tail.SetMantExp(tail, 1-n).Float64()
			return min(p, 1)
		}
	}
	return 1
}

// binomialTails yields, for k from 0 to n, the number of outcomes of n coin
// tosses with at most k heads. The number is valid until the next step.
func binomialTails(n int) iter.Seq2[int, *big.Int] {
	return func(yield func(int, *big.Int) bool) {
		term, sum := big.NewInt(1), new(big.Int)
		for k := 0; k <= n && yield(k, sum.Add(sum, term)); k++ {
			term.Mul(term, big.NewInt(int64(n-k)))
			term.Quo(term, big.NewInt(int64(k+1)))
		}
	}
}

// Holm returns p-values adjusted by Holm's step-down method, in the order given.
// Rejecting those below α keeps the chance of any false rejection below α.
func Holm(p []float64) []float64 {
	order := make([]int, len(p))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(p[i], p[j]) })
	adjusted := make([]float64, len(p))
	highest := 0.0
	for rank, i := range order {
		highest = max(highest, float64(len(p)-rank)*p[i])
		adjusted[i] = min(highest, 1)
	}
	return adjusted
}

// Significance is the p-value below which a difference counts as shown.
const Significance = 0.05

// SeedsNeeded returns the fewest seeds with which the sign test can show a
// difference, after Holm's correction for some number of comparisons. With so
// few, one side must win on every seed.
func SeedsNeeded(comparisons int) int {
	seeds := 1
	for float64(max(comparisons, 1))*SignTest(seeds, 0) >= Significance {
		seeds++
	}
	return seeds
}

// Pairs returns how many pairs can be made of n things.
func Pairs(n int) int { return n * (n - 1) / 2 }
