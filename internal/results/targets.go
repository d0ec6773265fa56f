package results

import "github.com/sweep/sweep/internal/study"

// TargetRuns returns the runs by which a series is judged on fixed targets: the winner's fresh
// runs, or its tuning runs if the study has no fresh seeds. A series of one configuration is
// judged by its tuning runs where those have left it no winner. A failed run has spent its budget.
// It returns none unless the problem is of a suite and has a known minimum.
func (t *Table) TargetRuns() ([]study.Run, error) {
	if t.Problem.Kind != study.SuiteKind || t.Facts.FStar == nil {
		return nil, nil
	}
	config, seeds := t.Winner(), t.Study.Seeds
	if config == None && len(t.Configs) == 1 {
		config = t.Configs[0]
	} else if seeds.Confirm > 0 {
		seeds.Tune = 0
	}
	runs, err := t.Runs(config, seeds, true)
	for i := range runs {
		if runs[i].Status == study.Failed {
			runs[i].Evals = t.Problem.Budget
		}
	}
	return runs, err
}
