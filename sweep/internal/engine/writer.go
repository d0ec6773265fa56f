package engine

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
)

const (
	commitEvery = 250 * time.Millisecond
	commitRuns  = 4096

	// A signal to a whole job can reach a user's process before we see it. That may
	// then fail, or end early as if all were well. So its run waits this long, and
	// is dropped if we are stopped meanwhile.
	signalDelay = 300 * time.Millisecond
	// hopeless is how many of a series' first runs must fail to stop the sweep.
	hopeless = 8
)

type result struct {
	job
	run   study.Run
	place int64 // among the jobs of its series, from 1
	at    time.Time

	reused   bool          // the run was stored already, and only its proposal is new
	finished *study.Search // in place of a run: this search has come to its end
}

// ran reports whether the result is that of a new run.
func (r *result) ran() bool { return !r.reused && r.finished == nil }

// A writer commits results in batches, and only then counts them as done.
type writer struct {
	db     *store.DB
	meter  *meter
	files  *inputs
	caller context.Context // ends at a signal
	ready  []result
	// waiting holds, in their order, the results that a signal may have caused.
	waiting []result
	// incomplete says that some runs were not stored, so no search may count as finished.
	incomplete bool

	failures map[*series]int
	healthy  map[*series]bool
	longest  map[*series]int64 // the most steps that a stored run of a program had
	first    *result           // failure
}

func newWriter(caller context.Context, db *store.DB, m *meter, files *inputs) *writer {
	return &writer{db: db, meter: m, files: files, caller: caller,
		failures: map[*series]int{}, healthy: map[*series]bool{}, longest: map[*series]int64{}}
}

// drain stores results until the channel is closed. It stops the pool on an error.
func (w *writer) drain(ctx context.Context, stop context.CancelCauseFunc, results <-chan result) (err error) {
	tick := time.NewTicker(commitEvery)
	defer tick.Stop()
	commit := func(last bool) {
		hopelessErr := w.admit(ctx.Err() != nil)
		if err == nil {
			err = w.commit(last)
		}
		w.ready = w.ready[:0]
		if cause := cmp.Or(err, hopelessErr); cause != nil {
			stop(cause)
		}
	}
	for results != nil {
		select {
		case r, ok := <-results:
			if !ok {
				results = nil
				break
			}
			w.take(r)
			if len(w.ready) >= commitRuns {
				commit(false)
			}
		case <-tick.C:
			commit(false)
		}
	}
	if slices.ContainsFunc(w.waiting, w.maySignalHaveCaused) {
		select {
		case <-w.caller.Done():
		case <-time.After(time.Until(w.waiting[len(w.waiting)-1].at.Add(signalDelay))):
		}
	}
	commit(true)
	if err == nil && ctx.Err() == nil && w.first != nil && len(w.healthy) == 0 && !w.first.series.proven {
		stop(w.allFailed(w.first))
	}
	return err
}

func (w *writer) take(r result) {
	if r.ran() && r.run.Status != study.Failed {
		w.healthy[r.series] = true
	}
	if r.series.External || r.finished != nil && len(w.waiting) > 0 {
		r.at = time.Now() // so that the times ascend
		w.waiting = append(w.waiting, r)
	} else {
		w.ready = append(w.ready, r)
	}
}

// maySignalHaveCaused reports whether a result is a failure, or a run that may have ended early.
func (w *writer) maySignalHaveCaused(r result) bool {
	return r.ran() && (r.run.Status == study.Failed || r.series.Executor.MayBeCut(&r.run, w.longest[r.series]))
}

// admit readies the results that have waited, or drops those that a stop may have
// caused. It returns an error if a series has had nothing but failures.
func (w *writer) admit(stopped bool) (err error) {
	for ; len(w.waiting) > 0; w.waiting = w.waiting[1:] {
		r, signalled := w.waiting[0], w.caller.Err() != nil
		failed := r.ran() && r.run.Status == study.Failed
		switch {
		case stopped && failed, signalled && r.ran() && r.series.Executor.MayBeCut(&r.run, w.longest[r.series]):
			w.incomplete = true
			continue
		case !signalled && time.Since(r.at) < signalDelay && w.maySignalHaveCaused(r):
			return err
		case failed:
			err = cmp.Or(err, w.countFailure(r))
		case r.run.Status == study.OK:
			w.longest[r.series] = max(w.longest[r.series], r.run.Evals)
		}
		w.ready = append(w.ready, r)
	}
	return err
}

func (w *writer) countFailure(r result) error {
	if w.first == nil {
		w.first = &r
	}
	if r.place > hopeless { // quick crashes must not outvote slow runs that are going well
		return nil
	}
	if w.failures[r.series]++; w.failures[r.series] == hopeless && !w.healthy[r.series] && !r.series.proven {
		return w.allFailed(&r)
	}
	return nil
}

func (w *writer) allFailed(r *result) error {
	return fmt.Errorf("the first runs all failed; `--retry-failed` tries them again once the cause is mended\n%s, seed %d: %s",
		r.Describe(), r.Seed, r.run.Error)
}

// commit stores the results that are ready. last says that no more will come.
func (w *writer) commit(last bool) error {
	sure, err := w.files.check(last, slices.ContainsFunc(w.ready, func(r result) bool { return r.ran() && r.series.Codes != nil }))
	if err != nil {
		return err
	}
	var runs []study.Run
	var proposals []study.Proposal
	for _, r := range w.ready {
		if !sure && r.series.Codes != nil && !r.reused {
			r.run.Series, w.incomplete = unsureKey(r.run.Series), true
		}
		if r.finished == nil { // a reused run may come from Options.From
			runs = append(runs, r.run)
		}
		if r.proposal != nil && sure {
			proposals = append(proposals, *r.proposal)
		}
	}
	if len(runs) > 0 {
		if err := w.db.PutProposals(proposals, runs); err != nil {
			return err
		}
	}
	for _, r := range w.ready {
		if r.finished != nil && !w.incomplete {
			if err := w.db.SetFinished(r.finished, true); err != nil {
				return err
			}
		}
	}
	w.meter.stored(w.ready)
	return nil
}
