package child

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
)

const (
	// Between two messages a child may print maxChatter bytes, and chatterRate
	// more for each second, which lets a progress bar run for days.
	maxChatter  = 64 << 20
	chatterRate = 16 << 10

	// grace is how long a child has to exit by itself.
	grace = 500 * time.Millisecond
	// signalLag is how long after a child we may get a signal sent to the whole job.
	signalLag = 3 * time.Second
)

// ErrExited is wrapped by the error of a child that exited with status 0.
var ErrExited = errors.New("exited")

// An Error is the failure of a child.
type Error struct{ error }

func (e Error) Unwrap() error { return e.error }

// A Process is a running child. One goroutine may use it, and must call Close.
// After any error the child is dead.
type Process struct {
	command Command
	cmd     *exec.Cmd
	guard   *guard
	in      *inlet // nil for a program
	out     outlet
	scanner *scanner
	stderr  tail

	timer *time.Timer   // nil without a timeout
	left  time.Duration // of the timeout, when it was last set going or paused
	since time.Time     // when it was set going

	started time.Time
	heard   atomic.Int64 // when the last message came, since started
	chatter atomic.Int64 // bytes since then

	cause  atomic.Pointer[error] // why we killed it
	done   chan struct{}         // closed when it is dead and stderr is read
	ctx    context.Context
	unhook func() bool
	closed sync.Once
}

// Start starts a child that answers messages. Its timeout runs from each Send to
// the next Pause. It is killed when ctx ends.
func Start(ctx context.Context, c Command) (*Process, error) { return start(ctx, c, true) }

// Run starts a child that has no input. Its timeout runs from now.
func Run(ctx context.Context, c Command) (*Process, error) { return start(ctx, c, false) }

func start(ctx context.Context, c Command, talks bool) (*Process, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	p := &Process{command: c, cmd: exec.Command(c.Args[0], c.Args[1:]...), ctx: ctx,
		stderr: tail{size: 4096}, started: time.Now(), done: make(chan struct{})}
	p.cmd.Dir = c.Dir
	p.cmd.Env = append(p.cmd.Environ(), defaults(talks)...)
	stderr, err := p.spawn(talks)
	if err != nil {
		return nil, Error{fmt.Errorf("cannot start `%s`: %w", c, err)}
	}
	p.scanner = newScanner(counted{p, p.out})
	p.unhook = context.AfterFunc(ctx, p.Interrupt)
	if c.Timeout > 0 {
		what := "ran for longer than"
		if talks {
			what = "gave no answer within"
		}
		p.timer = time.AfterFunc(c.Timeout, func() { p.kill(fmt.Errorf("%s its timeout of %v", what, c.Timeout)) })
	}
	go p.wait(stderr)
	return p, nil
}

// spawn starts the guard and the child, and returns the child's stderr.
func (p *Process) spawn(talks bool) (stderr outlet, err error) {
	var ours, theirs [3]*os.File
	defer func() {
		for i := range theirs { // a nil file ignores Close
			if _ = theirs[i].Close(); err != nil {
				_ = ours[i].Close()
			}
		}
	}()
	for i := 1; i < 3; i++ {
		if ours[i], theirs[i], err = os.Pipe(); err != nil {
			return stderr, err
		}
	}
	if talks {
		if theirs[0], ours[0], err = os.Pipe(); err != nil {
			return stderr, err
		}
		p.cmd.Stdin = theirs[0]
	}
	if p.guard, err = startGuard(); err != nil {
		return stderr, err
	}
	p.cmd.Stdout, p.cmd.Stderr, p.cmd.SysProcAttr = theirs[1], theirs[2], p.guard.group()
	if err = p.cmd.Start(); err != nil {
		p.guard.dismiss()
		return stderr, err
	}
	p.guard.watch(p.cmd.Process.Pid)
	if p.out.file = ours[1]; talks {
		p.in = newInlet(ours[0])
	}
	return outlet{ours[2]}, nil
}

// wait reads stderr until the child exits, and then kills what it left behind.
func (p *Process) wait(stderr outlet) {
	var reading sync.WaitGroup
	reading.Go(func() {
		for buffer := make([]byte, 32<<10); ; {
			n, err := counted{p, stderr}.Read(buffer)
			if p.stderr.add(buffer[:n]); err != nil {
				return
			}
		}
	})
	_ = p.cmd.Wait() // ProcessState tells
	if p.timer != nil {
		p.timer.Stop()
	}
	killGroup(p.cmd.Process.Pid) // it may have made a group of its own
	p.guard.dismiss()
	p.out.finish()
	stderr.finish()
	reading.Wait()
	_ = stderr.file.Close()
	close(p.done)
}

