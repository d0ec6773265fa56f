package summary

import (
	"math"
	"slices"
	"sort"

	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/internal/study"
)

// maxCheckpoints is above the length of a solver's trace. It cuts down the steps
// of programs, which can differ from seed to seed.
const maxCheckpoints = 200

// checkpoints returns the places at which some run has a point.
func checkpoints(runs []run) []int64 {
	all := []int64{}
	for _, r := range runs {
		for _, p := range r.Trace {
			all = append(all, p.Evals)
		}
	}
	slices.Sort(all)
	return thin(slices.Compact(all), maxCheckpoints)
}

// thin keeps at most n evenly spaced items, the first and last among them.
func thin[T any](items []T, n int) []T {
	if len(items) <= n {
		return slices.Clone(items)
	}
	kept := make([]T, n)
	for i := range kept {
		kept[i] = items[i*(len(items)-1)/(n-1)]
	}
	return kept
}

// pointsAt returns the last point up to evals of each run that has one.
func pointsAt(runs []run, evals int64) []study.Point {
	var points []study.Point
	for _, r := range runs {
		if i := sort.Search(len(r.Trace), func(i int) bool { return r.Trace[i].Evals > evals }); i > 0 {
			points = append(points, r.Trace[i-1])
		}
	}
	return points
}

// bands follows the scores of runs, and the batches of those still alive. With
// ownBatch, a method has no batch until it first reports one.
func bands(runs []run, sc scale, ownBatch bool) (scores, batches Band) {
	scores.Evals, batches.Evals = checkpoints(runs), []int64{}
	hasBatch := func(p study.Point) bool { return p.Batch > 0 && (p.Iteration > 0 || !ownBatch) }
	for _, evals := range scores.Evals {
		var losses, sizes []float64
		for _, p := range pointsAt(runs, evals) {
			losses = append(losses, p.Value)
			if hasBatch(p) && !math.IsInf(p.Value, 1) {
				sizes = append(sizes, float64(p.Batch))
			}
		}
		scores.add(sc.Percentiles(losses))
		if len(sizes) > 0 || len(batches.Evals) > 0 {
			batches.Evals = append(batches.Evals, evals)
			batches.add(results.Scale{}.Percentiles(sizes))
		}
	}
	return scores, batches
}

func (b *Band) add(p35, median, p65 float64) {
	b.P35, b.Median, b.P65 = append(b.P35, p35), append(b.Median, median), append(b.P65, p65)
}

func (r *Range) add(x int64, losses []float64, sc scale) {
	low, high := sc.Ends(slices.Min(losses), slices.Max(losses))
	r.X, r.Mean = append(r.X, float64(x)), append(r.Mean, sc.Score(stats.Mean(losses)))
	r.Min, r.Max = append(r.Min, low), append(r.Max, high)
}

// compact frees spare capacity, and takes X from another range if that starts
// with the same. Ranges are the bulk of a large study's summary.
func (r Range) compact(other Range) Range {
	x := slices.Clone(r.X)
	if len(x) <= len(other.X) && slices.Equal(x, other.X[:len(x)]) {
		x = other.X[:len(x)]
	}
	return Range{x, slices.Clone(r.Mean), slices.Clone(r.Min), slices.Clone(r.Max)}
}

// byEvals follows runs up to the first divergence.
func byEvals(runs []run, sc scale) Range {
	var r Range
	for _, evals := range checkpoints(runs) {
		var losses []float64
		for _, p := range pointsAt(runs, evals) {
			losses = append(losses, p.Value)
		}
		if r.add(evals, losses, sc); slices.Contains(losses, math.Inf(1)) {
			break
		}
	}
	return r
}

// byIteration follows runs for as many iterations as all of them made. Seeds
// reach a checkpoint at different iterations, so it takes those of the shortest
// run and interpolates the others.
func byIteration(runs []run, sc scale) Range {
	var r Range
	runs = slices.DeleteFunc(slices.Clone(runs), func(r run) bool { return len(r.Trace) == 0 })
	if len(runs) == 0 {
		return r
	}
	last := func(r run) int64 { return r.Trace[len(r.Trace)-1].Iteration }
	shortest := slices.MinFunc(runs, func(a, b run) int { return int(last(a) - last(b)) })
	for i, p := range shortest.Trace {
		if i > 0 && p.Iteration == shortest.Trace[i-1].Iteration {
			continue
		}
		losses := make([]float64, len(runs))
		for j, run := range runs {
			losses[j] = lossAt(run.Trace, p.Iteration)
		}
		r.add(p.Iteration, losses, sc)
	}
	return r
}

func lossAt(trace []study.Point, iteration int64) float64 {
	i := sort.Search(len(trace)-1, func(i int) bool { return trace[i].Iteration >= iteration })
	after := trace[i]
	if i == 0 || after.Iteration <= iteration {
		return after.Value
	}
	before := trace[i-1]
	if math.IsInf(after.Value, 1) {
		return before.Value
	}
	share := float64(iteration-before.Iteration) / float64(after.Iteration-before.Iteration)
	return before.Value + float64(share*(after.Value-before.Value))
}
