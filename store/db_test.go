package store

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/sweep/sweep/internal/usage"
)

func TestReaderChangesNothing(t *testing.T) {
	path := freshPath(t)
	if _, err := Open(path); !errors.Is(err, fs.ErrNotExist) || !usage.Is(err) {
		t.Errorf("with no file: %v", err)
	}
	noError(t, opened(t, Create, path).Close())
	before, err := os.ReadFile(path)
	noError(t, err)
	if err := opened(t, Open, path).Put([]Run{{Status: OK}}); err == nil {
		t.Error("a reader stored a run")
	}
	after, _ := os.ReadFile(path)
	if files, _ := os.ReadDir(filepath.Dir(path)); len(files) != 1 || !bytes.Equal(before, after) {
		t.Errorf("a reader changed the file, or left others: %v", files)
	}
}

func TestOneWriterUnderAnyName(t *testing.T) {
	path, link := freshPath(t), freshPath(t)
	first := opened(t, Create, path)
	noError(t, os.Symlink(path, link))
	for _, name := range []string{path, link} {
		if _, err := Create(name); !errors.Is(err, ErrHeld) || !strings.Contains(err.Error(), fmt.Sprint("process ", os.Getpid())) {
			t.Errorf("a second writer got %v", err)
		}
	}
	noError(t, first.Close())
	opened(t, Create, link)
}

func TestWriterOnAnotherHostCountsUntilItsLockIsStale(t *testing.T) {
	path := freshPath(t)
	noError(t, opened(t, Create, path).Close())
	noError(t, os.WriteFile(path+".lock", []byte(`{"host": "another-node", "pid": 7}`), 0o666))
	for _, open := range []func(string) (*DB, error){Create, Open} {
		if _, err := open(path); !errors.Is(err, ErrHeld) || !strings.Contains(err.Error(), "process 7 on another-node") {
			t.Errorf("got %v", err)
		}
	}
	noError(t, os.Chtimes(path+".lock", time.Time{}, time.Now().Add(-staleAge)))
	opened(t, Open, path)
	opened(t, Create, path)
}

func TestWriterNoticesAReplacedFile(t *testing.T) {
	path := freshPath(t)
	db := opened(t, Create, path)
	noError(t, os.Rename(path, path+".old"))
	noError(t, os.WriteFile(path, []byte("notes"), 0o666))
	if err := db.Put([]Run{{Status: OK}}); err == nil || !strings.Contains(err.Error(), "replaced while in use") {
		t.Errorf("got %v", err)
	}
}
