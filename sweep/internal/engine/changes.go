package engine

import (
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/grid"
)

// noteChanges tells which files or numerics have changed since a series was last
// tuned, and how many of its stored runs must therefore be done again.
func noteChanges(db *store.DB, g *grid.Grid, o *Options) error {
	past, err := pastOf(db)
	if err != nil {
		return err
	}
	latest := map[[2]string]pastSeries{}
	for _, old := range slices.Backward(past) {
		latest[[2]string{old.problem, old.Name}] = old
	}
	cost, notes := map[string]int{}, map[string]bool{}
	for _, p := range g.Study.Problems {
		for _, s := range p.Series {
			old, ok := latest[[2]string{p.Name, s.Name}]
			if !ok || old.Method != s.Method {
				continue
			}
			if old.Key == s.Key {
				for _, note := range g.SharedVersions(&s, old.study) {
					notes[note] = true
				}
				continue
			}
			names := s.ChangedSince(old.Series)
			if len(names) == 0 {
				continue
			}
			runs, err := redone(db, g.Study, &p, s, old.Series)
			if err != nil {
				return err
			}
			if runs > 0 && o.OnChange == grid.KeepRuns && old.Codes != nil {
				return usage.Errorf("%s changed, which the grid names, so --keep-runs cannot keep the %d stored runs. "+
					"Undo the change to have them back, or leave out the flag to do them again", strings.Join(names, ", "), runs)
			}
			cost[strings.Join(names, ", ")] += runs
			if runs > 0 && slices.ContainsFunc(names, g.MayBeOutput) {
				notes["if the runs write such a file themselves, as they do a checkpoint, give `version:` beside the command; then no file counts"] = true
			}
		}
	}
	for _, what := range slices.Sorted(maps.Keys(cost)) {
		if cost[what] > 0 {
			o.logf("%s changed, so %d stored tuning runs will be done again; the old runs are kept", what, cost[what])
		}
	}
	for _, note := range slices.Sorted(maps.Keys(notes)) {
		o.logf("%s", note)
	}
	return nil
}

// redone counts the runs of a series that are stored under an old key alone.
func redone(db *store.DB, study *study.Study, p *study.Problem, s study.Series, old *study.Series) (int, error) {
	table, err := results.Load(db, study, p, &s)
	if err != nil {
		return 0, err
	}
	have := table.Counts().Stored
	if s.Sampled() && old.Sampled() { // the search starts anew, unless it has been here before
		before, err := results.Load(db, study, p, old)
		if err != nil {
			return 0, err
		}
		return before.Counts().Stored - have, nil
	}
	s.Key = old.Key
	err = table.Read(db)
	return table.Counts().Stored - have, err
}

// Changes lists the files of users' code that are not what they were when a stored
// study was tuned. It finds nothing where the grid's file is gone, as on another machine.
func Changes(db *store.DB, st *study.Study, env grid.Env) ([]string, error) {
	stored := seriesOf(st)
	if _, err := os.Stat(st.Source); err != nil || !grid.DependsOnFiles(st) {
		return nil, nil //nolint:nilerr // a report needs the database alone
	}
	g, err := grid.Reload(st, env)
	if err != nil {
		return nil, err
	}
	current := map[[2]string]*study.Series{}
	for _, s := range seriesOf(g.Study) {
		current[[2]string{s.problem, s.Name}] = s.Series
	}
	_, v, err := lookAtFolder(g, false, db)
	names := v.files
	for _, old := range stored {
		if s := current[[2]string{old.problem, old.Name}]; s != nil && s.Key != old.Key {
			names = append(names, s.ChangedSince(old.Series)...)
		}
	}
	slices.Sort(names)
	return slices.Compact(names), err
}

// A pastSeries is a series of a stored study.
type pastSeries struct {
	*study.Series
	problem string
	study   *study.Study
	db      *store.DB
}

// pastOf returns all the series that were tuned in some databases, the last first. Any may be nil.
func pastOf(dbs ...*store.DB) ([]pastSeries, error) {
	var past []pastSeries
	for _, db := range slices.DeleteFunc(dbs, func(db *store.DB) bool { return db == nil }) {
		studies, err := db.Studies()
		if err != nil {
			return nil, err
		}
		for _, study := range studies {
			for _, s := range seriesOf(study) {
				s.db = db
				past = append(past, s)
			}
		}
	}
	return past, nil
}

func seriesOf(study *study.Study) []pastSeries {
	var all []pastSeries
	for _, p := range study.Problems {
		for i := range p.Series {
			all = append(all, pastSeries{Series: &p.Series[i], problem: p.Name, study: study})
		}
	}
	return all
}
