package sweep

import (
	"cmp"
	"slices"
	"time"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
)

// Start answers a search's proposal with a stored run, or else with a new one.
func (r *partRunner) Start(p study.Proposal, known bool, cutoff *study.Cutoff) func() (study.Run, error) {
	j := job{part: r.part, params: p.Params, seed: p.Seed, cutoff: cutoff, proposal: &p}
	run, found, err := r.storedRun(p, known)
	switch {
	case err != nil || r.ctx.Err() != nil:
	case found && !known:
		r.results <- result{job: j, run: run, reused: true, at: time.Now()}
	case !found:
		o := &order{session: r.session}
		r.meter.claim(r.part, 1)
		o.add(j, func(finished study.Run) { run = finished })
		o.handOver()
		return func() (study.Run, error) {
			if err := o.wait(); err != nil {
				return study.Run{}, err
			}
			return run, nil
		}
	}
	return func() (study.Run, error) { return run, cmp.Or(err, r.ctx.Err()) }
}

// storedRun looks for a run that answers a proposal. One that was stopped does so
// only if this very proposal stopped it.
func (r *partRunner) storedRun(p study.Proposal, known bool) (study.Run, bool, error) {
	for _, db := range []*store.DB{r.db, r.options.From} {
		if db == nil {
			continue
		}
		runs, err := db.RunsOf(r.series.Series, p.Params, study.Seeds{Tune: r.series.study.Seeds.Tune}, true)
		if err != nil {
			return study.Run{}, false, err
		}
		i := slices.IndexFunc(runs, func(run study.Run) bool {
			return run.Seed == p.Seed && (run.Status != study.Stopped || known) && (run.Status != study.Failed || !r.options.RetryFailed)
		})
		if i >= 0 {
			return runs[i], true, nil
		}
	}
	return study.Run{}, false, nil
}

// runSearch runs the part's search. If that is not the full grid's, the database
// learns of its end after the last of its runs.
func (r *partRunner) runSearch() error {
	settings := r.series.Search
	if settings == nil {
		return r.search.Run(r, r.table, r.configs)
	}
	if err := r.db.SetFinished(settings, false); err != nil {
		return err
	}
	if err := r.dropFailedEnd(); err != nil {
		return err
	}
	if err := r.search.Run(r, r.table, r.configs); err != nil {
		return err
	}
	r.meter.release(r.part)
	r.results <- result{job: job{part: r.part}, finished: settings, at: time.Now()}
	return nil
}

// dropFailedEnd lets a retry propose anew what came after the last run that did not
// fail. A missing module can fail a whole search in a second, and its proposals have
// then learnt nothing. Those in Options.From cannot be dropped, so they stand.
func (r *partRunner) dropFailedEnd() error {
	t := r.table
	if !r.options.RetryFailed || r.options.From != nil {
		return nil
	}
	for i, p := range slices.Backward(t.Proposals) {
		if t.Has(t.Find(t.Series.IdentityOf(p.Params)), int(p.Seed)) {
			return r.db.DropProposals(t.Series.Search, p.Number+1)
		}
		t.Proposals = t.Proposals[:i]
	}
	return r.db.DropProposals(t.Series.Search, 1)
}
