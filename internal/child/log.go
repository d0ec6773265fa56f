package child

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
)

// ErrLog is wrapped by the error of a log that cannot be written. That is no
// fault of the child.
var ErrLog = errors.New("cannot keep the output of a run")

// A logFile takes a child's stdout and stderr as they come. A nil one takes nothing.
type logFile struct {
	mu   sync.Mutex
	file *os.File
	err  error // the first
}

// createLog returns nil for an empty path.
func createLog(path string) (*logFile, error) {
	if path == "" {
		return nil, nil
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrLog, err)
	}
	file, err := os.Create(path)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrLog, err)
	}
	return &logFile{file: file}, nil
}

func (l *logFile) write(b []byte) {
	if l == nil || len(b) == 0 {
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.err == nil {
		_, l.err = l.file.Write(b)
	}
}

func (l *logFile) close() {
	if l != nil {
		l.err = errors.Join(l.err, l.file.Close())
	}
}

// LogError tells, after Close, whether the command's Log is incomplete.
func (p *Process) LogError() error {
	if p.log == nil || p.log.err == nil {
		return nil
	}
	return fmt.Errorf("%w: %w", ErrLog, p.log.err)
}
