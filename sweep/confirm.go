package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/sweep/sweep/internal/rank"
	"github.com/sweep/sweep/store"
)

// ErrUnfinished is wrapped by Confirm's error when tuning has runs left that
// could change a winner.
var ErrUnfinished = errors.New("tuning is unfinished")

// Confirm runs the confirming seeds of each winner that db lacks.
func Confirm(ctx context.Context, db *store.DB, g *Grid, o Options) (Progress, error) {
	o.Race = false
	if err := o.Check(g); err != nil {
		return Progress{}, err
	}
	strata, err := winnerStrata(cmp.Or(o.From, db), g, o.PerN)
	if err != nil {
		return Progress{}, err
	}
	m := &meter{strata: strata, report: o.Progress}
	seeds, dealer := g.Study.Seeds, newDealer(o.Shard.Count)
	var jobs []job
	for _, s := range strata {
		stored, err := s.storedSeeds(o.RetryFailed, db, o.From)
		if err != nil {
			return Progress{}, err
		}
		for seed := seeds.From; seeds.Fresh(seed); seed++ {
			switch {
			case dealer.deal(s.formula) != max(o.Shard.Index, 1):
			case stored[seed]:
				m.Before++
			default:
				jobs, s.incomplete = append(jobs, job{stratum: s, config: s.configs[0], seed: seed}), true
				m.expect(s, 1)
			}
		}
	}
	err = execute(ctx, db, g, &o, m, func(p *pool) error { return p.do(slices.Values(jobs)) })
	return m.Progress, err
}

// winnerStrata returns a stratum for each configuration to confirm, longest first.
func winnerStrata(db *store.DB, g *Grid, perN bool) ([]*stratum, error) {
	var strata []*stratum
	err := rank.Walk(db, g.Study, func(t *rank.Table) error {
		if !t.Finished() {
			return fmt.Errorf("%w: %s on %s has no final winner yet", ErrUnfinished, t.Series.Name, t.Problem.Name)
		}
		configs := []int{t.Winner()}
		for _, group := range t.Groups() {
			if perN {
				configs = append(configs, t.Best(group))
			}
		}
		slices.Sort(configs)
		s := g.series(t.Problem, t.Series)
		s.proven = true
		for _, c := range slices.Compact(configs) {
			if c != rank.None {
				strata = append(strata, newStratum(s, []int{c}))
			}
		}
		return nil
	})
	longestFirst(strata)
	return strata, err
}

// storedSeeds returns the seeds of the stratum's one configuration that need no run.
func (s *stratum) storedSeeds(retryFailed bool, dbs ...*store.DB) (map[int64]bool, error) {
	stored := map[int64]bool{}
	for _, db := range slices.DeleteFunc(dbs, func(db *store.DB) bool { return db == nil }) {
		runs, err := db.Runs(s.series.Series, s.configs[0], s.series.study.Seeds, false)
		if err != nil {
			return nil, err
		}
		for _, r := range runs {
			stored[r.Seed] = stored[r.Seed] || r.Status != store.Failed || !retryFailed
		}
	}
	return stored, nil
}
