package summary

import (
	"fmt"
	"math"

	"github.com/sweep/sweep/internal/number"
)

// confirmationWarnings tells where the fresh seeds do not bear the tuning out.
func (r reader) confirmationWarnings(m *Method) []string {
	var warnings []string
	if m.Fresh.Diverged > 0 {
		warnings = append(warnings, fmt.Sprintf("the winner diverged on %d of %s",
			m.Fresh.Diverged, number.Count(m.Fresh.Runs, "fresh seed")))
	}
	if m.Fresh.Failed > 0 {
		warnings = append(warnings, fmt.Sprintf("the winner failed on %d of %s",
			m.Fresh.Failed, number.Count(m.Fresh.Runs, "fresh seed")))
	}
	median, worst := r.scale.score(float64(m.Fresh.Median)), r.scale.score(float64(m.Worst))
	if number.Finite(median) && median-worst > 0.1*math.Abs(worst) {
		warnings = append(warnings, fmt.Sprintf(
			"the fresh median, %s, is over 10%% worse than the worst in tuning, %s; the tuning seeds were lucky",
			number.Short(m.Fresh.Median, 3), number.Short(m.Worst, 3)))
	}
	if r.facts.FStar == nil {
		return warnings
	}
	below := 0
	for _, run := range m.runs {
		if run.Value <= 0 {
			below++
		}
	}
	if below > 0 {
		warnings = append(warnings, fmt.Sprintf(
			"the gap is at or below zero in %d of %s, which reached or passed the reference minimum",
			below, number.Count(len(m.runs), "run")))
	}
	return warnings
}
