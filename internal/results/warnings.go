package results

import (
	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/study"
)

// Warnings returns what is amiss with the tuning of a series: there is no
// winner, or it sits on the edge of an axis, or is no better than the start, or a
// parameter changes nothing. Each is a clause to follow "PROBLEM METHOD: ".
// An unfinished table has no warnings.
func (t *Table) Warnings() []string {
	if !t.Finished() {
		return nil
	}
	winner := t.Winner()
	if winner == None {
		return []string{whyNoWinner(t)}
	}
	if t.Problem.HeldOut {
		return nil
	}
	var warnings []string
	for _, axis := range t.Series.Axes {
		if changesNothing(t, axis) {
			warnings = append(warnings, axis.Name+" changed no result; check that the code reads it")
		} else if warning := edgeWarning(t, winner, axis); warning != "" {
			warnings = append(warnings, warning)
		}
	}
	if warning := bestValueWarning(t, winner); warning != "" {
		warnings = append(warnings, warning)
	}
	if t.Facts.F0 != nil && t.Problem.Constraints == nil && t.Score(winner) >= t.Value(*t.Facts.F0) {
		warnings = append(warnings, "the winner is no better than the start; try a larger budget or other step sizes")
	}
	return warnings
}

func whyNoWinner(t *Table) string {
	counts, step := t.Counts(), t.Series.NameOf(study.Step)
	switch {
	case t.Problem.HeldOut:
		return "no winner, as tuning on the other problems found none"
	case counts.Failed == counts.Stored:
		return "no winner, as every run failed"
	case counts.Infeasible > 0:
		return "no winner, as no configuration met the constraints on all its seeds"
	case counts.Idle > 0 && t.Series.UsersMethod:
		return "no winner, as the method never called report; call it with each new iterate, and check that the budget pays for one"
	case counts.Idle > 0:
		return "no winner, as no run made an iteration; raise the budget, or use smaller batches"
	case t.Series.Sampled() && t.BestSoFar() != None:
		return "no winner, as no configuration has a result on all the tuning seeds; give the search more runs"
	case t.Facts.F0 == nil && counts.Diverged == counts.Stored && !t.Problem.IsProgram() && !t.Problem.RandomStarts:
		return "no winner, as every run diverged: the objective is not finite at the start"
	case counts.Stopped > 0:
		return "no winner, as every configuration diverged, failed or was stopped early"
	case counts.Failed > 0 || t.Study.Shared:
		return "no winner, as every configuration diverged or failed"
	case step != "":
		return "no winner, as every configuration diverged; try a smaller " + Symbol(step)
	}
	return "no winner, as every configuration diverged"
}

// Symbol returns the name under which a report shows an axis.
func Symbol(axis string) string {
	switch axis {
	case study.Radius.PaperName():
		return "ν"
	case study.Step.PaperName():
		return "α"
	case "theta":
		return "θ"
	}
	return axis
}

// Written returns a value of an axis as a grid file would have it.
func Written(axis string, v study.Value) string {
	if v.IsText || v.Form == study.Decimal {
		return v.String()
	}
	return number.Exact(v.Num, axis == study.Step.PaperName())
}
