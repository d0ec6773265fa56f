package child

import (
	"bytes"
	"errors"
	"io"
	"os"
	"sync/atomic"
	"syscall"
	"time"
)

// now calls syscall.Read or syscall.Write once, without waiting. It returns 0
// for any error.
func now(f *os.File, call func(int, []byte) (int, error), b []byte) (n int) {
	if raw, err := f.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { n, _ = call(int(fd), b) })
	}
	return max(n, 0)
}

// An outlet is our end of a child's stdout or stderr.
type outlet struct{ file *os.File }

// finish makes Read give what is in the pipe and then io.EOF, even if a daemon
// holds the other end.
func (o outlet) finish() { _ = o.file.SetReadDeadline(time.Unix(1, 0)) }

func (o outlet) Read(b []byte) (int, error) {
	n, err := o.file.Read(b)
	if !errors.Is(err, os.ErrDeadlineExceeded) {
		return n, err
	}
	if n = now(o.file, syscall.Read, b); n == 0 {
		return 0, io.EOF
	}
	return n, nil
}

// An inlet is our end of a child's stdin. It never blocks, since the child may
// itself be blocked on printing. A write that fails is dropped: the child's exit
// tells more.
type inlet struct {
	file    *os.File
	queue   chan []byte
	pending atomic.Int32
}

func newInlet(file *os.File) *inlet {
	in := &inlet{file: file, queue: make(chan []byte, 2)}
	go func() {
		for rest := range in.queue {
			_, _ = file.Write(rest)
			in.pending.Add(-1)
		}
	}()
	return in
}

// write reports false if the child has left several earlier lines unread.
func (in *inlet) write(line []byte) bool {
	if in.pending.Load() == 0 {
		if line = line[now(in.file, syscall.Write, line):]; len(line) == 0 {
			return true
		}
	}
	in.pending.Add(1)
	select {
	case in.queue <- bytes.Clone(line):
		return true
	default:
		return false
	}
}

func (in *inlet) close() {
	close(in.queue)
	_ = in.file.Close()
}
