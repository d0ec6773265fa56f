package engine

import (
	"cmp"
	"iter"
	"slices"
	"time"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/sweep/internal/search"
)

// A partRunner is the search.Runner of one part.
type partRunner struct {
	*session
	*part
}

func (r *partRunner) Start(jobs iter.Seq[search.Job]) (wait func() error) {
	o := &order{session: r.session}
	var err error
	for asked := range jobs {
		if err != nil || r.Context().Err() != nil {
			break
		}
		err = r.start(o, asked)
	}
	o.handOver()
	return func() error { return cmp.Or(o.wait(), err) }
}

// start answers a job with a stored run, or else adds it to an order.
func (r *partRunner) start(o *order, asked search.Job) error {
	j := r.job(asked.Params, asked.Seed)
	j.Cutoff, j.proposal = asked.Cutoff, asked.Proposal
	if asked.Proposal != nil {
		run, found, err := r.storedRun(*asked.Proposal, asked.Known)
		if found && !asked.Known {
			r.results <- result{job: j, run: run, reused: true, at: time.Now()}
		}
		if found || err != nil {
			asked.Done(run)
			return err
		}
	}
	r.meter.claim(r.part, 1)
	o.add(j, asked.Done)
	return nil
}

// storedRun looks for a run that answers a proposal. One that was stopped does so
// only if this very proposal stopped it.
func (r *partRunner) storedRun(p study.Proposal, known bool) (study.Run, bool, error) {
	for _, db := range r.databases() {
		runs, err := db.RunsOf(r.series.Series, p.Params, study.Seeds{Tune: r.series.Study.Seeds.Tune}, true)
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
