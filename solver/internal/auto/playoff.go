package auto

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/solver/internal/core"
	"github.com/sweep/sweep/solver/internal/vec"
)

// A difference is clear if it has so many standard errors. By chance, about 1 in 160 has
// the first number to one side, and 1 in 90 the second.
const (
	clearToChoose = 2.5 // between points
	clearToProbe  = 2.3 // a ladder's mistake costs less, since it probes again
)

// playoffBudget returns the evaluations for a comparison of some points.
func (a *run) playoffBudget(points int) int64 {
	const share, mostSamples = 0.01, 2000 // for each point
	return min(max(a.share(share), 2), mostSamples) * int64(points)
}

// playoff compares points on new samples, makes the winner the best point, and
// returns its number. The first point wins unless another is clearly better.
func (a *run) playoff(points ...[]float64) (winner int, err error) {
	samples := a.Fit(float64(a.playoffBudget(1)), len(points))
	if a.noiseless {
		samples = 1
	}
	answer, err := a.Evaluate(core.Request{Points: slices.Concat(points...), Batch: a.newBatch(), To: samples, Variances: true, Values: true})
	if err != nil {
		return 0, err
	}
	for j, rise := range answer.Differences {
		doubt := studentsT(clearToChoose, samples) * math.Sqrt(answer.Variances[j]/float64(samples))
		beatsFirst := rise < -doubt || !vec.Finite(answer.Means[0])
		if beatsFirst && core.OrWorst(answer.Means[j+1]) < core.OrWorst(answer.Means[winner]) {
			winner = j + 1
		}
	}
	allowed := vec.Finite(answer.Means[winner])
	if !allowed {
		winner, allowed = lowestWhereFinite(answer.Values, samples)
	}
	if allowed {
		a.best = slices.Clone(points[winner])
	}
	return winner, a.Report(a.best, 0)
}

// lowestWhereFinite takes a row of values for each point, and compares the points on the
// samples that are finite at all of them, if there are any. A simulator that fails on a few
// seeds, whatever x is, would otherwise spoil every comparison.
func lowestWhereFinite(values []float64, samples int) (lowest int, found bool) {
	totals, column := make([]float64, len(values)/samples), make([]float64, len(values)/samples)
	for s := range samples {
		for j := range column {
			column[j] = values[j*samples+s]
		}
		if vec.Finite(column...) {
			kernel.Axpy(totals, 1, column, totals)
			found = true
		}
	}
	return max(slices.Index(totals, slices.Min(totals)), 0), found
}

// studentsT returns how many estimated standard errors make about as sure a difference
// as z true ones. It is the start of Fisher's series for the quantiles of Student's t.
func studentsT(z float64, samples int) float64 {
	n, square := float64(max(samples-1, 1)), float64(z*z)
	return z + z*(square+1)/(4*n) + z*(float64(5*square*square)+float64(16*square)+3)/(96*n*n)
}
