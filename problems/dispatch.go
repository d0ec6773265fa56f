package problems

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/internal/watch"
	"github.com/sweep/sweep/problems/internal/journal"
)

// DispatchOptions say how a Dispatcher makes its calls. They change no value.
type DispatchOptions struct {
	// Workers is the number of processes of a simulator, or of goroutines for a
	// function, that share a request. The default is 1.
	Workers int
	// Journal names a file that keeps every evaluation. Those that it has already
	// are not made again.
	Journal string
	// Version identifies, in the journal, the code that gives the values. The
	// default is the problem's Key.
	Version string
	// Folder, if set, holds the other files that the values may depend on.
	Folder *watch.Folder
	// Keep replays a journal although code or files have changed. Redo sets it aside.
	Keep, Redo bool
	// Budget, if not 0, is all the calls that the run may make. A small one gets shorter checks.
	Budget int64
}

// Calls tell of a Dispatcher's work. A call gives f at one point for one seed.
type Calls struct {
	Total    int64         // that have been answered
	Replayed int64         // of those, from the journal
	Each     time.Duration // what one has lately taken; 0 until that is known
	// Held counts those that the journal had at first, and Damaged its lines that
	// could not be read.
	Held, Damaged int64
}

// A Dispatcher serves one run on a problem whose evaluations are slow. It spreads
// each request over several workers, keeps a journal, and counts the calls. It
// lies under all other layers, so it serves the checks, any method, and scoring.
type Dispatcher struct {
	problem *Problem
	ctx     context.Context
	cancel  context.CancelFunc
	journal *journal.Journal // nil without one
	failure error            // after which it answers nothing

	watch   *watch.Watch // may be nil
	checked time.Time
	unsaved bool // the journal lacks what the watch has seen

	workers   int // the most that it may have
	opened    int
	idle      []*worker
	pace      pace
	questions int // that have checked a simulator

	budget int64
	// These are nil unless a user's code gives the values.
	memory   *memory
	failures *failures

	mu    sync.Mutex
	calls Calls
}

type worker struct {
	evaluator
	warm bool // it has answered before, so its time holds no start-up
}

// Dispatch returns a Dispatcher for p, which need not be loaded. Its processes
// end with ctx, or on Close.
func (p *Problem) Dispatch(ctx context.Context, o DispatchOptions) (*Dispatcher, error) {
	switch {
	case p.Traits().Data:
		return nil, usage.Errorf("%s is a data set, and a journal is for simulators and functions; a run on it gives the same x every time", p.Name)
	case p.Traits().Suite:
		return nil, usage.Errorf("%s is of a suite, and a journal is for simulators and functions", p.Name)
	case o.Workers < 0:
		return nil, usage.Errorf("the number of workers must be positive")
	}
	d := newDispatcher(ctx, p, max(o.Workers, 1))
	if d.budget = o.Budget; p.Traits().UsersCode {
		d.memory, d.failures = newMemory(o.Budget, p.limits != nil), newFailures()
	}
	d.pace.sparing = p.Traits().Child && d.budgetBelow(sparingBudget)
	if o.Journal != "" {
		if err := d.openJournal(o); err != nil {
			d.watch = nil
			return nil, errors.Join(err, d.Close())
		}
	}
	if d.watch == nil && o.Folder != nil && (d.journal != nil || d.workers > 1) {
		d.watch = watch.Start(*o.Folder)
	}
	if d.watch != nil {
		d.watch.Trusting, d.watch.SideBySide = o.Keep, d.workers > 1
		if d.journal != nil {
			d.journal.SetFolder(&d.watch.Record)
		}
	}
	return d, nil
}

func newDispatcher(ctx context.Context, p *Problem, workers int) *Dispatcher {
	d := &Dispatcher{problem: p, workers: workers}
	d.ctx, d.cancel = context.WithCancel(ctx)
	return d
}

// Below smallBudget every call counts.
const smallBudget = 1000

// Below sparingBudget, sending a quick simulator its calls one by one costs under a second.
const sparingBudget = 10_000

func (d *Dispatcher) budgetBelow(calls int64) bool { return d.budget > 0 && d.budget < calls }

