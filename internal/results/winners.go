package results

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
)

// A Result is the winner of one method on one problem. Its numbers are values of
// the objective in the problem's own sign, not gaps. Package reports has the
// intervals and the comparisons of methods.
type Result struct {
	Problem, Method string
	// Params is nil where there is no winner.
	Params study.Params
	// Final is false while tuning could still find another winner.
	Final    bool
	Maximize bool
	FStar    *float64 // the best possible value, if it is known

	// Score is the winner's over the tuning seeds, by the study's rule.
	Score float64
	// Median, P35 and P65 are percentiles over the fresh seeds. Runs that diverged
	// or failed rank last, as an infinity. They are NaN before Confirm.
	Median, P35, P65 float64
	// StandardError is how far those may all be off, where scores are means over
	// samples: the fresh seeds share their samples, so the percentiles do not show
	// it. It is the median of the fresh runs' own, and NaN where they have none.
	StandardError float64
	// Fresh holds the runs of the fresh seeds, with their traces.
	Fresh []study.Run
	// Warnings say what is amiss with the tuning, such as a winner at the edge of the grid.
	Warnings []string
}

// Winners returns those of a study, by problem and then method, in the order of the grid.
func Winners(db *store.DB, st *study.Study) ([]Result, error) {
	var all []Result
	err := Walk(db, st, func(t *Table) error {
		winner := t.Winner()
		runs, err := t.Runs(winner, st.Seeds, true)
		r := Result{Problem: t.Problem.Name, Method: t.Series.Name, Final: t.Finished(), Maximize: bool(t.Goal()),
			FStar: t.Facts.FStar, Score: math.NaN(), Fresh: t.Fresh(runs), Warnings: t.Warnings()}
		if winner != None {
			r.Params = t.Series.Params(winner)
		}
		if winner != None && !t.Problem.HeldOut {
			r.Score = t.Value(t.Score(winner))
		}
		r.summarise(t.Goal())
		all = append(all, r)
		return err
	})
	return all, err
}

// summarise sets the percentiles and the standard error of the fresh runs.
func (r *Result) summarise(goal study.Goal) {
	var losses, standardErrors []float64
	for _, run := range r.Fresh {
		losses = append(losses, goal.Loss(run.Value))
		if run.StandardError != nil {
			standardErrors = append(standardErrors, *run.StandardError)
		}
	}
	slices.Sort(standardErrors)
	r.StandardError = stats.Percentile(standardErrors, 50)
	better, median, worse := Scale{}.Percentiles(losses)
	better, r.Median, worse = goal.Turn(better), goal.Turn(median), goal.Turn(worse)
	r.P35, r.P65 = min(better, worse), max(better, worse)
}