// counted holds a child's output to maxChatter.
type counted struct {
	p *Process
	outlet
}

func (c counted) Read(b []byte) (int, error) {
	n, err := c.outlet.Read(b)
	if over := c.p.chatter.Add(int64(n)) - maxChatter; over > 0 {
		if silent := time.Since(c.p.started) - time.Duration(c.p.heard.Load()); float64(over) > chatterRate*silent.Seconds() {
			err = fmt.Errorf("printed more than %d MB without a message, the limit", maxChatter>>20)
			c.p.kill(err)
		}
	}
	return n, err
}

// kill ends the child and its descendants. The first cause is the one reported.
func (p *Process) kill(cause error) {
	if p.cause.CompareAndSwap(nil, &cause) {
		p.guard.trigger()
		time.AfterFunc(grace, func() { _ = p.cmd.Process.Kill() }) // in case the guard is gone
	}
}

// Interrupt kills the child. Any goroutine may call it.
func (p *Process) Interrupt() { p.kill(errors.New("was stopped")) }

// Send writes a line, and starts the timeout. Receive reports any failure.
func (p *Process) Send(line []byte) {
	p.left = p.command.Timeout
	p.Resume()
	if !p.in.write(line) {
		p.kill(errors.New("does not read what it is sent"))
	}
}

// Pause stops the timeout while the caller does work of its own.
func (p *Process) Pause() {
	if p.timer != nil && p.timer.Stop() {
		p.left -= time.Since(p.since)
	}
}

// Resume lets what was left of the timeout run.
func (p *Process) Resume() {
	if p.timer != nil {
		p.since = time.Now()
		p.timer.Reset(p.left)
	}
}

// Receive returns the next JSON object on stdout that wanted accepts, and skips
// all else. The message is valid until the next call.
func (p *Process) Receive(wanted func(*Message) bool) (*Message, error) {
	m, err := p.scanner.next(wanted)
	switch {
	case err == nil && p.cause.Load() == nil:
		p.chatter.Store(0)
		p.heard.Store(int64(time.Since(p.started)))
		return m, nil
	case !errors.Is(err, io.EOF):
		return nil, p.Fail(err)
	case p.in == nil:
		<-p.done
	case !p.exitsWithin(10 * grace): // an interpreter can be slow to shut down
		return nil, p.Fail(errors.New("closed its stdout"))
	}
	switch state := p.cmd.ProcessState; {
	case state.Success() && p.in == nil:
		err = ErrExited
	case state.Success():
		err = fmt.Errorf("%w without an answer", ErrExited)
	case state.Exited():
		err = fmt.Errorf("exited with status %d", state.ExitCode())
	default:
		err = fmt.Errorf("died of %v", state)
	}
	if cause := p.cause.Load(); cause != nil {
		err = *cause
	}
	return nil, p.Explain(err)
}

func (p *Process) exitsWithin(d time.Duration) bool {
	select {
	case <-p.done:
		return true
	case <-time.After(d):
		return false
	}
}

// Fail kills the child for a fault, and explains it.
func (p *Process) Fail(fault error) error {
	p.kill(fault)
	return p.Explain(*p.cause.Load())
}

// Explain waits for the child's end, and returns an error with the command, the
// fault and the end of the child's output.
func (p *Process) Explain(fault error) error {
	<-p.done
	if toldToStop(p.cmd.ProcessState) { // so no fault, and no next run, if our turn follows
		select {
		case <-p.ctx.Done():
		case <-time.After(signalLag):
		}
	}
	if err := p.ctx.Err(); err != nil {
		return err
	}
	output := ""
	if text := p.scanner.skipped.String(); text != "" {
		output += "\nthe end of its stdout:\n" + text
	}
	if text := p.stderr.String(); text != "" {
		output += "\nthe end of its stderr:\n" + text
	}
	return Error{fmt.Errorf("`%s` %w%s", p.command, fault, output)}
}

// toldToStop reports whether a child ended by a signal that stops sweep too.
func toldToStop(state *os.ProcessState) bool {
	signal := syscall.Signal(state.ExitCode() - 128) // as a shell passes it on
	if status, ok := state.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		signal = status.Signal()
	}
	return signal == syscall.SIGTERM || signal == syscall.SIGINT || signal == syscall.SIGHUP
}

// Close closes the child's input, and kills it unless it then exits.
func (p *Process) Close() {
	p.closed.Do(func() {
		if p.in != nil {
			p.in.close()
		}
		if !p.exitsWithin(grace) {
			p.Interrupt()
			<-p.done
		}
		p.unhook()
		p.Pause()
		_ = p.out.file.Close()
	})
}
