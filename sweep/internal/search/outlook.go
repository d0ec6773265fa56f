package search

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/sweep/sweep/internal/number"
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

// ranWhole reports whether the first run went to its end with a finite loss.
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
	// For each whole run: its fall by this step, and the change of its loss after that.
	falls, rests []float64
}

const (
	mostConsulted = 60 // of the best whole runs, that an outlook learns from
	mostAlike     = 5  // of those, that one guess rests on
)

func newOutlook(step int64, whole []curve) *outlook {
	o := &outlook{step: step}
	for _, c := range whole[:min(len(whole), mostConsulted)] {
		if c.lastStep() >= step && number.Finite(c.fall(step)) {
			o.falls, o.rests = append(o.falls, c.fall(step)), append(o.rests, c.at(c.lastStep())-c.at(step))
		}
	}
	return o
}

// guess returns the last loss to expect of a run, by a line through the most similar
// whole runs. doubt is how much lower it may well be: as much as those runs scatter
// about the line, and as much as the line is followed beyond the nearest of them.
func (o *outlook) guess(c curve) (end, doubt float64) {
	fall := c.fall(o.step)
	if len(o.falls) == 0 || !number.Finite(fall) {
		return c.at(o.step), 0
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
	slope := medianSlope(falls, rests)
	for i := range falls {
		moved = append(moved, rests[i]+float64(slope*(fall-falls[i])))
	}
	slices.Sort(moved)
	return c.at(o.step) + moved[len(moved)/2], moved[len(moved)/2] - moved[0] + math.Abs(float64(slope*(fall-falls[0])))
}

// medianSlope returns the median of the slopes between pairs of points (Theil and
// Sen), or 0 where there are too few.
func medianSlope(x, y []float64) float64 {
	var slopes []float64
	for i := range x {
		for j := range i {
			if math.Abs(x[i]-x[j]) > 1e-9*math.Abs(y[i]-y[j]) { // else they differ by rounding alone
				slopes = append(slopes, (y[i]-y[j])/(x[i]-x[j]))
			}
		}
	}
	if len(slopes) < 3 {
		return 0
	}
	slices.Sort(slopes)
	return slopes[len(slopes)/2]
}

// firstLosses returns the loss of each trial's first run, or what it would likely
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
			losses[i], _ = outlooks[at].guess(t.curve)
		}
	}
	return losses
}
