// Package atomicfile writes a file whole or not at all.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
)

var (
	creating  sync.RWMutex
	temporary sync.Map // the names of the files being written
)

func create(temp string) (*os.File, error) {
	creating.RLock()
	defer creating.RUnlock()
	temporary.Store(temp, nil)
	return os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// Abandon removes the files being written, and blocks later writes for ever. It
// is for a process that is about to exit.
func Abandon() {
	creating.Lock()
	for temp := range temporary.Range {
		_ = os.Remove(temp.(string))
	}
}

// Write calls fill with a temporary file beside path and, if all goes well,
// renames it to path. On an error path is as it was and nothing is left behind.
func Write(path string, fill func(io.Writer) error) error {
	temp := filepath.Join(filepath.Dir(path), fmt.Sprintf(".sweep-%016x.tmp", rand.Uint64()))
	defer temporary.Delete(temp)
	f, err := create(temp)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	w := bufio.NewWriterSize(f, 1<<16)
	if err = fill(w); err == nil {
		err = w.Flush()
	}
	if err == nil {
		err = f.Sync()
	}
	if closeErr := f.Close(); err == nil {
		err = closeErr
	}
	if err == nil {
		err = os.Rename(temp, path)
	}
	if err == nil {
		return nil
	}
	_ = os.Remove(temp)
	if pathErr := new(os.PathError); errors.As(err, &pathErr) && pathErr.Path == temp {
		return fmt.Errorf("cannot write %s: %w", path, pathErr.Err)
	}
	return err
}

// WriteBytes is Write for contents that are at hand.
func WriteBytes(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}
