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
}

// A writer commits results in batches, and only then counts them as done.
type writer struct {
	db       *store.DB
	meter    *meter
	ready    []result
	waiting  []result // failures
	failures map[*series]int
	healthy  map[*series]bool
	first    *result // failure
}

func newWriter(db *store.DB, m *meter) *writer {
	return &writer{db: db, meter: m, failures: map[*series]int{}, healthy: map[*series]bool{}}
}

// drain stores results until the channel is closed. It stops the pool on an error.
func (w *writer) drain(ctx context.Context, stop context.CancelCauseFunc, results <-chan result) (err error) {
	tick := time.NewTicker(commitEvery)
	defer tick.Stop()
	commit := func() {
		if ctx.Err() != nil {
			w.waiting = nil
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
	if r.run.Status == store.Failed {
		w.waiting = append(w.waiting, r)
	} else {
		w.ready, w.healthy[r.series] = append(w.ready, r), true
	}
}

// admitFailures readies the failures that have waited, and returns an error if
// a series has had nothing else.
func (w *writer) admitFailures() (err error) {
	for len(w.waiting) > 0 && time.Since(w.waiting[0].at) >= failureDelay {
		r := w.waiting[0]
		w.waiting, w.ready = w.waiting[1:], append(w.ready, r)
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
	if len(w.ready) > 0 {
		runs := make([]store.Run, len(w.ready))
		for i, r := range w.ready {
			runs[i] = r.run
		}
		if err := w.db.Put(runs); err != nil {
			return err
		}
	}
	w.meter.stored(w.ready)
	return nil
}
