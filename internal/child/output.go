package child

import (
	"fmt"
	"io"
	"sync"
	"time"
)

const (
	// Between two messages a child may print maxChatter bytes, and chatterRate
	// more for each second, which lets a progress bar run for days.
	maxChatter  = 64 << 20
	chatterRate = 16 << 10

	// outputGrace is how long the output of a child that has exited may take to
	// end. Its last lines can still be on their way through a process such as tee.
	outputGrace = 3 * time.Second
)

// A stream reads a child's stdout or stderr. It copies the text to the command's
// log, and holds the child to maxChatter.
type stream struct {
	outlet
	p       *Process
	ended   chan struct{} // closed when all of it is read
	markEnd func()
}

func newStream(p *Process, o outlet) *stream {
	s := &stream{outlet: o, p: p, ended: make(chan struct{})}
	s.markEnd = sync.OnceFunc(func() { close(s.ended) })
	return s
}

func (s *stream) Read(b []byte) (int, error) {
	p := s.p
	n, err := s.outlet.Read(b)
	p.log.write(b[:n])
	if over := p.chatter.Add(int64(n)) - maxChatter; over > 0 && float64(over) > chatterRate*p.silence().Seconds() {
		err = fmt.Errorf("printed more than %d MB without a message, the limit", maxChatter>>20)
		p.kill(err)
	}
	if err != nil {
		s.markEnd()
	}
	return n, err
}

// discard reads the rest of the stream.
func (s *stream) discard() { _, _ = io.Copy(io.Discard, s) }

// silence returns the time since the last message, or else since the start.
func (p *Process) silence() time.Duration {
	return time.Since(p.started) - time.Duration(p.heard.Load())
}

// awaitOutput waits, after the child's exit, for the processes that pass on its
// output. One that merely holds the pipes open costs the whole grace.
func (p *Process) awaitOutput(stderr *stream) {
	if !p.cmd.ProcessState.Success() { // only the explanation is at stake
		happensWithin(stderr.ended, grace, p.killed)
		return
	}
	if happensWithin(p.out.ended, outputGrace, p.killed) {
		if p.log != nil {
			happensWithin(stderr.ended, grace, p.killed)
		}
	} else if p.silence() < outputGrace/2 {
		p.kill(fmt.Errorf("exited, and %v later a process that it started was still printing results; make it wait for that process", outputGrace))
	}
}
