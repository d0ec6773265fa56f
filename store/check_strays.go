package store

import (
	"context"
	"maps"
	"slices"
)

// An asker is a series of a stored study, with the seeds of that study.
type asker struct {
	*Series
	problem string
	seeds   Seeds
}

// checkStrays looks for a run that none of the stored studies asks for. Damage to
// the parameters or the seed of a run makes one, and no study finds the run again.
func (db *DB) checkStrays(ctx context.Context) error {
	studies, err := db.Studies()
	if err != nil {
		return err
	}
	askers := map[string][]asker{}
	for _, study := range studies {
		for _, p := range study.Problems {
			for i, s := range p.Series {
				for _, key := range slices.Compact([]string{s.Key, s.FreshKey}) {
					askers[key] = append(askers[key], asker{&p.Series[i], p.Name, study.Seeds})
				}
			}
		}
	}
	for _, key := range slices.Sorted(maps.Keys(askers)) {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		// A search picks its runs as it goes, so its study does not list them. Nor does
		// one of format 2 list all the spellings of a user's true and false.
		if slices.ContainsFunc(askers[key], func(a asker) bool { return a.Search != nil || a.UsersMethod }) {
			continue
		}
		if err := db.checkStraysOf(key, askers[key]); err != nil {
			return err
		}
	}
	return nil
}

func (db *DB) checkStraysOf(key string, askers []asker) error {
	identities := map[string]bool{}
	for _, a := range askers {
		for _, config := range a.Configs() {
			identities[a.Identity(config)] = true
		}
	}
	var stray *Outcome
	err := db.Outcomes(key, func(o Outcome) {
		hasSeed := func(a asker) bool { return a.seeds.Tuning(o.Seed) || a.seeds.Fresh(o.Seed) }
		if !identities[o.Params] || !slices.ContainsFunc(askers, hasSeed) {
			stray = &o
		}
	})
	if err != nil || stray == nil {
		return err
	}
	return db.damaged("a run of %s on %s is stored under %q and seed %d, which none of its grids has",
		askers[0].Name, askers[0].problem, stray.Params, stray.Seed)
}
