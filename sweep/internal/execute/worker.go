package execute

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/internal/study"
)

// A Worker is one goroutine of the pool, with what it keeps open between runs.
type Worker struct {
	ctx       context.Context // outlives its runs
	place     study.Place
	resources map[any]io.Closer
}

// NewWorker returns one that works outside a pool, until ctx ends. Close it.
func NewWorker(ctx context.Context) *Worker { return &Worker{ctx: ctx} }

// Opened grows whenever the worker, or another of its pool, has to start a process or open a problem.
func (w *Worker) Opened() int { return len(w.resources) + child.ShelfOf(w.ctx).Misses() }

// Run does a job. An error in a user's code is a failed run, not an error.
func (w *Worker) Run(ctx context.Context, j Job) (run study.Run, err error) {
	s, start := j.Target, time.Now()
	defer func() {
		if s.External {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("panic: %v", cause)
			}
			if err != nil && ctx.Err() == nil && !errors.Is(err, child.ErrResources) && !errors.Is(err, child.ErrLog) && !errors.Is(err, errLost) {
				run, err = study.Run{Status: study.Failed, Value: math.Inf(1), Error: s.Secrets.Hide(err.Error())}, nil
			}
		}
		run.Series, run.Params, run.Seed = s.Key, s.IdentityOf(j.Params), j.Seed
		if run.Started == 0 { // else another process has timed it
			run.Started, run.Seconds = start.UnixMilli(), time.Since(start).Seconds()
		}
		if s.Study.Seeds.Fresh(j.Seed) {
			run.Series = s.FreshKey
		}
	}()
	return s.Executor.Execute(ctx, w, j)
}

// resource returns what a worker holds under a key, and opens it the first time.
func resource[T io.Closer](w *Worker, key any, open func() T) T {
	if w.resources[key] == nil {
		if w.resources == nil {
			w.resources = map[any]io.Closer{}
		}
		w.resources[key] = open()
	}
	return w.resources[key].(T)
}

// Close ends the processes, and frees the data, that the worker holds.
func (w *Worker) Close() {
	for _, r := range w.resources {
		_ = r.Close() // how a child ends after its last answer changes no result
	}
	clear(w.resources)
}
