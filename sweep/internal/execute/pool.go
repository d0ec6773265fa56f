package execute

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sweep/sweep/internal/child"
)

// A Pool does tasks on its workers. Tuning, confirming, planning and verifying
// all go through one.
type Pool struct {
	ctx        context.Context // ends at the first error of a task
	stop       context.CancelCauseFunc
	workers    int
	tasks      chan task
	unfinished sync.WaitGroup // counts all tasks

	active atomic.Int64 // workers that have not given up
	busy   atomic.Int64 // workers that are doing a task
}

type task struct {
	do   func(*Worker) error
	done *sync.WaitGroup
}

// idlePerWorker is how many idle simulators stay alive: one for each series that is under way.
const idlePerWorker = 2

// WithPool calls drive with a pool, and returns when all its tasks have ended.
func WithPool(ctx context.Context, c Capacity, log Log, drive func(*Pool) error) error {
	workers := c.Workers
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	ctx, shelf := child.WithShelf(ctx, idlePerWorker*workers)
	defer shelf.Clear()
	p := &Pool{ctx: ctx, stop: stop, workers: workers, tasks: make(chan task, workers)}
	p.active.Store(int64(workers))
	var running sync.WaitGroup
	for index := range workers {
		running.Go(func() { p.work(&Worker{ctx: ctx, place: placeOf(index, c.GPUs)}) })
	}
	if err := drive(p); err != nil {
		stop(err)
	}
	p.unfinished.Wait()
	close(p.tasks)
	running.Wait()
	if left := int(p.active.Load()); left < workers && ctx.Err() == nil {
		log.Printf("this machine had descriptors, processes or memory for %d of the %d workers; see `ulimit -n` and `ulimit -u`", left, workers)
	}
	return context.Cause(ctx)
}

// Context ends at the first error of a task, or at Stop.
func (p *Pool) Context() context.Context { return p.ctx }

// Stop ends all tasks for a cause.
func (p *Pool) Stop(cause error) { p.stop(cause) }

// Workers returns their number.
func (p *Pool) Workers() int { return p.workers }

// Idle counts the workers that have no task now.
func (p *Pool) Idle() int { return p.workers - int(p.busy.Load()) }

// Start hands over a task, and counts it in done until it has ended. It waits
// while the workers have enough to do. After a stop, tasks are only counted off.
func (p *Pool) Start(done *sync.WaitGroup, do func(*Worker) error) {
	done.Add(1)
	p.unfinished.Add(1)
	p.tasks <- task{do, done}
}

// work takes tasks until there are no more. A worker that the system leaves no
// room to start a process gives its task to another, and gives up.
func (p *Pool) work(w *Worker) {
	defer w.Close()
	for t := range p.tasks {
		err := p.ctx.Err()
		if err == nil {
			p.busy.Add(1)
			err = t.do(w)
			p.busy.Add(-1)
		}
		if errors.Is(err, child.ErrResources) {
			w.Close()
			child.ShelfOf(p.ctx).Clear()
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
func (p *Pool) retryAlone(w *Worker, t task) error {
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
