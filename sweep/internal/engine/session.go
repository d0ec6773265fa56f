package engine

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/execute"
	"github.com/sweep/sweep/sweep/internal/grid"
)

// A session is a pool whose runs go to one writer, and so to the database.
type session struct {
	*execute.Pool
	db      *store.DB
	options *Options
	files   *inputs
	meter   *meter
	results chan<- result
	queue   jobQueue
}

// withSession checks and loads what the meter's parts need, records the study, and
// then calls drive with a session. It returns when all results are stored. On an
// error or an interruption, the runs that had finished are still stored.
func withSession(ctx context.Context, db *store.DB, g *grid.Grid, o *Options, files *inputs, m *meter, drive func(*session) error) error {
	needed := slices.DeleteFunc(slices.Clone(m.parts), func(p *part) bool { return !p.incomplete })
	capacity, err := capacityFor(needed, o)
	if err != nil {
		return err
	}
	m.workers = capacity.Workers
	if err := db.PutStudy(g.Study); err != nil {
		return err
	}
	if err := load(ctx, db, needed, o); err != nil || len(needed) == 0 {
		return err
	}
	// Timing a few runs first is worth its seconds only before a long sweep.
	if o.Progress != nil && newCostModel(nil).pendingSeconds(needed) > 1800*float64(m.workers) {
		quick := slices.DeleteFunc(needed, func(p *part) bool { return p.series.External })
		expectGroups(quick, m.workers)
		if err := probe(ctx, quick, capacity); err != nil {
			return err
		}
	}

	if files != nil {
		files.watch.SideBySide = m.workers > 1
	}
	w := newWriter(ctx, db, m, files)
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	results := make(chan result, 1024)
	var writing errgroup.Group
	writing.Go(func() error { return w.drain(ctx, stop, results) })
	if err := execute.WithPool(ctx, capacity, o.Log, func(p *execute.Pool) error {
		return drive(&session{Pool: p, db: db, options: o, files: files, meter: m, results: results})
	}); err != nil {
		stop(err)
	}
	close(results)
	if err := writing.Wait(); err != nil {
		return err
	}
	return cmp.Or(context.Cause(ctx), files.err())
}

// reporter returns the function that takes the outcome of a job. finished, if not
// nil, is given its run.
func (s *session) reporter(j job, finished func(study.Run)) func(study.Run, error) error {
	place := j.series.handed.Add(1)
	return func(run study.Run, err error) error {
		if err != nil {
			return fmt.Errorf("%s: %w", j.Describe(), err)
		}
		if finished != nil {
			finished(run)
		}
		s.results <- result{job: j, run: run, place: place, at: time.Now()}
		return nil
	}
}

// runJobs does jobs, and returns when they have ended.
func (s *session) runJobs(jobs []job) error {
	o := order{session: s}
	for i := 0; i < len(jobs) && s.Context().Err() == nil; i++ {
		o.add(jobs[i], nil)
	}
	return o.wait()
}

// each drives the incomplete parts in order, enough at a time to keep the workers
// busy and their groups full.
func (s *session) each(parts []*part, drive func(*partRunner) error) error {
	var group errgroup.Group
	partsPerWorker := 2
	if slices.ContainsFunc(parts, (*part).formsGroups) {
		partsPerWorker = 4
	}
	group.SetLimit(partsPerWorker * s.Workers())
	for _, p := range parts {
		if p.incomplete {
			group.Go(func() error { return drive(&partRunner{s, p}) })
		}
	}
	return group.Wait()
}
