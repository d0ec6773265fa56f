package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/sweep/sweep/internal/atomicfile"
)

// patience is how long a command gets to stop by itself. It may be deep in a data
// file, or blocked on a pipe.
const patience = 700 * time.Millisecond

// signals turns SIGINT, SIGTERM and SIGHUP into the end of a context.
type signals struct {
	incoming chan os.Signal
	finished chan struct{}
	code     atomic.Int32
	// storing says that finished runs may be on their way to the disk. Only a
	// second signal ends the process then.
	storing atomic.Bool

	mu   sync.Mutex
	open io.Closer // to close before a forced exit
}

func watchSignals(stderr io.Writer) (context.Context, *signals) {
	ctx, cancel := context.WithCancel(context.Background())
	s := &signals{incoming: make(chan os.Signal, 2), finished: make(chan struct{})}
	signal.Notify(s.incoming, syscall.SIGINT, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as under nohup
		signal.Notify(s.incoming, syscall.SIGHUP)
	}
	go func() {
		defer cancel()
		select {
		case <-s.finished:
			return
		case got := <-s.incoming:
			s.code.Store(128 + int32(got.(syscall.Signal)))
			cancel()
		}
		select {
		case <-s.finished:
			return
		case <-time.After(patience):
		}
		if s.storing.Load() {
			_, _ = fmt.Fprintln(stderr, "sweep: storing the finished runs; press Ctrl-C again to give them up")
			for len(s.incoming) > 0 { // a signal often comes twice: from the terminal, and from a wrapper
				<-s.incoming
			}
			select {
			case <-s.finished:
				return
			case <-s.incoming:
			}
		} else if s.mu.Lock(); s.open != nil {
			_ = s.open.Close()
		}
		atomicfile.Abandon()
		os.Exit(int(s.code.Load()))
	}()
	return ctx, s
}

// guard has a forced exit close a resource first. It returns what closes it
// otherwise.
func (s *signals) guard(resource io.Closer) io.Closer {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.open = resource
	return s
}

// Close closes the guarded resource.
func (s *signals) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	resource := s.open
	s.open = nil
	return resource.Close()
}

// stop returns the exit status of the signal that came, or 0.
func (s *signals) stop() int {
	signal.Stop(s.incoming)
	close(s.finished)
	return int(s.code.Load())
}
