package search

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/sweep/sweep/internal/study"
)

// A curve holds the losses of one run, by step.
type curve []study.Point

func (c curve) lastStep() int64 { return c[len(c)-1].Evals }

// at returns the loss at a step, or the first loss for a step before the first.
func (c curve) at(step int64) float64 {
	return c[max(sort.Search(len(c), func(i int) bool { return c[i].Evals > step })-1, 0)].Value
}

// fall returns how far the loss has fallen by a step.
func (c curve) fall(step int64) float64 {
	return c[0].Value - c.at(step)
}

// ranWhole reports whether the first seed ran to its end with a finite loss.
func (t *trial) ranWhole() bool { return len(t.curve) > 0 && !t.stopped && !math.IsInf(t.losses[0], 1) }

// wholeRuns returns the curves of the trials that ran whole, best first.
func wholeRuns(trials []*trial) []curve {
	var whole []curve
	for _, t := range trials {
		if t.ranWhole() {
			whole = append(whole, t.curve)
		}
	}
	slices.SortStableFunc(whole, func(a, b curve) int { return cmp.Compare(a[len(a)-1].Value, b[len(b)-1].Value) })
	return whole
}

// An outlook guesses how runs will end from what they show at one step. A run that
// starts slowly may well overtake one that is ahead, so it goes by the loss and by
// how much further the whole runs fell that had fallen about as far by then.
type outlook struct {
	step int64
	// For each whole run: its fall by this step, the change of its loss after
	// that, the guess that it gives, and its last loss.
	falls, rests, guesses, ends []float64
}

const (
	mostConsulted = 20 // of the best whole runs, that an outlook learns from
	mostAlike     = 5  // of those, that one guess rests on
)

func newOutlook(step int64, whole []curve) *outlook {
	o := &outlook{step: step}
	whole = slices.DeleteFunc(slices.Clone(whole[:min(len(whole), mostConsulted)]), func(c curve) bool {
		return c.lastStep() < step || math.IsInf(c.at(step), 0) || math.IsInf(c.fall(step), 0)
	})

	for _, c := range whole {
		o.ends = append(o.ends, c.at(c.lastStep()))
		o.falls, o.rests = append(o.falls, c.fall(step)), append(o.rests, c.at(c.lastStep())-c.at(step))
	}
	for _, c := range whole {
		o.guesses = append(o.guesses, o.guess(c))
	}
	return o
}

// guess returns the last loss to expect of a run. It fits a line through the most
// similar whole runs, and keeps to what whole runs have shown.
func (o *outlook) guess(c curve) float64 {
	fall := c.fall(o.step)
	if len(o.falls) == 0 || !(math.Abs(fall) <= math.MaxFloat64) {
		return c.at(o.step)
	}
	order := make([]int, len(o.falls))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(math.Abs(o.falls[a]-fall), math.Abs(o.falls[b]-fall)) })
	var falls, rests, moved []float64
	for _, i := range order[:min(len(order), mostAlike)] {
		falls, rests = append(falls, o.falls[i]), append(rests, o.rests[i])
	}
	slope := medianSlope(falls, rests, 0)
	for i := range falls {
		moved = append(moved, rests[i]+float64(slope*(fall-falls[i])))
	}
	slices.Sort(moved)
	return c.at(o.step) + min(max(moved[len(moved)/2], slices.Min(o.rests)), slices.Max(o.rests))
}

// likelyEnd returns the last loss to expect of a run that was stopped at this
// step: behind the whole run that was just ahead of it. Its lag counts as much as
// lags have mattered among the whole runs.
func (o *outlook) likelyEnd(c curve) float64 {
	own, ahead := o.guess(c), -1
	for i, guess := range o.guesses {
		if guess < own && (ahead < 0 || guess > o.guesses[ahead]) {
			ahead = i
		}
	}
	switch {
	case len(o.ends) == 0:
		return c.at(o.step)
	case ahead < 0:
		return o.ends[len(o.ends)/2]
	}
	return o.ends[ahead] + float64(min(max(medianSlope(o.guesses, o.ends, 1), 0.1), 1)*(own-o.guesses[ahead]))
}

// medianSlope returns the median of the slopes between pairs of points (Theil and
// Sen), or fallback where there are too few.
func medianSlope(x, y []float64, fallback float64) float64 {
	var slopes []float64
	for i := range x {
		for j := range i {
			if math.Abs(x[i]-x[j]) > 1e-9*math.Abs(y[i]-y[j]) { // else they differ by rounding alone
				slopes = append(slopes, (y[i]-y[j])/(x[i]-x[j]))
			}
		}
	}
	if len(slopes) < 3 {
		return fallback
	}
	slices.Sort(slopes)
	return slopes[len(slopes)/2]
}

// firstLosses returns the loss of each trial's first seed, or what it would likely
// have been if the run was stopped.
func firstLosses(trials []*trial) []float64 {
	whole, outlooks := wholeRuns(trials), map[[2]int64]*outlook{}
	losses := make([]float64, len(trials))
	for i, t := range trials {
		losses[i] = t.losses[0]
		if t.stopped {
			at := [2]int64{t.curve.lastStep(), t.steps}
			if outlooks[at] == nil {
				outlooks[at] = newOutlook(at[0], slices.DeleteFunc(slices.Clone(whole), func(c curve) bool { return c.lastStep() != t.steps }))
			}
			losses[i] = outlooks[at].likelyEnd(t.curve)
		}
	}
	return losses
}
