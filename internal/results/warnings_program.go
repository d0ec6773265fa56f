package results

import (
	"fmt"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/study"
)

// EnoughTies is how many pairs of runs must tie before a sampled parameter counts as
// changing nothing. One pair may lie on a plateau.
const EnoughTies = 2

// changesNothing reports whether the runs of a user's code that differ in one axis
// alone all have the same result.
func changesNothing(t *Table, axis study.Axis) bool {
	if !t.Series.UsersMethod || axis.Range == nil && len(axis.Values) < 2 {
		return false
	}
	type others struct {
		params string
		seed   int
	}
	losses, ties := map[others]float64{}, 0
	blind := t.Series.Sampled() && allTie(t) // then any two runs are such a pair
	for _, c := range t.Configs {
		params := t.Series.Params(c)
		if _, applies := params.Get(axis.Name); !applies {
			continue
		}
		rest := slices.DeleteFunc(params, func(p study.Param) bool { return blind || p.Name == axis.Name }).String()
		for seed := 1; seed <= t.Study.Seeds.Tune; seed++ {
			if !t.Has(c, seed) || t.Stopped(c, seed) {
				continue
			}
			switch loss, paired := losses[others{rest, seed}]; {
			case !paired:
				losses[others{rest, seed}] = t.Loss(c, seed)
			case loss != t.Loss(c, seed):
				return false
			case !math.IsInf(loss, 1):
				ties++
			}
		}
	}
	return ties >= EnoughTies || ties > 0 && !t.Series.Sampled()
}

// allTie reports whether all the runs of each seed have one result.
func allTie(t *Table) bool {
	for seed := 1; seed <= t.Study.Seeds.Tune; seed++ {
		first := None
		for _, c := range t.Configs {
			switch {
			case !t.Has(c, seed):
			case first == None:
				first = c
			case t.Loss(c, seed) != t.Loss(first, seed):
				return false
			}
		}
	}
	return true
}

// bestValueWarning tells if a program's best values would pick another winner than its
// last ones do, as they may where training overfits.
func bestValueWarning(t *Table, winner int) string {
	if !t.Problem.IsProgram() || t.db == nil {
		return ""
	}
	byBest := New(t.Study, t.Problem, t.Series)
	for _, c := range t.Configs {
		if !t.Complete(c) && !t.Series.Sampled() {
			continue
		}
		runs, err := t.Runs(c, study.Seeds{Tune: t.Study.Seeds.Tune}, true)
		if err != nil {
			return "" // whatever shows these runs reports the error
		}
		for _, run := range runs {
			loss := t.Loss(c, int(run.Seed))
			for i := 0; i < len(run.Trace) && run.Status.Whole() && run.Status != study.Infeasible; i++ {
				loss = min(loss, t.Goal().Loss(run.Trace[i].Value))
			}
			byBest.Set(c, int(run.Seed), study.OK, t.Value(loss))
		}
	}
	const text = "by each run's best value and not its last, %s %s with %.4g; `result: best` picks that way"
	if other := clearLeadByBest(t, byBest, winner); other != None {
		return fmt.Sprintf(text, t.Series.Params(other), "would lead", t.Value(byBest.MeanLoss(other)))
	}
	if other := byBest.Winner(); other != None && byBest.Score(other) < byBest.Score(winner) {
		return fmt.Sprintf(text, t.Series.Params(other), "would win", t.Value(byBest.Score(other)))
	}
	return ""
}

// clearLeadByBest returns a configuration that a search passed over for its last values,
// though its best ones lead the winner's by more than those vary among the seeds, or None.
func clearLeadByBest(t, byBest *Table, winner int) int {
	other, own := byBest.BestSoFar(), byBest.Losses(winner)
	if other == None || t.Complete(other) || len(own) == 0 || t.MeanLoss(other) <= t.MeanLoss(winner) ||
		slices.Min(own)-byBest.MeanLoss(other) <= slices.Max(own)-slices.Min(own) {
		return None
	}
	return other
}
