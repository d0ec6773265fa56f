package solver

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
)

// tryBudget is enough for CMA-ES to show whether it can improve on a point.
func (a *autoRun) tryBudget() int64 { return 2000 * int64(len(a.best)) }

// evolveWithRestarts spends the rest of the budget on CMA-ES. Once the best point
// is settled, each further evolution is only a try, until it beats that point.
func (a *autoRun) evolveWithRestarts(settled bool) error {
	tries := 3
	if a.large() {
		tries = 1
	}
	for restarts, failures := 0, 0; failures < tries; restarts++ {
		e := a.newEvolution(restarts)
		if a.Left() < int64(4*e.size) {
			return a.lack(int64(e.size), 4)
		}
		won, err := true, error(nil)
		if settled {
			won, err = a.evolve(e, a.tryBudget()<<min(restarts, mostDoublings), true)
		}
		if err == nil && won && !e.converged() {
			_, err = a.evolve(e, a.Left(), false)
		}
		if err != nil {
			return err
		}
		settled = true
		failures++
		if won {
			failures = 0
		}
	}
	if a.Left() < a.playoffBudget(5) {
		return a.stop(StopBudget)
	}
	return nil
}

// newEvolution starts CMA-ES at the best point. Each restart has a larger
// population (Auger and Hansen, 2005), and narrower or wider steps in turn.
func (a *autoRun) newEvolution(restarts int) *evolution {
	d, steps := len(a.best), slices.Clone(a.steps)
	for i, first := range a.firstSteps(spreadAxis.usual()) {
		steps[i] = [...]float64{steps[i], min(steps[i], first) / 2, 3 * max(steps[i], first)}[restarts%3]
	}
	// A larger population smooths noise and ripples, and fills more processes.
	factor := min(max(math.Sqrt(float64(a.Budget)/float64(500*(d+1))), 1), 3)
	full := d <= 20 || d <= fullCovariance && a.Budget >= 30*int64(d*d)
	e := newEvolution(a.Oracle, a.best, steps, autoPopulation(d, factor, restarts), full)
	for i, widest := range a.widest {
		e.widest[i] = min(e.widest[i], widest)
	}
	return e
}

// mostDoublings limits the growth of the population, and of a try's budget.
const mostDoublings = 4

// autoPopulation doubles with each restart, while a generation stays small in memory.
func autoPopulation(d int, factor float64, restarts int) int {
	return min(population(d, math.Ldexp(factor, min(restarts, mostDoublings))), max(population(d, 1), 1<<20/d))
}

// centre returns the weighted mean of the last generation's better points, after folding. A wide
// distribution may have its mean on a bound, although its good points lie far to either side.
func (e *evolution) centre() []float64 {
	if e.oracle.box == nil || e.ties > 0 {
		return e.folded(e.mean)
	}
	x, parents := make([]float64, len(e.mean)), e.weights[:min(e.size/2, e.allowed)]
	total := sum(parents)
	for rank, weight := range parents {
		kernel.Axpy(x, weight/total, e.points[e.order[rank]*len(x):], x)
	}
	e.oracle.box.project(x) // against rounding
	return x
}

// evolve runs an evolution on at most this budget, and reports whether its answer
// became the best point. In a try, that answer must be clearly better.
func (a *autoRun) evolve(e *evolution, budget int64, try bool) (won bool, err error) {
	start := a.Evals()
	budget = min(budget, a.Left()) - a.playoffBudget(5)
	e.plan(1, budget)
	// The mean may pass to and fro between mirror images, so the average is of folded points.
	average, lowest := e.folded(e.mean), vertex{a.best, math.Inf(1)}
	riskChecked := try
	for !e.converged() && a.Evals()-start+int64(e.size)*int64(e.batch.size+2) <= budget {
		if spent := a.Evals() - start; e.rareCost > 0 && !riskChecked && spent > budget*2/5 {
			riskChecked = true
			if err := a.retreat(average, e.rareCost); err != nil {
				return false, err
			}
			continue
		}
		before := a.Evals()
		if err := e.generation(a.newBatch()); err != nil {
			return false, err
		}
		e.rareCost = max(e.rareCost, rareCost(e.samples))
		// Points further apart differ by more, so their ranks show through more noise.
		if e.batch.hidden() {
			e.widen(1.1, 1)
		}
		blend(average, e.centre(), a.Evals()-before, a.Evals()-start)
		if value := e.values[e.order[0]]; value < lowest.value {
			lowest = vertex{e.best(), value}
		}
		if !try && e.allowed > 0 {
			if err := a.Report(e.answer(e.mean), 0); err != nil {
				return false, err
			}
		}
	}
	if e.allowed > 0 && e.batch.size > 1 { // with noise, the lowest value ever seen is only luck
		lowest.x = e.best()
	}
	// Ranks make light of a rare, large cost, so the evolution may have gone too far.
	halfway := slices.Clone(a.best)
	moveToward(halfway, average, 0.5)
	candidates := [][]float64{average, e.folded(e.mean), lowest.x, halfway, a.best}
	if try {
		slices.Reverse(candidates)
	}
	winner, err := a.playoff(candidates...)
	return try && winner > 0, err
}
