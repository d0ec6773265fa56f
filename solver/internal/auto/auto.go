// Package auto holds the method for a problem about which nothing is known.
//
// It finds each coordinate's scale (scout.go and ladder.go), and looks for jumps in the
// samples (smooth.go). It then uses L-BFGS where there are none (descent.go), and CMA-ES
// where there are some or where L-BFGS stalls (evolve.go), with a check for rare, large
// costs (risk.go). A point replaces the best one only after a comparison on new samples.
//
// Its constants come from no publication. They were tuned on scripts/simulators.
package auto

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/solver/internal/cma"
	"github.com/sweep/sweep/solver/internal/core"
	"github.com/sweep/sweep/solver/internal/vec"
)

// Methods are those of this family.
var Methods = []core.Method{core.Builtin{
	Declared: core.Spec{Name: "auto", Version: "7", Shape: func(_ core.Params, d int) core.Shape {
		return core.Shape{Points: 2*d + 1, Coordinates: true, Vectors: 256 + cma.Vectors(d, population(d, largestFactor, mostDoublings))}
	}},
	Minimize: minimize,
}}

// A difference is clear if it has so many standard errors. By chance, about 1 in 160 has
// the first number to one side, and 1 in 90 the second.
const (
	clearToChoose = 2.5 // between points
	clearToProbe  = 2.3 // a ladder's mistake costs less, since it probes again
)

// A run is the state of a run.
type run struct {
	*core.Driver
	best    []float64
	steps   []float64       // the size of a useful move in each coordinate
	widest  map[int]float64 // the largest spread of CMA-ES, in coordinates that have shown no effect
	quiet   bool            // no difference has shown noise that matters
	batches int64           // how many batches have been used
}

// newBatch returns a batch that no earlier request has used. These count down
// from −1, since those of L-BFGS count up.
func (a *run) newBatch() int64 {
	a.batches++
	return -a.batches
}

// share returns a share of the budget.
func (a *run) share(share float64) int64 { return int64(share * float64(a.Budget)) }

// tight reports whether the budget is so small that the checks must be cut short.
func (a *run) tight() bool { return a.Budget <= 200*int64(len(a.best)+1) }

func minimize(driver *core.Driver, _ core.Params) error {
	a := &run{Driver: driver, best: slices.Clone(driver.X0), steps: driver.FirstSteps(core.Usual(core.SpreadAxis))}
	if driver.MaxBatch > 0 && driver.Scale == nil {
		// A sample of a data set's rows misses its rare features, and would give them wild scales.
		a.steps = kernel.Filled(len(a.steps), vec.Sum(a.steps)/float64(len(a.steps)))
	} else if err := a.scout(); err != nil {
		return err
	}
	descent, err := a.newDescent()
	if err != nil {
		return err
	}
	settled := false
	if descent != nil {
		if settled, err = a.descendWhileBest(descent); err != nil {
			return err
		}
	}
	return a.evolveWithRestarts(settled)
}

// descendWhileBest runs L-BFGS until it stalls, or proves to be the wrong method.
// It reports whether it ended at a point that may well be the minimum.
func (a *run) descendWhileBest(d *descent) (settled bool, err error) {
	if err := d.advance(a.share(1.0 / 3)); err != nil || d.stalled || d.lost {
		return !d.lost, err
	}
	// Thresholds often come into sight only near the minimum.
	if a.Left() >= 300 {
		if radius, _, err := a.smoothness(); err != nil || radius == 0 {
			return false, err
		}
	}
	// Slopes do not show a lower valley nearby, so CMA-ES gets a try if that is cheap.
	if try := a.tryBudget(); a.share(0.2) >= try/10 && !a.large() {
		if won, err := a.evolve(a.newEvolution(0), min(try, a.share(0.2)), true); err != nil || won {
			return false, err
		}
	}
	if err := d.advance(a.Left()); err != nil {
		return false, err
	}
	if a.large() && d.inner.Stop == core.StopBudget {
		return true, a.End(core.StopBudget)
	}
	return !d.lost, nil
}

// large reports whether there are so many coordinates that CMA-ES is slow, and unlikely to beat L-BFGS.
func (a *run) large() bool { return len(a.best) > cma.FullCovariance }

// blend adds an iterate to an average in which the late ones count most. With noise
// those scatter round the minimum, and their average lies closer to it. The iterate
// had this cost, out of the total so far.
func blend(average, x []float64, cost, total int64) {
	moveToward(average, x, min(1, 3*float64(cost)/float64(max(total, 1))))
}

func moveToward(x, goal []float64, share float64) {
	for i, v := range goal {
		x[i] += float64(share * (v - x[i]))
	}
}

// playoffBudget returns the evaluations for a comparison of some points.
func (a *run) playoffBudget(points int) int64 {
	return min(max(a.share(0.01), 2), 2000) * int64(points)
}

// playoff compares points on new samples, makes the winner the best point, and
// returns its number. The first point wins unless another is clearly better.
func (a *run) playoff(points ...[]float64) (winner int, err error) {
	samples := a.Fit(float64(a.playoffBudget(1)), len(points))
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