// Open finds the problem's start and minimum and checks a simulator, as Load
// does, but scores nothing. Call it once. The Instance needs no Close.
func (d *Dispatcher) Open() (*Instance, error) {
	p := d.problem
	if !p.loaded {
		p.dispatcher = d
		err := p.findStart(d.ctx, nil)
		p.dispatcher = nil
		if err != nil {
			return nil, err
		}
	}
	in := p.instance(&dispatched{Dispatcher: d})
	in.Project(in.X0)
	return in, nil
}

// Calls returns the work so far. Any goroutine may call it.
func (d *Dispatcher) Calls() Calls {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.calls
}

func (d *Dispatcher) count(made, replayed int) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.calls.Total += int64(made + replayed)
	d.calls.Replayed += int64(replayed)
	d.calls.Each = d.pace.each()
}

// Close ends the processes, and closes the journal.
func (d *Dispatcher) Close() error {
	defer d.cancel()
	var closing sync.WaitGroup
	for _, w := range d.idle {
		closing.Go(func() { _ = w.close() }) // how a child ends after its last answer changes no result
	}
	closing.Wait()
	if d.ctx.Err() != nil && d.failures != nil { // the signal that ends the run may have caused the last ones
		d.failures.unsaved = nil
	}
	err := errors.Join(d.keepFailures(), d.checkFiles(true))
	if d.journal == nil {
		return err
	}
	return errors.Join(err, d.journal.Close())
}

// A task is one request to one worker.
type task struct {
	calls int
	// ask runs beside other tasks, and finish then alone.
	ask    func(evaluator) error
	finish func() error
	// crashed, if set, takes the place of finish where the simulator crashed or hung.
	crashed func(cause error) error

	worker *worker
	took   time.Duration
	err    error
}

func (t *task) perform(done chan<- *task) {
	start := time.Now()
	defer func() {
		if cause := recover(); cause != nil { // in a user's Go function
			t.err = fmt.Errorf("panic: %v", cause)
		}
		t.took = time.Since(start)
		done <- t
	}()
	t.err = t.ask(t.worker.evaluator)
}

// run gives tasks to free workers, until next returns nil or a task fails.
func (d *Dispatcher) run(next func() *task) error {
	done := make(chan *task)
	var putBack []*task
	for {
		d.failure = cmp.Or(d.failure, d.ctx.Err())
		var t *task
		if d.failure == nil && d.hasRoom() {
			if len(putBack) > 0 {
				t, putBack = putBack[0], putBack[1:]
			} else {
				t = next()
			}
		}
		if t != nil {
			t.worker = d.freeWorker()
			go t.perform(done)
			continue
		}
		if !d.busy() {
			return d.failure
		}
		t = <-done
		if errors.Is(t.err, child.ErrResources) && d.opened > 1 { // the other workers must do
			d.opened--
			d.workers = d.opened
			putBack = append(putBack, t)
			continue
		}
		d.receive(t)
	}
}

// busy reports whether any worker has a task.
func (d *Dispatcher) busy() bool { return len(d.idle) < d.opened }

// hasRoom reports whether a further task may start.
func (d *Dispatcher) hasRoom() bool {
	if d.failures.inDoubt() {
		return !d.busy()
	}
	return len(d.idle) > 0 || d.opened < d.workers
}

func (d *Dispatcher) freeWorker() *worker {
	if len(d.idle) == 0 {
		d.opened++
		return &worker{evaluator: d.problem.family.open(d.ctx, d.problem)}
	}
	w := d.idle[len(d.idle)-1]
	d.idle = d.idle[:len(d.idle)-1]
	return w
}

// receive takes the result of a task, and frees its worker.
func (d *Dispatcher) receive(t *task) {
	d.idle = append(d.idle, t.worker)
	if t.crashed != nil && isCrash(t.err) {
		t.worker.warm = false
		t.err = t.crashed(t.err)
	} else if t.err == nil {
		d.pace.add(t.calls, t.took, t.worker.warm)
		t.worker.warm = true
		d.count(t.calls, 0)
		t.err = cmp.Or(t.finish(), d.succeeded(), d.checkFiles(false))
	}
	d.failure = cmp.Or(d.failure, t.err)
	if d.failure != nil && d.journal == nil { // only a journal could keep what the others are working on
		d.cancel()
	}
}
