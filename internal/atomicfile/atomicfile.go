// Package atomicfile writes a file whole or not at all.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/google/renameio/v2"
)

// Write calls fill with a temporary file beside path and, if all goes well,
// renames it to path. On an error path is as it was and nothing is left behind.
func Write(path string, fill func(io.Writer) error) error {
	// The file gets a folder of its own, whose name marks what a kill leaves as ours.
	dir := temporaryName(filepath.Dir(path))
	err := withFolder(dir, func(string) error { return replace(path, dir, fill) })
	if failure, ok := errors.AsType[*fs.PathError](err); ok && strings.HasPrefix(failure.Path, dir) {
		return fmt.Errorf("cannot write %s: %w", path, failure.Err)
	}
	return err
}

func replace(path, dir string, fill func(io.Writer) error) error {
	pending, err := renameio.NewPendingFile(path, renameio.WithTempDir(dir), renameio.WithPermissions(0o666))
	if err != nil {
		return err
	}
	defer func() { _ = pending.Cleanup() }()
	w := bufio.NewWriterSize(pending, 1<<16)
	if err := fill(w); err != nil {
		return err
	}
	if err := w.Flush(); err != nil {
		return err
	}
	return pending.CloseAtomicallyReplace()
}

// WriteBytes is Write for contents that are at hand.
func WriteBytes(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}
