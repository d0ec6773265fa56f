package rank

import (
	"fmt"
	"math"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/store"
)

// Warnings returns what is amiss with the tuning of a series: there is no
// winner, or it sits on the edge of its range, or it is no better than the
// start. Each is a clause to follow "PROBLEM METHOD: ". An unfinished table has
// none.
func Warnings(t *Table, facts store.Facts) []string {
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
		if warning := edge(t, winner, axis); warning != "" {
			warnings = append(warnings, warning)
		}
	}
	if facts.F0 != nil && t.Score(winner) >= t.Value(*facts.F0) {
		warnings = append(warnings, "the winner is no better than the start; try a larger budget or other step sizes")
	}
	return warnings
}

func whyNoWinner(t *Table) string {
	switch counts := t.Counts(); {
	case t.Problem.HeldOut:
		return "no winner, as tuning on the other problems found none"
	case counts.Failed == counts.Stored:
		return "no winner, as every run failed"
	case counts.Failed > 0 || t.Study.Shared:
		return "no winner, as every configuration diverged or failed"
	case t.Series.Axis("alpha") >= 0:
		return "no winner, as every configuration diverged; try a smaller α"
	}
	return "no winner, as every configuration diverged"
}

// edge checks α. Any numeric axis of a user's program or method could be its
// step size, so those are checked too if they have an inside.
func edge(t *Table, winner int, axis store.Axis) string {
	line := t.Line(winner, axis.Name)
	users := t.Series.Method == "program" || t.Series.Method == "command"
	checked := axis.Name == "alpha" && len(line) > 1 || users && len(line) > 2 && axis.Name != "N" && axis.Name != "nu"
	value, applies := t.Series.Params(winner).Get(axis.Name)
	if !checked || !applies || !axis.Numeric() || math.IsInf(t.Score(winner), 1) {
		return ""
	}
	const format = "the best %s, %s, is the %s in the grid; a %s one may do better"
	switch winner {
	case line[0]:
		return fmt.Sprintf(format, Symbol(axis.Name), Written(axis.Name, value), "smallest", "smaller")
	case line[len(line)-1]:
		return fmt.Sprintf(format, Symbol(axis.Name), Written(axis.Name, value), "largest", "larger")
	}
	return ""
}

// Symbol returns the name under which a report shows an axis.
func Symbol(axis string) string {
	switch axis {
	case "nu":
		return "ν"
	case "alpha":
		return "α"
	case "theta":
		return "θ"
	}
	return axis
}

// Written returns a value of an axis as a grid file would have it.
func Written(axis string, v store.Value) string {
	if v.IsText {
		return v.Text
	}
	return number.Exact(v.Num, axis == "alpha")
}
