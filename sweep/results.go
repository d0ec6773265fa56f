package sweep

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/rank"
	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/store"
)

// A Result is the winner of one method on one problem. Its numbers are values of
// the objective in the problem's own sign, not gaps. Package reports has the
// intervals and the comparisons of methods.
type Result struct {
	Problem, Method string
	// Params is nil where there is no winner.
	Params store.Params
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
	Fresh []store.Run
	// Warnings say what is amiss with the tuning, such as a winner at the edge of the grid.
	Warnings []string
}

// Results returns the winners of a study, by problem and then method, in the
// order of the grid. The study is a Grid's, or one of db.Studies.
func Results(db *store.DB, study *store.Study) ([]Result, error) {
	var results []Result
	err := rank.Walk(db, study, func(t *rank.Table) error {
		facts, err := db.Facts(t.Problem)
		if err != nil {
			return err
		}
		r := Result{Problem: t.Problem.Name, Method: t.Series.Name, Final: t.Finished(), Maximize: study.Maximizes(t.Problem),
			FStar: facts.FStar, Score: math.NaN()}
		var runs []store.Run
		if winner := t.Winner(); winner != rank.None {
			r.Params = t.Series.Params(winner)
			if !t.Problem.HeldOut {
				r.Score = t.Value(t.Score(winner))
			}
			runs, err = db.Runs(t.Series, winner, study.Seeds, true)
		}
		r.Warnings = rank.Warnings(t, facts)
		r.Fresh = slices.DeleteFunc(runs, func(run store.Run) bool { return !study.Seeds.Fresh(run.Seed) })
		r.summarise()
		results = append(results, r)
		return err
	})
	return results, err
}

// summarise sets the percentiles and the standard error of the fresh runs.
func (r *Result) summarise() {
	sign := 1.0
	if r.Maximize {
		sign = -1
	}
	losses := make([]float64, len(r.Fresh))
	var standardErrors []float64
	for i, run := range r.Fresh {
		if run.StandardError != nil {
			standardErrors = append(standardErrors, *run.StandardError)
		}
		losses[i] = math.Inf(1)
		if run.Status == store.OK {
			losses[i] = sign * run.Value
		}
	}
	slices.Sort(standardErrors)
	r.StandardError = stats.Percentile(standardErrors, 50)
	slices.Sort(losses)
	better, worse := sign*stats.Percentile(losses, 35), sign*stats.Percentile(losses, 65)
	r.Median, r.P35, r.P65 = sign*stats.Percentile(losses, 50), min(better, worse), max(better, worse)
}
