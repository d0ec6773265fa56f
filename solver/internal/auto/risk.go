package auto

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/solver/internal/core"
	"github.com/sweep/sweep/solver/internal/vec"
)

// CMA-ES ranks points on small batches, which seldom meet a rare, large cost. So it
// goes on towards the risk until most batches do. The code here notices such costs,
// and looks for a safer point by comparing means over many samples.

// rareCost returns by how much the highest value passes the mean, if a few values lie
// far above all the others. Otherwise, or if some value is not finite, it returns 0.
func rareCost(values []float64) float64 {
	const lopsided = 20 // the highest value lies this many times further from the mean than the lowest
	mean := vec.Sum(values) / float64(len(values))
	if excess := slices.Max(values) - mean; excess > lopsided*(mean-slices.Min(values)) {
		return excess
	}
	return 0
}

// hedge looks for a rare cost at the point that a local method has settled on. Neither
// a slope nor one sample at each point shows how the chance of that depends on x.
func (a *run) hedge() error {
	const share, mostSamples = 0.04, 400
	const firstSamples = 16  // which tell ordinary noise from a value that is mostly the same
	const leastBudget = 5000 // a smaller one seldom shows which way is safer
	if !a.settled && !a.quiet || a.Budget < leastBudget || a.Left() < leastForRetreat || a.Residuals > 0 || a.MaxBatch > 0 {
		return nil
	}
	request := core.Request{Points: a.best, Batch: a.newBatch(), Values: true}
	var values []float64
	for _, samples := range []int64{firstSamples, min(a.share(share), mostSamples)} {
		request.From, request.To = request.To, int(samples)
		answer, err := a.Evaluate(request)
		if err != nil {
			return err
		}
		values = append(values, answer.Values...)
		if slices.Sort(values); !vec.Finite(values...) || values[0] != values[len(values)*3/4] {
			return nil
		}
	}
	if cost := values[len(values)-1] - values[0]; cost > 0 {
		return a.retreat(a.best, cost, a.Left()/3)
	}
	return nil
}

// leastForRetreat is the fewest samples that meet anything rare.
const leastForRetreat = 1000

// retreat tries moves of several lengths away from the cliffs beside x. If one looks
// better than x, it spends the rest of the budget on choosing a length, and ends the run.
// probing is the budget for finding the cliffs.
func (a *run) retreat(x []float64, cost float64, probing int64) error {
	if a.Left() < leastForRetreat {
		return nil
	}
	away, err := a.awayFromCliffs(x, cost, probing)
	if err != nil || away == nil {
		return err
	}
	moved := func(unit float64, lengths []float64) (points [][]float64) {
		for _, length := range lengths {
			point := slices.Clone(x)
			kernel.Axpy(point, unit*length, away, point)
			a.Domain.Project(point)
			points = append(points, point)
		}
		return points
	}
	lengths := []float64{0, 0.05, 0.1, 0.2, 0.4, 0.8}
	winner, err := a.lowestMean(moved(1, lengths), a.Left()/4)
	if err != nil || winner == 0 {
		return err
	}
	// That choice had too few samples to meet the rarest costs, so it is likely too short.
	points := append(moved(lengths[winner], []float64{0.8, 1.2, 1.7, 2.4}), a.best)
	if winner, err = a.lowestMean(points, a.Left()); err != nil {
		return err
	}
	a.best = points[winner]
	if err := a.Report(a.best, 0); err != nil {
		return err
	}
	return a.End(core.StopBudget)
}

// awayFromCliffs probes a step to either side of x in each coordinate. Where one side is
// far and clearly worse than the other, the result has the step to that other. It is nil
// if none is. A difference too small to come from two of the rare costs is no cliff.
func (a *run) awayFromCliffs(x []float64, cost float64, budget int64) (away []float64, err error) {
	var s core.Stencil
	s.Reset(x)
	for i, step := range a.steps {
		if step > 0 {
			s.AddPair(a.Domain, i, step)
		}
	}
	samples := a.Fit(float64(budget/int64(s.Len())), s.Len())
	if samples < 2 {
		return nil, nil
	}
	answer, err := a.EvaluatePoints(&s.Points, core.Request{Batch: a.newBatch(), To: samples, Variances: true})
	if err != nil {
		return nil, err
	}
	rises, variances := answer.Differences, answer.Variances
	for j, rise := range rises {
		other := j ^ 1 // the probe on the other side
		doubt := studentsT(clearToChoose, samples) * math.Sqrt((variances[j]+variances[other])/float64(samples))
		if rises[other] > 4*max(rise, 0) && rises[other]-rise > max(doubt, 2*cost/float64(samples)) {
			if away == nil {
				away = make([]float64, len(x))
			}
			i := s.Coord[j+1]
			away[i] = s.Value[j+1] - x[i]
		}
	}
	return away, nil
}

// lowestMean spends a budget on new samples at some points, and returns the number of the
// one with the lowest mean. A few values that are not finite are left out, since a simulator
// may fail now and then whatever x is. A point with more of them loses, unless it is the
// first and all have more.
func (a *run) lowestMean(points [][]float64, budget int64) (winner int, err error) {
	each := budget / int64(len(points))
	totals, counts := make([]float64, len(points)), make([]int64, len(points))
	for left := each; left > 0; {
		samples := a.Fit(float64(left), len(points))
		answer, err := a.Evaluate(core.Request{Points: slices.Concat(points...), Batch: a.newBatch(), To: samples, Values: true})
		if err != nil {
			return 0, err
		}
		for at, value := range answer.Values {
			if vec.Finite(value) {
				totals[at/samples] += value
				counts[at/samples]++
			}
		}
		left -= int64(samples)
	}
	lowest := math.Inf(1)
	for j, total := range totals {
		if mean := total / float64(counts[j]); counts[j] >= each-each/20 && mean < lowest {
			winner, lowest = j, mean
		}
	}
	return winner, nil
}
