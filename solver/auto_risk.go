package solver

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
)

// CMA-ES ranks points on small batches, which seldom meet a rare, large cost. So it
// goes on towards the risk until most batches do. The code here notices such costs,
// and looks for a safer point by comparing means over many samples.

// lopsided reports whether a few values lie far above all the others.
// It is false if some value is not finite.
func lopsided(values []float64) bool {
	mean := sum(values) / float64(len(values))
	return slices.Max(values)-mean > 20*(mean-slices.Min(values))
}

// retreat tries moves of several lengths away from the cliffs beside x. If one looks
// better than x, it spends the rest of the budget on choosing a length, and ends the run.
func (a *autoRun) retreat(x []float64) error {
	if a.Left() < 1000 { // too few samples to meet anything rare
		return nil
	}
	away, err := a.awayFromCliffs(x, a.Left()/20)
	if err != nil || away == nil {
		return err
	}
	moved := func(unit float64, lengths []float64) (points [][]float64) {
		for _, length := range lengths {
			point := slices.Clone(x)
			kernel.Axpy(point, unit*length, away, point)
			a.box.project(point)
			points = append(points, point)
		}
		return points
	}
	lengths := []float64{0, 0.05, 0.1, 0.2, 0.4, 0.8}
	winner, err := a.lowestMean(moved(1, lengths), a.Left()/4)
	if err != nil || winner <= 0 {
		return err
	}
	// That choice had too few samples to meet the rarest costs, so it is likely too short.
	finalists := append(moved(lengths[winner], []float64{0.8, 1.2, 1.7, 2.4}), a.best)
	if winner, err = a.lowestMean(finalists, a.Left()); err != nil || winner < 0 {
		return err
	}
	a.best = finalists[winner]
	if err := a.Report(a.best, 0); err != nil {
		return err
	}
	return a.stop(StopBudget)
}

// awayFromCliffs probes a step to either side of x in each coordinate. Where one side is
// far worse than the other, the result has the step to that other. It is nil if none is.
func (a *autoRun) awayFromCliffs(x []float64, budget int64) (away []float64, err error) {
	var s stencil
	s.reset(x)
	for i, step := range a.steps {
		if step > 0 {
			s.addPair(a.Oracle, i, step)
		}
	}
	samples := a.fit(float64(budget/int64(s.Len())), s.Len())
	if samples < 2 {
		return nil, nil
	}
	answer, err := a.evaluate(&s.Points, Request{Batch: a.newBatch(), To: samples})
	if err != nil {
		return nil, err
	}
	rises := answer.Differences
	for j := range rises {
		other := rises[j^1] // the probe on the other side
		if other > 4*max(rises[j], 0) && !math.IsInf(other, 1) {
			if away == nil {
				away = make([]float64, len(x))
			}
			i := s.Coord[j+1]
			away[i] = s.Value[j+1] - x[i]
		}
	}
	return away, nil
}

// lowestMean spends a budget on new samples at some points. It returns the number
// of the one with the lowest mean, or -1 if none has a finite mean.
func (a *autoRun) lowestMean(points [][]float64, budget int64) (int, error) {
	totals := make([]float64, len(points))
	for left := budget / int64(len(points)); left > 0; {
		samples := a.fit(float64(left), len(points))
		answer, err := a.Evaluate(Request{Points: slices.Concat(points...), Batch: a.newBatch(), To: samples})
		if err != nil {
			return 0, err
		}
		kernel.Axpy(totals, float64(samples), answer.Means, totals)
		left -= int64(samples)
	}
	winner, lowest := -1, math.Inf(1)
	for j, total := range totals {
		if orWorst(total) < lowest {
			winner, lowest = j, total
		}
	}
	return winner, nil
}
