package summary

import (
	"slices"

	"github.com/sweep/sweep/internal/study"
)

// A program that fails mostly does so in one or two ways, so a few runs tell.
const (
	failuresShown = 3
	failuresRead  = 50
)

// failures returns failed runs whose messages differ, the winner's first.
func (r reader) failures(winner int, winnerRuns []run) ([]Failure, error) {
	t := r.table
	var found []Failure
	collect := func(config int, runs []run) {
		for _, run := range runs {
			if run.Status == study.Failed && len(found) < failuresShown &&
				!slices.ContainsFunc(found, func(f Failure) bool { return f.Error == run.Error }) {
				found = append(found, Failure{shownParams(t.Series, config), run.Seed, run.Error})
			}
		}
	}
	collect(winner, winnerRuns)
	read := 0
	for _, c := range t.Configs {
		for seed := 1; seed <= t.Study.Seeds.Tune && read < failuresRead; seed++ {
			if t.Failed(c, seed) {
				runs, err := r.runs(c, t.Study.Seeds, true)
				if err != nil {
					return nil, err
				}
				collect(c, runs)
				read++
				break
			}
		}
	}
	return found, nil
}
