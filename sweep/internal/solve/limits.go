package solve

import (
	"fmt"
	"math"
	"slices"

	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/solver"
)

// verdicts returns those of the answer. A mean beyond its limit gets no benefit of the
// doubt where the method's own samples have shown the answer to be infeasible.
func (s *solving) verdicts() []problems.Verdict {
	verdicts := slices.Clone(s.answer.verdicts)
	for i, v := range verdicts {
		if s.stop == string(solver.StopInfeasible) && v.StandardError > 0 && s.problem.Constraints()[i].Excess(v.Mean) > 0 {
			verdicts[i].Met = false
		}
	}
	return verdicts
}

// rareEventWarnings name the limits that look like chances which the budget is too small to measure.
func (s *solving) rareEventWarnings() (warnings []string) {
	const leastEvents = 20 // that the budget would show at the limit
	for i, v := range s.answer.verdicts {
		c := s.problem.Constraints()[i]
		chance := -c.Excess(v.Mean)
		if c.Output != "" && s.problem.Estimated && v.StandardError == 0 && (v.Mean == 0 || v.Mean == 1) &&
			chance > 0 && chance < 0.5 && chance*float64(s.budget) < leastEvents {
			warnings = append(warnings, fmt.Sprintf("%s was %g on every sample of the score. If it is a chance, the budget is too small to show that %s holds: "+
				"that takes at least %.0f calls", c.Output, v.Mean, c.Text, math.Round(leastEvents/chance)))
		}
	}
	return warnings
}
