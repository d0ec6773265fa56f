package auto

import (
	"math"
	"slices"

	"github.com/sweep/sweep/solver/internal/core"
	"github.com/sweep/sweep/solver/internal/vec"
)

const mostRounds = 16

// scout finds a step for each coordinate, and moves to the best point that this shows.
// It usually takes a tenth of the budget or less.
func (a *run) scout() error {
	var ladders []*ladder
	for i, step := range a.steps {
		if step > 0 {
			ladders = append(ladders, a.newLadder(i))
		}
	}
	samples := min(max(a.share(0.1)/int64(6*len(ladders)+3), 1), int64(max(64, a.Batch0)))
	if a.Independent || a.Budget >= 100*int64(len(ladders)) {
		samples = max(samples, 2)
	}
	total := 0.0
	for round := range mostRounds {
		active := slices.DeleteFunc(slices.Clone(ladders), func(l *ladder) bool { return !l.wantsProbes(total) })
		size := samples
		if round == 0 { // two samples show whether there is noise
			size = max(samples, min(2, a.share(0.25)/int64(2*len(active)+1)))
			a.quiet = size > 1
		}
		if len(active) == 0 || a.Evals+size*int64(2*len(active)+1) > a.scoutBudget(ladders) {
			a.quiet = a.quiet && round > 0
			break
		}
		if err := a.climb(active, size, samples > 1); err != nil {
			return err
		}
		if a.quiet && a.tight() {
			samples = 1
		}
		total = 0
		for _, l := range ladders {
			total += l.gain
		}
	}
	lendScale(ladders)
	a.restrain(ladders)
	for _, l := range ladders {
		if total > 0 || l.step > l.first {
			a.steps[l.coordinate] = l.step
		}
	}
	if total == 0 {
		return nil
	}
	return a.takeGains(ladders, samples)
}

// scoutBudget is a quarter of the budget. Where that buys few rounds, it is a half
// until some scale is known, since the rest would be of little use without any.
func (a *run) scoutBudget(ladders []*ladder) int64 {
	known := slices.ContainsFunc(ladders, func(l *ladder) bool { return l.state == finished })
	if known || a.Evals == 0 || !a.tight() && !a.Independent {
		return a.share(0.25)
	}
	return a.share(0.5)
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

// lendScale helps the ladders that saw nothing clear at any distance. If the others
// found their first steps too short, theirs probably are too.
func lendScale(ladders []*ladder) {
	var growths []float64
	for _, l := range ladders {
		if l.gain > 0 {
			growths = append(growths, l.step/l.first)
		}
	}
	if len(growths) == 0 {
		return
	}
	slices.Sort(growths)
	for _, l := range ladders {
		if l.sawNothing() {
			l.step = max(l.step, min(l.first*growths[(len(growths)-1)/2], l.distance/10))
		}
	}
}

// climb does one round of some ladders, in one request. Unless it is careful, it takes every difference as real.
func (a *run) climb(ladders []*ladder, samples int64, careful bool) error {
	var s core.Stencil
	s.Reset(a.best)
	for _, l := range ladders {
		l.place(a.Domain, &s)
	}
	size := a.Fit(float64(samples), s.Len())
	answer, err := a.EvaluatePoints(&s.Points, core.Request{Batch: a.newBatch(), To: size, Variances: true, PointVariances: true})
	if err != nil {
		return err
	}
	noise, change := 0.0, 0.0
	usual, freedom := 0.0, size
	if a.Independent && size <= 4 {
		// The probes have much the same noise, so together they tell its size better than each alone.
		usual, freedom = usualVariance(answer.Variances), 1+(size-1)*min(len(ladders)+1, 4)
	}
	for k, l := range ladders {
		if !vec.Finite(answer.Means[0]) { // nothing can be compared with a start that is not allowed
			l.state, l.barred, a.quiet = finished, true, false
			continue
		}
		var pair [2]probe
		for side := range pair {
			j := 2*k + side
			rise, variance := core.OrWorst(answer.Differences[j]), answer.Variances[j]
			if a.Independent {
				variance = max(variance, 2*answer.PointVariances[0], usual)
			}
			if !math.IsInf(rise, 1) {
				noise, change = noise+math.Sqrt(variance), change+math.Abs(rise)
			}
			if math.IsInf(rise, 1) || !careful {
				variance = 0
			}
			pair[side] = probe{s.Value[j+1] - a.best[l.coordinate], rise, studentsT(clearToProbe, freedom) * math.Sqrt(variance/float64(size))}
		}
		l.learn(pair)
		if l.state < enclosed && l.distance > 3*a.Domain.Width(l.coordinate) || l.state == enclosed && l.distance < 1 && a.Domain.Whole(l.coordinate) {
			l.state = finished
		}
	}
	// A tight budget cannot reach the accuracy at which a little noise matters.
	rounding := 1e-13 * (change + float64(float64(len(ladders))*math.Abs(answer.Means[0])))
	a.quiet = a.quiet && (noise <= rounding || a.tight() && noise <= 0.02*change)
	return nil
}

// usualVariance returns the median of those that are finite, or 0.
func usualVariance(variances []float64) float64 {
	known := slices.DeleteFunc(slices.Sorted(slices.Values(variances)), func(v float64) bool { return !(v <= math.MaxFloat64) })
	if len(known) == 0 {
		return 0
	}
	return known[len(known)/2]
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
