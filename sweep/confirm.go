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
	if errors.Is(err, ErrUnfinished) { // perhaps because a file has changed
		err = errors.Join(err, noteChanges(cmp.Or(o.From, db), g, &o))
	}
	if err != nil {
		return Progress{}, err
	}
	m := &meter{strata: strata, report: o.Progress}
	var jobs []job
	err = dealConfirming(db, strata, &o, func(j job, shard int, stored bool) { jobs = m.take(jobs, j, shard, stored, &o) })
	if err != nil {
		return Progress{}, err
	}
	err = execute(ctx, db, g, &o, m, func(p *pool) error { return p.do(slices.Values(jobs)) })
	return m.Progress, err
}

// A dealt function is told of a run, of the shard that it falls to, and whether it is stored.
type dealt func(j job, shard int, stored bool)

// take counts a run of this shard, and adds it to jobs unless it is stored.
func (m *meter) take(jobs []job, j job, shard int, stored bool, o *Options) []job {
	switch {
	case shard != max(o.Shard.Index, 1):
	case stored:
		m.Before++
	default:
		jobs, j.incomplete = append(jobs, j), true
		m.expect(j.stratum, 1)
	}
	return jobs
}

// dealConfirming deals the confirming runs out to the shards.
func dealConfirming(db *store.DB, strata []*stratum, o *Options, visit dealt) error {
	dealer := newDealer(o.Shard.Count)
	for _, s := range strata {
		stored, err := s.storedSeeds(o.RetryFailed, db, o.From)
		if err != nil {
			return err
		}
		seeds := s.series.study.Seeds
		for seed := seeds.From; seeds.Fresh(seed); seed++ {
			visit(job{stratum: s, config: s.configs[0], seed: seed}, dealer.deal(s.formula), stored[seed])
		}
	}
	return nil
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
