package sweep

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sweep/sweep/internal/child"
)

// A pool does tasks on its workers. Tuning, confirming, planning and verifying
// all go through one.
type pool struct {
	ctx        context.Context // ends at the first error of a task
	stop       context.CancelCauseFunc
	workers    int
	tasks      chan task
	unfinished sync.WaitGroup // counts all tasks

	active atomic.Int64 // workers that have not given up
	busy   atomic.Int64 // workers that are doing a task
}

type task struct {
	do   func(*worker) error
	done *sync.WaitGroup
}

// withPool calls drive with a pool, and returns when all its tasks have ended.
func withPool(ctx context.Context, workers int, o *Options, drive func(*pool) error) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	p := &pool{ctx: ctx, stop: stop, workers: workers, tasks: make(chan task, workers)}
	p.active.Store(int64(workers))
	var running sync.WaitGroup
	for index := range workers {
		running.Go(func() { p.work(&worker{ctx: ctx, place: placeOf(index, o.gpus)}) })
	}
	if err := drive(p); err != nil {
		stop(err)
	}
	p.unfinished.Wait()
	close(p.tasks)
	running.Wait()
	if left := int(p.active.Load()); left < workers && ctx.Err() == nil {
		o.logf("this machine had descriptors, processes or memory for %d of the %d workers; see `ulimit -n` and `ulimit -u`", left, workers)
	}
	return context.Cause(ctx)
}

// start hands over a task, and counts it in done until it has ended. It waits
// while the workers have enough to do. After a stop, tasks are only counted off.
func (p *pool) start(done *sync.WaitGroup, do func(*worker) error) {
	done.Add(1)
	p.unfinished.Add(1)
	p.tasks <- task{do, done}
}

// work takes tasks until there are no more. A worker that the system leaves no
// room to start a process gives its task to another, and gives up.
func (p *pool) work(w *worker) {
	defer w.close()
	for t := range p.tasks {
		err := p.ctx.Err()
		if err == nil {
			p.busy.Add(1)
			err = t.do(w)
			p.busy.Add(-1)
		}
		if errors.Is(err, child.ErrResources) {
			w.close()
			if p.active.Add(-1) > 0 {
				p.tasks <- t
				return
			}
			p.active.Add(1)
			err = p.retryAlone(w, t)
		}
		if err != nil {
			p.stop(err)
		}
		t.done.Done()
		p.unfinished.Done()
	}
}

// retryAlone gives the last worker another try, once the others' processes are gone.
func (p *pool) retryAlone(w *worker, t task) error {
	select {
	case <-p.ctx.Done():
		return p.ctx.Err()
	case <-time.After(time.Second):
	}
	err := t.do(w)
	if errors.Is(err, child.ErrResources) {
		err = fmt.Errorf("there is no room for even one worker; raise `ulimit -n` or `ulimit -u`, and run the same command again: %w", err)
	}
	return err
}
