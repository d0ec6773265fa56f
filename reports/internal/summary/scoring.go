package summary

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/internal/study"
)

// Where the noise-free objective is unknown, a score is a mean over samples. All
// fresh seeds share those, so their spread does not show the error of that mean.

func (r reader) scoredOnSamples() bool { return r.table.Series.FreshKey != r.table.Series.Key }

// freshStart returns the score of the start on the samples of the fresh seeds, if
// one of the runs has it. It differs from that in tuning by the scoring error.
func (r reader) freshStart(fresh []run) *float64 {
	if !r.scoredOnSamples() {
		return nil
	}
	for _, run := range fresh {
		if len(run.Trace) > 0 && run.Trace[0].Iteration == 0 && number.Finite(run.Trace[0].Value) {
			return new(r.scale.Score(run.Trace[0].Value))
		}
	}
	return nil
}

func lacksError(r run) bool { return r.Status == study.OK && r.StandardError == nil }

// typicalError returns the median scoring error of the runs that have one.
func typicalError(runs []run) (typical stats.ScoringError, known bool) {
	var all []float64
	for _, r := range runs {
		if r.Status == study.OK && r.StandardError != nil {
			all = append(all, *r.StandardError)
			typical.Blocks = max(typical.Blocks, len(r.Blocks))
		}
	}
	if len(all) == 0 {
		return typical, false
	}
	slices.Sort(all)
	typical.Standard = stats.Percentile(all, 50)
	return typical, true
}

// pairedError returns the scoring error of the median of a measure on pairs of
// runs. onBlock gives the measure's value on one block of the samples.
func pairedError(pairs []pair, onBlock func(p pair, block int) float64, measure func(pair) float64) stats.ScoringError {
	var values []stats.Blocked
	for _, p := range pairs {
		blocks := len(p.a.Blocks)
		if blocks == 0 || blocks != len(p.b.Blocks) || !number.Finite(measure(p)) || len(values) > 0 && blocks != len(values[0].Blocks) {
			continue
		}
		v := stats.Blocked{Value: measure(p)}
		for block := range blocks {
			v.Blocks = append(v.Blocks, onBlock(p, block))
		}
		values = append(values, v)
	}
	return stats.MedianError(values)
}

// differenceError is often far below the error of either side, as samples that
// are hard for one run tend to be hard for the other.
func differenceError(pairs []pair) stats.ScoringError {
	return pairedError(pairs, func(p pair, i int) float64 { return p.b.Blocks[i] - p.a.Blocks[i] }, pair.difference)
}

// logRatioError returns the error of the logarithm of the ratio of two gaps, to
// first order.
func logRatioError(pairs []pair) stats.ScoringError {
	return pairedError(pairs,
		func(p pair, i int) float64 { return p.b.Blocks[i]/p.b.Value - p.a.Blocks[i]/p.a.Value },
		func(p pair) float64 { return math.Log(p.b.Value) - math.Log(p.a.Value) })
}

// clearOfZero reports whether the median gap of some runs is so far above its
// scoring error that a ratio can rest on it.
func clearOfZero(runs []run) bool {
	scoring, _ := typicalError(runs)
	return scoring.Standard == 0 || stats.Percentile(sortedLosses(runs), 50) > 2*scoring.Margin()
}

func sortedLosses(runs []run) []float64 {
	losses := make([]float64, len(runs))
	for i, r := range runs {
		losses[i] = r.Value
	}
	slices.Sort(losses)
	return losses
}

// finiteLosses returns the losses of the runs that gave a value, in ascending order.
func finiteLosses(runs []run) []float64 {
	return slices.DeleteFunc(sortedLosses(runs), func(v float64) bool { return !number.Finite(v) })
}
