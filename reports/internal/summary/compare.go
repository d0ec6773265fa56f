package summary

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/store"
)

// To beat another, a method must win by more than chance, and by enough to
// matter: fd and rc at N = d are one algorithm, and differ by rounding.
const (
	significance = 0.05
	leastRatio   = 1.1
	// A ratio of objectives depends on where their zero is, so a difference only
	// has to be this share of their size.
	leastDifference = 1e-6
)

// compareAll compares each pair of methods that have fresh seeds in common.
func compareAll(ranked []*Method, seeds store.Seeds, gaps bool) []Comparison {
	comparisons := []Comparison{}
	var ps []float64
	for i, a := range ranked {
		for _, b := range ranked[i+1:] {
			as, bs := paired(fresh(a.runs, seeds), b.runs)
			if len(as) == 0 {
				continue
			}
			c := compare(a.Name, b.Name, as, bs, gaps)
			if c.Losses > c.Wins {
				c = compare(b.Name, a.Name, bs, as, gaps)
			}
			comparisons, ps = append(comparisons, c), append(ps, c.P)
		}
	}
	for i, p := range stats.Holm(ps) {
		c := &comparisons[i]
		c.HolmP, c.Beats = p, c.Beats && p < significance
	}
	return comparisons
}

func paired(a, b []run) (as, bs []float64) {
	losses := make(map[int64]float64, len(b))
	for _, r := range b {
		losses[r.Seed] = r.Value
	}
	for _, r := range a {
		if loss, ok := losses[r.Seed]; ok {
			as, bs = append(as, r.Value), append(bs, loss)
		}
	}
	return as, bs
}

// compare sets Beats by the size of the effect alone.
func compare(a, b string, as, bs []float64, gaps bool) Comparison {
	test := stats.Compare(as, bs)
	c := Comparison{A: a, B: b, Wins: test.Wins, Losses: test.Losses, Ties: test.Ties, P: test.P}
	if gaps && test.HasRatio {
		ratio := number.Float(test.Ratio)
		c.Ratio, c.Beats = &ratio, test.Ratio >= leastRatio
		if test.HasInterval {
			c.Interval = number.Floats{test.Low, test.High}
		}
		return c
	}
	differences, size := make([]float64, len(as)), 0.0
	for i := range as {
		if as[i] != bs[i] { // two divergences are a tie
			differences[i] = bs[i] - as[i]
		}
		if number.Finite(as[i]) {
			size = max(size, math.Abs(as[i]))
		}
	}
	slices.Sort(differences)
	median := number.Float(stats.Percentile(differences, 50))
	c.Difference, c.Beats = &median, float64(median) > leastDifference*size
	if low, high, ok := stats.MedianInterval(differences); ok {
		c.Interval = number.Floats{low, high}
	}
	return c
}
