package sweep

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/problems"
)

// A job is one run to do.
type job struct {
	*part
	params study.Params
	seed   int64

	proposal *study.Proposal // that the run answers, if a sampling search asked for it

	keepX   bool
	keepLog bool            // the run is to be stored, so a program's output is kept if the grid asks
	watch   func(evals int) // if set, is told of the run's progress
	// instance is set where the run is one of a group.
	instance *problems.Instance
	// solving is set where SolveWith evaluates and scores the run.
	solving *solving
	cutoff  *study.Cutoff // may be nil
}

// describe names the job's configuration in a message.
func (j job) describe() string { return j.series.describe(j.params) }

// A worker is one goroutine of the pool, with what it keeps open between runs.
type worker struct {
	ctx       context.Context // outlives its runs
	place     study.Place
	resources map[any]io.Closer
}

// run does a job. An error in a user's code is a failed run, not an error.
func (w *worker) run(ctx context.Context, j job) (run study.Run, err error) {
	s, start := j.series, time.Now()
	defer func() {
		if s.External {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("panic: %v", cause)
			}
			if err != nil && ctx.Err() == nil && !errors.Is(err, child.ErrResources) && !errors.Is(err, child.ErrLog) {
				run, err = study.Run{Status: study.Failed, Value: math.Inf(1), Error: s.secrets.Hide(err.Error())}, nil
			}
		}
		run.Series, run.Params, run.Seed, run.Seconds = s.Key, s.IdentityOf(j.params), j.seed, time.Since(start).Seconds()
		if s.study.Seeds.Fresh(j.seed) {
			run.Series = s.FreshKey
		}
	}()
	return s.method.run(ctx, w, j)
}

// resource returns what a worker holds under a key, and opens it the first time.
func resource[T io.Closer](w *worker, key any, open func() T) T {
	if w.resources[key] == nil {
		if w.resources == nil {
			w.resources = map[any]io.Closer{}
		}
		w.resources[key] = open()
	}
	return w.resources[key].(T)
}

func (w *worker) close() {
	for _, r := range w.resources {
		_ = r.Close() // how a child ends after its last answer changes no result
	}
	clear(w.resources)
}
