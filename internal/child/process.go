package child

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
)

const (
	// grace is how long a child has to exit by itself.
	grace = 500 * time.Millisecond
	// signalLag is how long after a child we may get a signal sent to the whole job.
	signalLag = 3 * time.Second
)

// ErrExited is wrapped by the error of a child that exited with status 0.
var ErrExited = errors.New("exited")

// ErrTimeout is wrapped by the error of a child that took too long.
var ErrTimeout = errors.New("timeout")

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
	out     *stream
	scanner *scanner
	stderr  tail
	log     *logFile

	timeout *countdown // nil without one

	started time.Time
	heard   atomic.Int64 // when the last message came, since started
	chatter atomic.Int64 // bytes since then

	cause  atomic.Pointer[error] // why we killed it
	killed chan struct{}         // closed when there is a cause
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
		stderr: tail{size: 4096}, started: time.Now(), killed: make(chan struct{}), done: make(chan struct{})}
	p.cmd.Dir = c.Dir
	p.cmd.Env = slices.Concat(p.cmd.Environ(), defaults(c.Env), c.Env)
	var stderr outlet
	err := admit(func() (err error) {
		stderr, err = p.spawn(talks)
		return err
	})
	if err != nil {
		return nil, Error{fmt.Errorf("cannot start `%s`: %w", c, err)}
	}
	p.scanner = newScanner(p.out)
	p.stderr.echo, p.scanner.skipped.echo = newEcho(ctx), newEcho(ctx)
	p.unhook = context.AfterFunc(ctx, p.Interrupt)
	if c.Timeout > 0 {
		what := "ran for longer than"
		if talks {
			what = "gave no answer within"
		}
		p.timeout = startCountdown(c.Timeout, func() { p.kill(fmt.Errorf("%s its %w of %v", what, ErrTimeout, c.Timeout)) })
	}
	go p.wait(newStream(p, stderr))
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
		if err != nil {
			p.log.close()
		}
	}()
	if p.log, err = createLog(p.command.Log); err != nil {
		return stderr, err
	}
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
	if p.command.Function() != "" {
		err = p.startFunction(theirs)
	} else {
		err = p.cmd.Start()
	}
	if err != nil {
		p.guard.dismiss()
		return stderr, err
	}
	p.guard.watch(p.cmd.Process.Pid)
	p.out = newStream(p, outlet{ours[1]})
	if talks {
		p.in = newInlet(ours[0])
	}
	return outlet{ours[2]}, nil
}

// wait reads stderr until the child has exited and its output has ended, and then
// kills what it left behind.
func (p *Process) wait(stderr *stream) {
	var reading sync.WaitGroup
	reading.Go(func() {
		for buffer := make([]byte, 32<<10); ; {
			n, err := stderr.Read(buffer)
			if p.stderr.add(buffer[:n]); err != nil {
				return
			}
		}
	})
	_ = p.cmd.Wait() // ProcessState tells
	p.timeout.pause()
	p.guard.forget()
	p.awaitOutput(stderr)
	killGroup(p.cmd.Process.Pid) // it may have made a group of its own
	p.guard.dismiss()
	p.out.finish()
	stderr.finish()
	reading.Wait()
	_ = stderr.file.Close()
	close(p.done)
}

// kill ends the child and its descendants. The first cause is the one reported.
func (p *Process) kill(cause error) {
	if p.cause.CompareAndSwap(nil, &cause) {
		close(p.killed)
		p.guard.trigger()
		time.AfterFunc(grace, func() { _ = p.cmd.Process.Kill() }) // in case the guard is gone
	}
}

// Interrupt kills the child. Any goroutine may call it.
func (p *Process) Interrupt() { p.kill(errors.New("was stopped")) }

// Send writes a line, and starts the timeout. Receive reports any failure.
func (p *Process) Send(line []byte) {
	p.timeout.restart()
	p.Reply(line)
}

// Reply writes a line, and leaves the timeout as it is.
func (p *Process) Reply(line []byte) {
	if !p.in.write(line) {
		p.kill(errors.New("does not read what it is sent"))
	}
}

// Extend adds to the running timeout so many times its own length.
func (p *Process) Extend(times int) {
	p.timeout.locked(func() { p.timeout.left += time.Duration(times) * p.timeout.length })
}

// Pause stops the timeout while the caller does work of its own.
func (p *Process) Pause() { p.timeout.pause() }

// Resume lets what was left of the timeout run.
func (p *Process) Resume() { p.timeout.resume() }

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
	case !happensWithin(p.done, 10*grace, nil): // an interpreter can be slow to shut down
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
		var reading sync.WaitGroup
		reading.Go(p.out.discard) // so that its end is seen
		if !happensWithin(p.done, grace, nil) {
			p.Interrupt()
			<-p.done
		}
		p.unhook()
		p.Pause()
		reading.Wait()
		_ = p.out.file.Close()
		p.log.close()
		p.stderr.echo.flush()
		p.scanner.skipped.echo.flush()
		release()
	})
}
