package auto

import (
	"math"
	"slices"

	"github.com/sweep/sweep/solver/internal/bayes"
)

const (
	// A Gaussian process gets the whole of a budget up to fewCalls, or fewerCalls if the
	// scout had to find its box. It suits up to mostModelled coordinates.
	fewCalls, fewerCalls, mostModelled = 1000, 250, 20
	// Without noise it gets exactShare of that, and at most surveyCalls. Where a local method would get
	// stuck among whole numbers, or drift on a plain, it gets those within surveyShare of the budget.
	exactShare, surveyCalls, surveyShare = 0.6, 200, 0.25
	// A box is of no use if it is this many times wider than the size of the start.
	looseBox = 1000
	// The box that the scout finds is this many steps wide.
	stepsInBox = 6
)

// boxed reports whether the bounds, or a Scale, say where to look.
func (a *run) boxed() bool {
	for i, x := range a.X0 {
		if a.Scale == nil && a.Domain.Width(i) > looseBox*max(math.Abs(x), 1) {
			return false
		}
	}
	return true
}

// surveyBudget returns the evaluations for a survey of a noisy problem, or 0 if none suits.
func (a *run) surveyBudget() int64 {
	switch {
	case len(a.best) > mostModelled:
		return 0
	case a.Budget <= fewerCalls || a.boxed() && a.Budget <= fewCalls:
		return a.Left()
	case a.boxed() && a.Domain.AnyWhole(), a.lost && a.Budget <= fewCalls:
		return min(surveyCalls, a.share(surveyShare))
	}
	return 0
}

// survey models the whole box, and moves to the best point of that.
func (a *run) survey() (err error) {
	budget := a.surveyBudget()
	if budget == 0 || a.settled {
		return nil
	}
	widths := a.FirstSteps(2)
	if !a.boxed() {
		for i, step := range a.steps {
			widths[i] = stepsInBox * step
		}
	}
	limits := bayes.Limits{WithNoise: budget, WithoutNoise: min(int64(exactShare*float64(budget)), surveyCalls)}
	a.noiseless, err = bayes.Minimize(a.Driver, a.best, widths, limits)
	a.best, a.surveyed = slices.Clone(a.X), true
	for i := range a.steps {
		if a.Domain.Choice(i) { // the next word is no nearer than any other
			a.steps[i] = 0
		}
	}
	return err
}
