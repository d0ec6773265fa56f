package gp

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/exact"
)

// A Warp puts losses on the scale on which they are modelled, with mean 0 and
// variance 1. It also returns the sum of the logarithms of its slopes, which makes
// the likelihoods of one kind of warp comparable. It returns nil if the losses
// are all alike.
type Warp func(losses []float64) (targets []float64, logSlopes float64)

// NearBest is a warp for those who seek the least loss: the logarithm of
// (loss − best) / (median − best) + offset. A small offset brings out a narrow
// valley; a large one leaves the good losses nearly as they are. An infinite loss
// counts as a little worse than the worst.
func NearBest(offset float64) Warp {
	return func(losses []float64) ([]float64, float64) {
		finite := slices.DeleteFunc(slices.Clone(losses), func(v float64) bool { return math.IsInf(v, 0) })
		slices.Sort(finite)
		if len(finite) == 0 || finite[0] == finite[len(finite)-1] && len(finite) == len(losses) {
			return nil, 0
		}
		best, spread, upperHalf := finite[0], 1.0, finite[len(finite)/2:]
		if i := slices.IndexFunc(upperHalf, func(v float64) bool { return v > best }); i >= 0 {
			spread = upperHalf[i] - best
		}
		// Beyond two spreads a loss is only bad, and its size would drown the rest.
		excess := func(loss float64) float64 {
			v := min((loss-best)/spread, math.MaxFloat64)
			if v > 2 {
				v = 2 + exact.Log(1+exact.Log(v-1))
			}
			return v
		}
		failure := max(excess(finite[len(finite)-1]), 1) + 0.5
		excesses := make([]float64, len(losses))
		for i, loss := range losses {
			excesses[i] = failure
			if !math.IsInf(loss, 0) {
				excesses[i] = excess(loss)
			}
		}
		return standardLogs(excesses, offset)
	}
}

// WholeRange is a warp that keeps the sizes of bad losses too: the logarithm of
// (loss − best) / (worst − best) + offset. That is nearly linear for a large
// offset, and suits losses that span decades for a small one. The losses must be finite.
func WholeRange(offset float64) Warp {
	return func(losses []float64) ([]float64, float64) {
		if len(losses) == 0 || slices.Min(losses) == slices.Max(losses) {
			return nil, 0
		}
		best, worst := slices.Min(losses), slices.Max(losses)
		excesses := make([]float64, len(losses))
		for i, loss := range losses {
			excesses[i] = (float64(loss/2) - float64(best/2)) / (float64(worst/2) - float64(best/2)) // halves cannot overflow
		}
		return standardLogs(excesses, offset)
	}
}

// standardLogs returns log(excess + offset), shifted and scaled to mean 0 and
// variance 1, and the sum of the logarithms of that map's slopes.
func standardLogs(excesses []float64, offset float64) (targets []float64, logSlopes float64) {
	mean, squares, count := 0.0, 0.0, float64(len(excesses))
	for _, excess := range excesses {
		v := exact.Log(excess + offset)
		targets, mean = append(targets, v), mean+v/count
	}
	for _, v := range targets {
		squares += float64((v - mean) * (v - mean))
	}
	deviation := math.Sqrt(squares / count)
	for i, v := range targets {
		targets[i] = (v - mean) / deviation
	}
	return targets, float64(-count * (mean + exact.Log(deviation)))
}
