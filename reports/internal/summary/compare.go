package summary

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/stats"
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
	Reason     Reason        `json:"reason,omitempty"` // why A does not beat B

	// StandardError is the scoring error of the median difference.
	StandardError float64 `json:"standard_error,omitempty"`
	// SeedsNeeded is set where no outcome on so few seeds could have passed the test.
	SeedsNeeded int `json:"seeds_needed,omitempty"`
	// TooFewSamples says that the scoring error is what hides any difference.
	TooFewSamples bool `json:"too_few_samples,omitempty"`
	// Suggestive says that A won on every seed, by enough to matter, but that
	// there are too few seeds for the test.
	Suggestive bool `json:"-"`

	scoringMargin float64 // the largest difference that the scoring error may explain
	large         bool    // the median ratio or difference is enough to matter
	noResults     bool
	beyondError   bool // the difference stands out from the scoring error
}

// A Reason tells why neither side of a comparison beats the other.
type Reason string

// The first of these reasons that holds is given.
const (
	TooFewSeeds  Reason = "too_few_seeds"
	NoResults    Reason = "no_results" // neither side has one on any seed
	Equal        Reason = "equal"      // on every seed, to the precision of the values
	ScoringError Reason = "scoring_error"
	Chance       Reason = "chance" // the sign test fails
	TooSmall     Reason = "too_small"
)

// Seeds returns how many seeds were compared.
func (c Comparison) Seeds() int { return c.Wins + c.Losses + c.Ties }

// between returns the comparison of two methods, in either order, or nil.
func between(comparisons []Comparison, a, b string) *Comparison {
	for i, c := range comparisons {
		if c.A == a && c.B == b || c.A == b && c.B == a {
			return &comparisons[i]
		}
	}
	return nil
}

// To beat another, a method must win by more than chance, and by enough to
// matter: fd and rc at N = d are one algorithm, and differ by rounding.
const (
	// LeastRatio is the least ratio of two gaps that matters.
	LeastRatio = 1.1
	// leastDifference is the same for objectives, as a share of the range of the
	// middle half of the runs. That depends on neither their offset nor their unit.
	leastDifference = 0.01
)

// compareMethods compares each pair of methods that have fresh seeds in common
// or, given a baseline, only the pairs that it is in.
func compareMethods(ranked []*Method, sc scale, baseline string) []Comparison {
	comparisons := []Comparison{}
	for i, a := range ranked {
		for _, b := range ranked[i+1:] {
			if baseline != "" && a.Name != baseline && b.Name != baseline {
				continue
			}
			if c := compare(a.Name, b.Name, a.fresh, b.fresh, sc); c.Seeds() > 0 {
				comparisons = append(comparisons, c)
			}
		}
	}
	decide(comparisons)
	return comparisons
}

// decide gives the verdicts of comparisons that are made together, with Holm's correction.
func decide(comparisons []Comparison) {
	ps := make([]float64, len(comparisons))
	for i, c := range comparisons {
		ps[i] = c.P
	}
	needed := stats.SeedsNeeded(len(comparisons))
	for i, p := range stats.Holm(ps) {
		c := &comparisons[i]
		c.HolmP = p
		switch significant := p < stats.Significance; {
		case !significant && c.Seeds() < needed:
			c.Reason, c.SeedsNeeded = TooFewSeeds, needed
			c.Suggestive = c.large && c.beyondError && c.Wins == c.Seeds() && c.Wins > 2
		case c.noResults:
			c.Reason = NoResults
		case c.Ties == c.Seeds():
			c.Reason = Equal
		case c.TooFewSamples, significant && !c.beyondError:
			c.Reason = ScoringError
		case !significant:
			c.Reason = Chance
		case !c.large:
			c.Reason = TooSmall
		default:
			c.Beats = true
		}
	}
}

// A pair is two runs on one seed.
type pair struct{ a, b run }

// difference is positive where a is better. Two divergences are a tie.
func (p pair) difference() float64 {
	if p.a.Value == p.b.Value {
		return 0
	}
	return p.b.Value - p.a.Value
}

// pairUp matches runs by seed. Tied runs are made equal, in their scoring error too.
func pairUp(runsA, runsB []run, sc scale) []pair {
	var pairs []pair
	for _, a := range runsA {
		j := slices.IndexFunc(runsB, func(b run) bool { return b.Seed == a.Seed })
		if j < 0 {
			continue
		}
		b := runsB[j]
		if sc.Tied(a.Value, b.Value) {
			b.Blocks = a.Blocks
		}
		a.Value, b.Value = sc.Pair(a.Value, b.Value)
		pairs = append(pairs, pair{a, b})
	}
	return pairs
}

// compare measures a comparison, which decide then judges.
func compare(a, b string, runsA, runsB []run, sc scale) Comparison {
	pairs := pairUp(runsA, runsB, sc)
	var as, bs []float64
	for _, p := range pairs {
		as, bs = append(as, p.a.Value), append(bs, p.b.Value)
	}
	test := stats.Compare(as, bs)
	if test.Losses > test.Wins {
		return compare(b, a, runsB, runsA, sc)
	}
	c := Comparison{A: a, B: b, Wins: test.Wins, Losses: test.Losses, Ties: test.Ties, P: test.P}
	c.noResults = len(finiteLosses(runsA))+len(finiteLosses(runsB)) == 0
	c.measureDifference(pairs, leastDifference*min(quartileRange(runsA), quartileRange(runsB)))
	if sc.FStar != nil && test.HasRatio && clearOfZero(runsA) && clearOfZero(runsB) {
		c.measureRatio(test, logRatioError(pairs))
	}
	return c
}

// quartileRange returns the range of the middle half of the runs that gave a value.
func quartileRange(runs []run) float64 {
	losses := finiteLosses(runs)
	if len(losses) == 0 {
		return 0
	}
	return stats.Percentile(losses, 75) - stats.Percentile(losses, 25)
}

func (c *Comparison) measureDifference(pairs []pair, least float64) {
	differences := make([]float64, len(pairs))
	for i, p := range pairs {
		differences[i] = p.difference()
	}
	slices.Sort(differences)
	median, scoring := stats.Percentile(differences, 50), differenceError(pairs)
	c.Difference, c.StandardError, c.large = new(number.Float(median)), scoring.Standard, median > least
	c.scoringMargin = scoring.Margin()
	low, high, hasInterval := stats.MedianInterval(differences)
	if !hasInterval {
		low, high = median, median
	}
	wideLow, wideHigh := scoring.Widen(low, median, high)
	if hasInterval {
		c.Interval = number.Floats{wideLow, wideHigh}
	}
	c.beyondError = scoring.Standard == 0 || wideLow > 0
	// More samples help where the seeds alone would show a difference, or where
	// the scoring error is the larger part of the interval.
	c.TooFewSamples = !c.beyondError && scoring.Margin() > least && (low > 0 || scoring.Margin() > median-low)
}

// measureRatio puts the ratio of the gaps in the place of their difference.
func (c *Comparison) measureRatio(test stats.Comparison, logError stats.ScoringError) {
	c.Ratio, c.Difference, c.large = new(number.Float(test.Ratio)), nil, test.Ratio >= LeastRatio
	if !test.HasInterval {
		return
	}
	c.Interval = number.Floats{test.Low, test.High}
	if logError.Standard > 0 {
		low, high := logError.Widen(math.Log(test.Low), math.Log(test.Ratio), math.Log(test.High))
		c.Interval = number.Floats{math.Exp(low), math.Exp(high)}
	}
}
