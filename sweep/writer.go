package sweep

import (
	"context"
	"fmt"
	"time"

	"github.com/sweep/sweep/store"
)

const (
	commitEvery = 250 * time.Millisecond
	commitRuns  = 4096

	// A signal to a whole group of processes can kill a child before we see it.
	// So a failure waits this long, and is dropped if we are stopped meanwhile.
	failureDelay = 300 * time.Millisecond
	// hopeless is how many of a series' first runs must fail to stop the sweep.
	hopeless = 8
)

type result struct {
	job
	run   store.Run
	place int64 // among the jobs of its series, from 1
	at    time.Time

	reused   bool          // the run was stored already, and only its proposal is new
	finished *store.Search // in place of a run: this search has come to its end
}

// ran reports whether the result is that of a new run.
func (r *result) ran() bool { return !r.reused && r.finished == nil }

// A writer commits results in batches, and only then counts them as done.
type writer struct {
	db       *store.DB
	meter    *meter
	ready    []result
	waiting  []result // failures, and the ends of searches that come after one
	failures map[*series]int
	healthy  map[*series]bool
	first    *result // failure
	dropped  bool    // some failures were not stored, so no search may count as finished
}

func newWriter(db *store.DB, m *meter) *writer {
	return &writer{db: db, meter: m, failures: map[*series]int{}, healthy: map[*series]bool{}}
}

// drain stores results until the channel is closed. It stops the pool on an error.
func (w *writer) drain(ctx context.Context, stop context.CancelCauseFunc, results <-chan result) (err error) {
	tick := time.NewTicker(commitEvery)
	defer tick.Stop()
	commit := func() {
		if ctx.Err() != nil && len(w.waiting) > 0 {
			w.waiting, w.dropped = nil, true
		}
		hopelessErr := w.admitFailures()
		if err == nil {
			err = w.commit()
		}
		w.ready = w.ready[:0]
		if err != nil {
			stop(err)
		} else if hopelessErr != nil {
			stop(hopelessErr)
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
				commit()
			}
		case <-tick.C:
			commit()
		}
	}
	if len(w.waiting) > 0 {
		select {
		case <-ctx.Done():
		case <-time.After(failureDelay):
		}
	}
	commit()
	if err == nil && ctx.Err() == nil && w.first != nil && len(w.healthy) == 0 && !w.first.series.proven {
		stop(w.allFailed(w.first))
	}
	return err
}

func (w *writer) take(r result) {
	switch {
	case r.ran() && r.run.Status == store.Failed, r.finished != nil && len(w.waiting) > 0:
		w.waiting = append(w.waiting, r)
	case r.finished != nil && w.dropped:
	case r.ran():
		w.ready, w.healthy[r.series] = append(w.ready, r), true
	default:
		w.ready = append(w.ready, r)
	}
}

// admitFailures readies the failures that have waited, and returns an error if
// a series has had nothing else.
func (w *writer) admitFailures() (err error) {
	for len(w.waiting) > 0 && time.Since(w.waiting[0].at) >= failureDelay {
		r := w.waiting[0]
		w.waiting, w.ready = w.waiting[1:], append(w.ready, r)
		if !r.ran() {
			continue
		}
		if w.first == nil {
			w.first = &r
		}
		if r.place > hopeless { // quick crashes must not outvote slow runs that are going well
			continue
		}
		w.failures[r.series]++
		if w.failures[r.series] == hopeless && !w.healthy[r.series] && !r.series.proven {
			err = w.allFailed(&r)
		}
	}
	return err
}

func (w *writer) allFailed(r *result) error {
	return fmt.Errorf("the first runs all failed; `--retry-failed` tries them again once the cause is mended\n%s, seed %d: %s",
		r.describe(), r.seed, r.run.Error)
}

func (w *writer) commit() error {
	var runs []store.Run
	var proposals []store.Proposal
	for _, r := range w.ready {
		if r.finished == nil { // a reused run may come from Options.From
			runs = append(runs, r.run)
		}
		if r.proposal != nil {
			proposals = append(proposals, *r.proposal)
		}
	}
	if len(runs) > 0 {
		if err := w.db.PutProposals(proposals, runs); err != nil {
			return err
		}
	}
	for _, r := range w.ready {
		if r.finished != nil {
			if err := w.db.SetFinished(r.finished, true); err != nil {
				return err
			}
		}
	}
	w.meter.stored(w.ready)
	return nil
}
