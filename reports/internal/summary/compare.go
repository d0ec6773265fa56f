package summary

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/store"
)

// A Comparison sets the fresh seeds of two methods, or of two configurations,
// side by side. A is the one that won more of them.
type Comparison struct {
	A      string `json:"a"`
	B      string `json:"b"`
	Wins   int    `json:"wins"`
	Losses int    `json:"losses"`
	Ties   int    `json:"ties"`

	P     float64 `json:"p"`      // of the exact sign test
	HolmP float64 `json:"p_holm"` // corrected within the problem
	// Ratio is the median of B's gap over A's. Difference, which takes its place
	// where there are no gaps, is the median by which A's objective is better.
	Ratio      *number.Float `json:"ratio,omitempty"`
	Difference *number.Float `json:"difference,omitempty"`
	Interval   number.Floats `json:"interval"` // 95%, with the scoring error; empty for too few seeds
	Beats      bool          `json:"beats"`

	// StandardError is the scoring error of the median difference.
	StandardError float64 `json:"standard_error,omitempty"`
	// SeedsNeeded is set where no outcome on so few seeds could have passed the test.
	SeedsNeeded int `json:"seeds_needed,omitempty"`
	// TooFewSamples says that the scoring error is what hides any difference.
	TooFewSamples bool `json:"too_few_samples,omitempty"`
	// Suggestive says that A won on every seed, by enough to matter, but that
	// there are too few seeds for the test.
	Suggestive bool `json:"-"`
}

// Seeds returns how many seeds were compared.
func (c Comparison) Seeds() int { return c.Wins + c.Losses + c.Ties }

// To beat another, a method must win by more than chance, and by enough to
// matter: fd and rc at N = d are one algorithm, and differ by rounding.
const (
	leastRatio = 1.1
	// A ratio of objectives depends on where their zero is, so a difference only
	// has to be this share of their size.
	leastDifference = 1e-6
)

// compareMethods compares each pair of methods that have fresh seeds in common
// or, given a baseline, only the pairs that it is in.
func compareMethods(ranked []*Method, seeds store.Seeds, gaps bool, baseline string) []Comparison {
	comparisons := []Comparison{}
	for i, a := range ranked {
		for _, b := range ranked[i+1:] {
			if baseline != "" && a.Name != baseline && b.Name != baseline {
				continue
			}
			if c := compare(a.Name, b.Name, fresh(a.runs, seeds), b.runs, gaps); c.Seeds() > 0 {
				comparisons = append(comparisons, c)
			}
		}
	}
	correct(comparisons)
	return comparisons
}

// correct applies the sign test, with Holm's correction, to comparisons that are
// made together.
func correct(comparisons []Comparison) {
	ps := make([]float64, len(comparisons))
	for i, c := range comparisons {
		ps[i] = c.P
	}
	needed := stats.SeedsNeeded(len(comparisons))
	for i, p := range stats.Holm(ps) {
		c := &comparisons[i]
		if c.Seeds() < needed && p >= stats.Significance {
			c.SeedsNeeded, c.Suggestive = needed, c.Beats && c.Wins == c.Seeds() && c.Wins > 2
		}
		c.HolmP, c.Beats = p, c.Beats && p < stats.Significance
	}
}

// A pair is two runs on one seed.
type pair struct{ a, b *run }

// difference is positive where a is better. Two divergences are a tie.
func (p pair) difference() float64 {
	if p.a.Value == p.b.Value {
		return 0
	}
	return p.b.Value - p.a.Value
}

// compare sets Beats by the size of the effect and the scoring error alone.
func compare(a, b string, runsA, runsB []run, gaps bool) Comparison {
	var pairs []pair
	var as, bs []float64
	for i, r := range runsA {
		if j := slices.IndexFunc(runsB, func(other run) bool { return other.Seed == r.Seed }); j >= 0 {
			pairs, as, bs = append(pairs, pair{&runsA[i], &runsB[j]}), append(as, r.Value), append(bs, runsB[j].Value)
		}
	}
	test := stats.Compare(as, bs)
	if test.Losses > test.Wins {
		return compare(b, a, runsB, runsA, gaps)
	}
	c := Comparison{A: a, B: b, Wins: test.Wins, Losses: test.Losses, Ties: test.Ties, P: test.P}
	beyondError := c.measureDifference(pairs)
	if gaps && test.HasRatio && clearOfZero(runsA) && clearOfZero(runsB) {
		c.measureRatio(test, logRatioError(pairs))
	}
	c.Beats = c.Beats && beyondError
	return c
}

// measureDifference also reports whether the difference stands out from the
// scoring error.
func (c *Comparison) measureDifference(pairs []pair) (beyondError bool) {
	differences, size := make([]float64, len(pairs)), 0.0
	for i, p := range pairs {
		differences[i] = p.difference()
		if number.Finite(p.a.Value) {
			size = max(size, math.Abs(p.a.Value))
		}
	}
	slices.Sort(differences)
	median, scoring := stats.Percentile(differences, 50), differenceError(pairs)
	c.Difference, c.StandardError = new(number.Float(median)), scoring.Standard
	c.Beats = median > leastDifference*size
	low, high, hasInterval := stats.MedianInterval(differences)
	if !hasInterval {
		low, high = median, median
	}
	wideLow, wideHigh := scoring.Widen(low, median, high)
	if hasInterval {
		c.Interval = number.Floats{wideLow, wideHigh}
	}
	beyondError = scoring.Standard == 0 || wideLow > 0
	// More samples help where the seeds alone would show a difference, or where
	// the scoring error is the larger part of the interval.
	c.TooFewSamples = !beyondError && scoring.Margin() > leastDifference*size && (low > 0 || scoring.Margin() > median-low)
	return beyondError
}

// measureRatio puts the ratio of the gaps in the place of their difference.
func (c *Comparison) measureRatio(test stats.Comparison, logError stats.ScoringError) {
	c.Ratio, c.Difference, c.Beats = new(number.Float(test.Ratio)), nil, test.Ratio >= leastRatio
	if !test.HasInterval {
		return
	}
	c.Interval = number.Floats{test.Low, test.High}
	if logError.Standard > 0 {
		low, high := logError.Widen(math.Log(test.Low), math.Log(test.Ratio), math.Log(test.High))
		c.Interval = number.Floats{math.Exp(low), math.Exp(high)}
	}
}
