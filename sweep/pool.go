package sweep

import (
	"context"
	"fmt"
	"math"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/sweep/sweep/internal/rank"
	"github.com/sweep/sweep/store"
)

// A job is one run to do.
type job struct {
	*stratum
	config int
	seed   int64

	place int64 // among the series' jobs, from 1
	keepX bool
	watch func(evals int) // told of a probe's progress
	done  *sync.WaitGroup
}

// A stratum is a set of configurations of one series that cost about the same.
type stratum struct {
	series  *series
	configs []int
	table   *rank.Table // takes the outcomes of tuning seeds; nil when confirming
	// incomplete says that some of its runs were missing at the start.
	incomplete bool
	costs
}

// run does a job. An error in a user's code is a failed run, not an error.
func (w *worker) run(ctx context.Context, j job) (run store.Run, err error) {
	s, start := j.series, time.Now()
	defer func() {
		if s.External {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("panic: %v", cause)
			}
			if err != nil && ctx.Err() == nil {
				run, err = store.Run{Status: store.Failed, Value: math.Inf(1), Error: err.Error()}, nil
			}
		}
		run.Series, run.Params, run.Seed, run.Seconds = s.Key, s.Identity(j.config), j.seed, time.Since(start).Seconds()
		if s.study.Seeds.Fresh(j.seed) {
			run.Series = s.FreshKey
		}
	}()
	return s.method.run(ctx, w, j)
}

// A pool does jobs on its workers, and hands the results to one writer.
type pool struct {
	ctx     context.Context
	workers int
	jobs    chan job
	meter   *meter
}

// withPool runs drive with a pool, and returns when all its results are stored.
// On an error or an interruption, the runs that had finished are still stored.
func withPool(ctx context.Context, db *store.DB, workers int, m *meter, drive func(*pool) error) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	results := make(chan result, 1024)
	var writing errgroup.Group
	writing.Go(func() error { return newWriter(db, m).drain(ctx, stop, results) })

	group, groupCtx := errgroup.WithContext(ctx)
	p := &pool{ctx: groupCtx, workers: workers, jobs: make(chan job, workers), meter: m}
	for range workers {
		group.Go(func() error { return p.work(stop, results) })
	}
	group.Go(func() error {
		defer close(p.jobs)
		return drive(p)
	})
	err := group.Wait()
	close(results)
	if writeErr := writing.Wait(); writeErr != nil {
		return writeErr
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

// work takes jobs until there are no more. After a stop it only counts them off.
func (p *pool) work(stop context.CancelCauseFunc, results chan<- result) error {
	w := &worker{ctx: p.ctx}
	defer w.close()
	for j := range p.jobs {
		if p.ctx.Err() == nil {
			run, err := w.run(p.ctx, j)
			if err != nil {
				stop(fmt.Errorf("%s: %w", j.series.describe(j.config), err))
			} else {
				if j.table != nil {
					j.table.Set(j.config, int(j.seed), run.Status, run.Value)
				}
				results <- result{j, run, time.Now()}
			}
		}
		j.done.Done()
	}
	return p.ctx.Err()
}

// do runs the jobs that each yields, and returns when they have finished.
func (p *pool) do(each func(yield func(job) bool)) error {
	var done sync.WaitGroup
	for j := range each {
		if p.ctx.Err() != nil {
			break
		}
		j.done, j.place = &done, j.series.handed.Add(1)
		done.Add(1)
		p.jobs <- j
	}
	done.Wait()
	return p.ctx.Err()
}

// each drives the strata in order, enough at a time to keep the workers busy.
func (p *pool) each(strata []*stratum, drive func(*stratum) error) error {
	var group errgroup.Group
	group.SetLimit(2 * p.workers)
	for _, s := range strata {
		group.Go(func() error { return drive(s) })
	}
	return group.Wait()
}
