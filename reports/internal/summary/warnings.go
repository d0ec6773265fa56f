package summary

import (
	"fmt"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/study"
)

// confirmationWarnings tells where the fresh seeds do not bear the tuning out.
func (r reader) confirmationWarnings(m *Method, runs []run) []string {
	var warnings []string
	if m.Fresh.Diverged > 0 {
		warnings = append(warnings, fmt.Sprintf("the winner diverged on %d of %s",
			m.Fresh.Diverged, number.Count(m.Fresh.Runs, "fresh seed")))
	}
	if m.Fresh.Failed > 0 {
		warnings = append(warnings, fmt.Sprintf("the winner failed on %d of %s",
			m.Fresh.Failed, number.Count(m.Fresh.Runs, "fresh seed")))
	}
	return slices.Concat(warnings, r.luckWarning(m, runs), r.zeroGapWarning(m, runs))
}

// luckWarning allows for the scoring error twice, as tuning runs and fresh runs
// are scored on different samples. Luck cannot have picked the only configuration.
func (r reader) luckWarning(m *Method, runs []run) []string {
	scoring, _ := typicalError(runs)
	median, worst := r.scale.Score(float64(m.Fresh.Median)), r.scale.Score(float64(m.Worst))
	worse := median-worst > 0.1*r.scale.yardstick(worst, runs)+math.Sqrt2*scoring.Margin()
	if !worse || len(r.table.Configs) == 1 || !number.Finite(median) || r.scale.Tied(median, worst) {
		return nil
	}
	cause := "the tuning seeds may have been lucky"
	if m.ErrorUnknown {
		cause += ", or the scoring error is large"
	}
	return []string{fmt.Sprintf("the fresh median, %s, is well behind the worst in tuning, %s; %s",
		number.Short(m.Fresh.Median, 3), number.Short(m.Worst, 3), cause)}
}

func (r reader) zeroGapWarning(m *Method, runs []run) []string {
	if r.table.Facts.FStar == nil {
		return nil
	}
	scoring, _ := typicalError(runs)
	margin, below := scoring.Margin(), 0
	for _, run := range runs {
		if r.table.Problem.Kind == study.SuiteKind && r.scale.Tied(run.Value, 0) {
			continue // that is what a benchmark is for
		} else if run.Value <= -margin || margin == 0 && r.scale.Tied(run.Value, 0) {
			below++
		}
	}
	const atZero = "the gap is at or below zero, to the precision of the values, in %d of %s, which reached or passed the reference optimum%s"
	switch {
	case margin > 0 && math.Abs(float64(m.All.Median)) <= margin:
		return []string{"the gap is within the scoring error of zero, so its size is not known; raise score_samples to measure it"}
	case below > 0 && m.ErrorUnknown:
		return []string{fmt.Sprintf(atZero, below, number.Count(len(runs), "run"), ", or only seem to through the scoring error")}
	case below > 0:
		return []string{fmt.Sprintf(atZero, below, number.Count(len(runs), "run"), "")}
	}
	return nil
}
