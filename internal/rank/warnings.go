package rank

import (
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/store"
)

// The values of store.Notes.Stop for a run that ended at its start.
const (
	stopNoReport    = "no report"
	stopSmallBudget = "budget too small"
	stopConverged   = "converged"
)

// Warnings returns what is amiss with the tuning of a series: there is no
// winner, or it made no iteration, sits on the edge of an axis, or is no better
// than the start. Each is a clause to follow "PROBLEM METHOD: ". runs are those
// of the winner, with their notes. An unfinished table has no warnings.
func Warnings(t *Table, facts store.Facts, runs []store.Run) []string {
	return slices.Concat(t.Series.Caveats, winnerWarnings(t, facts, runs))
}

func winnerWarnings(t *Table, facts store.Facts, runs []store.Run) []string {
	if !t.Finished() {
		return nil
	}
	winner := t.Winner()
	if winner == None {
		return []string{whyNoWinner(t, facts)}
	}
	if warning := whyIdle(t, runs); warning != "" {
		return []string{warning}
	}
	if t.Problem.HeldOut {
		return nil
	}
	var warnings []string
	for _, axis := range t.Series.Axes {
		if warning := edgeWarning(t, facts, winner, axis); warning != "" {
			warnings = append(warnings, warning)
		}
	}
	if facts.F0 != nil && t.Score(winner) >= t.Value(*facts.F0) {
		warnings = append(warnings, "the winner is no better than the start; try a larger budget or other step sizes")
	}
	return warnings
}

// UsersMethod reports whether the table is of a user's method or program. A
// study of format 1 does not state that, but there only a built-in method has
// its numerics among its inputs.
func (t *Table) UsersMethod() bool {
	s := t.Series
	return s.UsersMethod || t.Problem.IsProgram() || s.External && s.Inputs["the numerics of "+s.Method] == ""
}

// whyIdle explains a winner that made no iteration in any run, or returns "".
func whyIdle(t *Table, runs []store.Run) string {
	moved := func(r store.Run) bool {
		return r.Iterations > 0 || r.Status != store.OK || len(r.Trace) > 0 && r.Trace[0].Value != r.Value
	}
	if t.Problem.IsProgram() || len(runs) == 0 || slices.ContainsFunc(runs, moved) {
		return ""
	}
	const idle = "the winner is no better than the start, as "
	switch stop := runs[0].Stop; {
	case stop == stopNoReport:
		return idle + "the method never called report; call it with each new iterate"
	case stop == "" && t.UsersMethod():
		return idle + "the method never called report; call it with each new iterate, and check that the budget pays for one"
	case stop == stopConverged:
		return idle + "the method ended before its first report of an iterate"
	case stop == stopSmallBudget && runs[0].Evals > 0:
		return idle + "the budget is too small for one iteration, or the method reports none; raise the budget, or use smaller batches"
	case stop == "" || stop == stopSmallBudget:
		return idle + "the budget is too small for one iteration; raise the budget, or use smaller batches"
	}
	return ""
}

func whyNoWinner(t *Table, facts store.Facts) string {
	counts, step := t.Counts(), t.Series.NameOf(store.Step)
	switch {
	case t.Problem.HeldOut:
		return "no winner, as tuning on the other problems found none"
	case counts.Failed == counts.Stored:
		return "no winner, as every run failed"
	case t.Series.Sampled() && t.BestSoFar() != None:
		return "no winner, as no configuration has a result on all the tuning seeds; give the search more runs"
	case facts.F0 == nil && counts.Diverged == counts.Stored && !t.Problem.IsProgram():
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
	case store.Radius.PaperName():
		return "ν"
	case store.Step.PaperName():
		return "α"
	case "theta":
		return "θ"
	}
	return axis
}

// Written returns a value of an axis as a grid file would have it.
func Written(axis string, v store.Value) string {
	if v.IsText || v.Form == store.Decimal {
		return v.String()
	}
	return number.Exact(v.Num, axis == store.Step.PaperName())
}
