package auto

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/solver/internal/core"
	"github.com/sweep/sweep/solver/internal/vec"
)

const (
	mostRounds = 16
	// The scout plans for usualRounds on usualShare of the budget, and stops at mostShare.
	usualRounds, usualShare, mostShare = 3, 0.1, 0.25
	mostSamples                        = 64 // at a probe, unless the problem's first batch is larger
)

// scout finds a step for each coordinate, and moves to the best point that this shows.
func (a *run) scout() error {
	switch {
	case a.MaxBatch > 0 && a.Scale == nil:
		// A sample of a data set's rows misses its rare features, and would give them wild scales.
		a.steps = kernel.Filled(len(a.steps), vec.Sum(a.steps)/float64(len(a.steps)))
		return nil
	case a.boxed() && a.surveyBudget() > 0 && !a.canFit():
		return nil
	}
	if err := a.listen(); err != nil || a.canFit() && a.tight() {
		return err
	}
	var ladders []*ladder
	for i, step := range a.steps {
		if step > 0 {
			ladders = append(ladders, a.newLadder(i))
		}
	}
	samples := min(max(a.share(usualShare)/int64(usualRounds*(2*len(ladders)+1)), 2), int64(max(mostSamples, a.Batch0)))
	probing := samples
	if a.noiseless {
		probing = 1
	}
	gain := 0.0
	for round := range mostRounds {
		active := slices.DeleteFunc(slices.Clone(ladders), func(l *ladder) bool { return !l.wantsProbes(gain) })
		if len(active) == 0 || a.Evals+probing*int64(2*len(active)+1) > a.share(mostShare) {
			break
		}
		quiet, err := a.climb(active, probing)
		if err != nil {
			return err
		}
		if a.quiet = quiet && (a.quiet || round == 0); a.quiet && a.tight() {
			samples, probing = 1, 1
		}
		gain = 0
		for _, l := range ladders {
			gain += l.gain
		}
	}
	a.restrain(ladders)
	for _, l := range ladders {
		if gain > 0 || l.step > l.first {
			a.steps[l.coordinate] = l.step
		}
	}
	if a.lost = gain == 0; a.lost {
		return nil
	}
	return a.takeGains(ladders, samples) // one sample would miss a rare cost at the new point
}

// listen looks for noise at the start and a step from it. The values on a plain are equal
// with noise too, so the two points must differ.
func (a *run) listen() error {
	const share, enough = 0.01, 16 // of the budget, and samples
	points := slices.Repeat(a.best, 2)
	kernel.Axpy(points[:len(a.best)], 1, a.inwardDirection(), a.best)
	samples := a.Fit(float64(min(max(a.share(share), 2), enough)), 2)
	answer, err := a.Evaluate(core.Request{Points: points, Batch: a.newBatch(), To: samples, PointVariances: true})
	a.noiseless = err == nil && samples > 1 && answer.Differences[0] != 0 && slices.Equal(answer.PointVariances, []float64{0, 0})
	a.quiet = a.noiseless
	return err
}

// restrain limits the spread of CMA-ES in the coordinates that have shown no effect.
// Nothing else would: there the spread grows as the others shrink, and the mean wanders.
func (a *run) restrain(ladders []*ladder) {
	// Over some hundred generations, the mean wanders about ten spreads.
	const spreadsInReach = 30
	// Where the start is not allowed, the points must scatter widely to find one that is.
	const spreadsInReachIfBarred = 3
	a.widest = map[int]float64{}
	for _, l := range ladders {
		switch {
		case l.barred:
			a.widest[l.coordinate] = max(l.first, l.reach/spreadsInReachIfBarred)
		case l.sawNothing():
			a.widest[l.coordinate] = max(l.first, l.reach/spreadsInReach)
		}
	}
}

// climb does one round of some ladders, in one request. It reports whether their differences had no noise that matters.
func (a *run) climb(ladders []*ladder, samples int64) (quiet bool, err error) {
	var s core.Stencil
	s.Reset(a.best)
	for _, l := range ladders {
		l.place(a.Domain, &s)
	}
	size := a.Fit(float64(samples), s.Len())
	answer, err := a.EvaluatePoints(&s.Points, core.Request{Batch: a.newBatch(), To: size, Variances: true, PointVariances: true})
	if err != nil {
		return false, err
	}
	if !vec.Finite(answer.Means[0]) { // nothing can be compared with a start that is not allowed
		for _, l := range ladders {
			l.state, l.barred = finished, true
		}
		return false, nil
	}
	noise, change := 0.0, 0.0
	for k, l := range ladders {
		var pair [2]probe
		for side := range pair {
			j := 2*k + side
			pair[side] = probe{offset: s.Value[j+1] - a.best[l.coordinate], rise: core.OrWorst(answer.Differences[j])}
			if variance := answer.Variances[j]; vec.Finite(pair[side].rise) {
				if a.Independent {
					variance = max(variance, 2*answer.PointVariances[0])
				}
				pair[side].doubt = studentsT(clearToProbe, size) * math.Sqrt(variance/float64(size))
				noise, change = noise+math.Sqrt(variance), change+math.Abs(pair[side].rise)
			}
		}
		l.learn(pair)
		if l.state < enclosed && l.distance > 3*a.Domain.Width(l.coordinate) || l.state == enclosed && l.distance < 1 && a.Domain.Whole(l.coordinate) {
			l.state = finished
		}
	}
	// A tight budget cannot reach the accuracy at which a little noise matters.
	const rounding, little = 1e-13, 0.02
	return noise <= rounding*(change+float64(float64(len(ladders))*math.Abs(answer.Means[0]))) || a.tight() && noise <= little*change, nil
}

// takeGains tries all the ladders' best moves at once, shares of that, and the best one alone.
func (a *run) takeGains(ladders []*ladder, samples int64) error {
	points := slices.Repeat(a.best, 5)
	d, leader := len(a.best), ladders[0]
	for _, l := range ladders {
		for k, share := range []float64{1, 0.5, 0.2} {
			points[(k+1)*d+l.coordinate] += float64(share * l.offset)
		}
		if l.gain > leader.gain {
			leader = l
		}
	}
	points[4*d+leader.coordinate] += leader.offset
	answer, err := a.Evaluate(core.Request{Points: points, Batch: a.newBatch(), To: a.Fit(float64(samples), 5)})
	if err != nil {
		return err
	}
	winner := 0
	for j, mean := range answer.Means {
		if core.OrWorst(mean) < core.OrWorst(answer.Means[winner]) {
			winner = j
		}
	}
	copy(a.best, points[winner*d:])
	a.Domain.Project(a.best)
	return a.Report(a.best, 0)
}
