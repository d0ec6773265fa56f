package export

import (
	"fmt"

	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
)

type seriesName struct{ problem, method string }

// findWinners limits the export to the winner of each series. Where tuning is
// unfinished it fails, since no row could show that its leader may change.
func (e *exporter) findWinners() error {
	e.winners = map[seriesName]int{}
	return results.Walk(e.db, e.study, func(t *results.Table) error {
		if !t.Finished() {
			return fmt.Errorf("%s on %s has no final winner yet; finish `sweep tune`, or leave it out with --problem or --method",
				t.Series.Name, t.Problem.Name)
		}
		e.winners[seriesName{t.Problem.Name, t.Series.Name}] = t.Winner()
		return nil
	})
}

// wanted returns the configurations and the seeds of a series that get rows.
func (e *exporter) wanted(s *study.Series) ([]int, study.Seeds) {
	seeds := e.study.Seeds
	if e.winners == nil {
		return s.Configs(), seeds
	}
	if e.problem.HeldOut {
		seeds.Tune = 0 // another study may have tuned on it
	}
	if winner := e.winners[seriesName{e.problem.Name, s.Name}]; winner != results.None {
		return []int{winner}, seeds
	}
	return nil, seeds
}

// winnerCells fills winnerColumns, if the export has them.
func (e *exporter) winnerCells(s *study.Series, r *study.Run) {
	if e.winners == nil {
		return
	}
	if e.study.Seeds.Fresh(r.Seed) {
		e.text("confirm")
	} else {
		e.text("tune")
	}
	if e.problem.IsProgram() {
		e.absent()
	} else {
		e.whole(int64(e.problem.D))
	}
	for _, fact := range []*float64{e.start(s, r), e.facts.FStar} {
		if fact == nil {
			e.absent()
		} else {
			e.number(*fact)
		}
	}
}

// start returns the value at the start, as a run was scored. Where scores are
// sampled, the fresh seeds have other samples than those of the problem's facts.
func (e *exporter) start(s *study.Series, r *study.Run) *float64 {
	switch {
	case s.FreshKey == s.Key || !e.study.Seeds.Fresh(r.Seed):
		return e.facts.F0
	case len(r.Trace) == 0 || r.Trace[0].Iteration > 0:
		return nil
	}
	return &r.Trace[0].Value
}
