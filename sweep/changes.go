package sweep

import (
	"maps"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/rank"
	"github.com/sweep/sweep/store"
)

// noteChanges tells which files or numerics have changed since a series was last
// tuned, and how many of its stored runs must therefore be done again.
func noteChanges(db *store.DB, g *Grid, o *Options) error {
	studies, err := db.Studies()
	if err != nil {
		return err
	}
	type name struct{ problem, method string }
	latest := map[name]*store.Series{}
	for _, study := range slices.Backward(studies) {
		for _, p := range study.Problems {
			for i, s := range p.Series {
				latest[name{p.Name, s.Name}] = &p.Series[i]
			}
		}
	}
	cost := map[string]int{}
	for _, p := range g.Study.Problems {
		for _, s := range p.Series {
			old := latest[name{p.Name, s.Name}]
			if old == nil || old.Key == s.Key || old.Method != s.Method || maps.Equal(old.Inputs, s.Inputs) {
				continue
			}
			runs, err := redone(db, g.Study, &p, s, old.Key)
			if err != nil {
				return err
			}
			cost[strings.Join(changed(old.Inputs, s.Inputs), ", ")] += runs
		}
	}
	for _, what := range slices.Sorted(maps.Keys(cost)) {
		if cost[what] > 0 {
			o.logf("%s changed, so %d stored tuning runs will be done again; the old runs are kept", what, cost[what])
		}
	}
	return nil
}

// redone counts the runs of a series that are stored under an old key alone.
func redone(db *store.DB, study *store.Study, p *store.Problem, s store.Series, oldKey string) (int, error) {
	table, err := rank.Load(db, study, p, &s)
	if err != nil {
		return 0, err
	}
	have := table.Counts().Stored
	s.Key = oldKey
	err = table.Read(db)
	return table.Counts().Stored - have, err
}

// changed lists the inputs that differ between two series.
func changed(old, now map[string]string) []string {
	all := maps.Clone(old)
	if all == nil {
		all = map[string]string{}
	}
	maps.Copy(all, now)
	return slices.DeleteFunc(slices.Sorted(maps.Keys(all)), func(name string) bool { return old[name] == now[name] })
}
