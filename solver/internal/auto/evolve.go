package auto

import (
	"math"
	"slices"

	"github.com/sweep/sweep/solver/internal/cma"
	"github.com/sweep/sweep/solver/internal/core"
)

// An evolution is one run of CMA-ES.
type evolution struct {
	*cma.Evolution
	rareCost float64 // the largest that a generation has met, or 0
}

// tryBudget is enough for CMA-ES to show whether it can improve on a point.
func (a *run) tryBudget() int64 { return 2000 * int64(len(a.best)) }

// evolve spends the rest of the budget on CMA-ES. Once the best point
// is settled, each further evolution is only a try, until it beats that point.
func (a *run) evolve() error {
	tries := 3
	if a.large() {
		tries = 1
	}
	for restarts, failures := 0, 0; failures < tries; restarts++ {
		e := a.newEvolution(restarts)
		if a.Left() < int64(4*e.Size()) {
			return a.Lack(int64(e.Size()), 4)
		}
		won, err := true, error(nil)
		if a.settled {
			won, err = a.runEvolution(e, a.tryBudget()<<min(restarts, mostDoublings), true)
		}
		if err == nil && won && !e.Converged() {
			_, err = a.runEvolution(e, a.Left(), false)
		}
		if err != nil {
			return err
		}
		a.settled = true
		failures++
		if won {
			failures = 0
		}
	}
	if a.Left() < a.playoffBudget(finalists) {
		return a.End(core.StopBudget)
	}
	return nil
}

// newEvolution starts CMA-ES at the best point. Each restart has a larger
// population (Auger and Hansen, 2005), and narrower or wider steps in turn.
func (a *run) newEvolution(restarts int) *evolution {
	d, steps := len(a.best), slices.Clone(a.steps)
	for i, first := range a.FirstSteps(core.Usual(core.SpreadAxis)) {
		steps[i] = [...]float64{steps[i], min(steps[i], first) / 2, 3 * max(steps[i], first)}[restarts%3]
	}
	// A larger population smooths noise and ripples, and fills more processes.
	factor := min(max(math.Sqrt(float64(a.Budget)/float64(500*(d+1))), 1), largestFactor)
	full := d <= 20 || d <= cma.FullCovariance && a.Budget >= 30*int64(d*d)
	e := cma.NewEvolution(a.Driver, a.best, steps, population(d, factor, restarts), full)
	for i, widest := range a.widest {
		e.Restrain(i, widest)
	}
	return &evolution{Evolution: e}
}

const (
	largestFactor = 3 // on the usual population, before any restart
	finalists     = 4 // in the playoff after an evolution
	mostDoublings = 4 // of the population, and of a try's budget
)

// population doubles with each restart, while a generation stays small in memory.
func population(d int, factor float64, restarts int) int {
	return min(cma.Population(d, math.Ldexp(factor, min(restarts, mostDoublings))), max(cma.Population(d, 1), 1<<20/d))
}

// runEvolution runs an evolution on at most this budget, and reports whether its answer
// became the best point. In a try, that answer must be clearly better.
func (a *run) runEvolution(e *evolution, budget int64, try bool) (won bool, err error) {
	start := a.Evals
	budget = min(budget, a.Left()) - a.playoffBudget(finalists)
	e.Plan(1, budget)
	// The mean may pass to and fro between mirror images, so the average is of folded points.
	// It has less noise than the last centre alone, and is usually the answer.
	average, lowest, lowestValue := e.Mean(), a.best, math.Inf(1)
	riskChecked := try
	for !e.Converged() && a.Evals-start+int64(e.Size())*int64(e.Batch()+2) <= budget {
		if spent := a.Evals - start; e.rareCost > 0 && !riskChecked && spent > budget*2/5 {
			riskChecked = true
			if err := a.retreat(average, e.rareCost, a.Left()/20); err != nil {
				return false, err
			}
			continue
		}
		before := a.Evals
		if err := e.Generation(a.newBatch()); err != nil {
			return false, err
		}
		a.noiseless = a.noiseless && !e.Noisy() // a rare cost shows only near the minimum
		e.rareCost = max(e.rareCost, rareCost(e.Samples()))
		// Points further apart differ by more, so their ranks show through more noise.
		if e.RanksHidden() {
			e.Widen(1.1, 1)
		}
		blend(average, e.Centre(), a.Evals-before, a.Evals-start)
		if x, value := e.Best(); value < lowestValue {
			lowest, lowestValue = x, value
		}
		if !try && e.AnyAllowed() {
			if err := a.Report(e.Answer(), 0); err != nil {
				return false, err
			}
		}
	}
	if e.AnyAllowed() && e.Batch() > 1 { // with noise, the lowest value ever seen is only luck
		lowest, _ = e.Best()
	}
	candidates := [][]float64{average, e.Mean(), lowest, a.best}
	if try {
		slices.Reverse(candidates)
	}
	winner, err := a.playoff(candidates...)
	return try && winner > 0, err
}
