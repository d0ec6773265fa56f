// Package atomicfile writes a file whole or not at all.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// Write calls fill with a temporary file beside path and, if all goes well,
// renames it to path. On an error path is as it was and nothing is left behind.
//
// Where the disk allows it, the temporary file has no name until it is whole, so
// that not even kill -9 leaves a part of it.
func Write(path string, fill func(io.Writer) error) error {
	temp := temporaryName(filepath.Dir(path))
	defer remove(temp)
	f, unnamed := createUnnamed(temp)
	if !unnamed {
		err := create(temp, func() (err error) {
			f, err = os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
			return err
		})
		if err != nil {
			return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
		}
	}
	w := bufio.NewWriterSize(f, 1<<16)
	err := fill(w)
	if err == nil {
		err = w.Flush()
	}
	if err == nil {
		err = f.Sync()
	}
	if err == nil && unnamed {
		err = create(temp, func() error { return giveName(f) })
	}
	if closeErr := f.Close(); err == nil {
		err = closeErr
	}
	if err == nil {
		err = os.Rename(temp, path)
	}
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
