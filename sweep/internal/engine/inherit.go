package engine

import (
	"cmp"
	"maps"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
)

// A runName tells the runs of one series apart.
type runName struct {
	params string
	seed   int64
}

// prepareSearch readies the stored proposals of a sampling search. It comes before
// the session's first run, so that what a search inherits does not depend on timing.
func (r *partRunner) prepareSearch() error {
	if !r.incomplete || !r.series.Sampled() {
		return nil
	}
	if err := r.dropFailedEnd(); err != nil {
		return err
	}
	// A search that was interrupted must go on as if it had not been.
	underWay := slices.ContainsFunc(r.table.Proposals, func(p study.Proposal) bool { return !p.Inherited() })
	for _, db := range r.databases() {
		ended, err := db.Finished(&study.Search{Key: r.series.Search.Key})
		if err != nil {
			return err
		}
		underWay = underWay && !ended
	}
	if underWay {
		return nil
	}
	return r.inherit()
}

// databases returns those whose runs count as done.
func (r *partRunner) databases() []*store.DB {
	if r.options.From == nil {
		return []*store.DB{r.db}
	}
	return []*store.DB{r.db, r.options.From}
}

// inherit gives the search the stored runs that lie in its space, whatever asked for
// them. It leaves out failed ones, whose cause may have been mended.
func (r *partRunner) inherit() error {
	s, t := r.series, r.table
	found, reader := map[runName]study.Params{}, study.NewIdentityReader(s.Series)
	for _, db := range r.databases() {
		err := db.Outcomes(s.Key, func(o store.Outcome) {
			usable := o.Status.Whole() || o.Status == study.Stopped && s.Search.StopEarly
			if params, inside := reader.Read(o.Params); inside && usable && s.Study.Seeds.Tuning(o.Seed) {
				found[runName{o.Params, o.Seed}] = params
			}
		})
		if err != nil {
			return err
		}
	}
	if err := r.leaveOutProposed(found); err != nil || len(found) == 0 {
		return err
	}
	first := -len(found)
	if len(t.Proposals) > 0 {
		first += min(t.Proposals[0].Number, 0)
	}
	var inherited []study.Proposal
	byName := func(a, b runName) int { return cmp.Or(cmp.Compare(a.params, b.params), cmp.Compare(a.seed, b.seed)) }
	for i, name := range slices.SortedFunc(maps.Keys(found), byName) {
		inherited = append(inherited, study.Proposal{Search: s.Search.Key, Number: first + i, Params: found[name], Seed: name.seed})
	}
	t.Proposals = append(inherited, t.Proposals...)
	r.meter.Before += len(inherited)
	r.options.logf("the search of %s builds on %s", s.Describe(nil), number.Count(len(inherited), "stored run"))
	return r.db.PutProposals(inherited, nil)
}

// leaveOutProposed drops the runs that the search has already, and those that another
// entry of the grid with the same method has asked for: each gets its own effort.
func (r *partRunner) leaveOutProposed(found map[runName]study.Params) error {
	for problem, s := range r.series.Study.Whole().AllSeries() {
		if s.Key != r.series.Key || len(found) == 0 {
			continue
		}
		t, err := results.Load(r.options.From, r.series.Study, problem, s, r.db)
		if err != nil {
			return err
		}
		for _, p := range t.Proposals {
			if !p.Inherited() || s.Search.Key == r.series.Search.Key {
				delete(found, runName{s.IdentityOf(p.Params), p.Seed})
			}
		}
	}
	return nil
}
