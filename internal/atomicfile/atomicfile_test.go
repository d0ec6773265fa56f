package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

func names(dir string) (list []string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		list = append(list, entry.Name())
	}
	return list
}

func TestUnfinishedWriteLeavesTheOldFileAlone(t *testing.T) {
	dir := t.TempDir()
	path, failure := filepath.Join(dir, "report.md"), errors.New("failed")
	if err := WriteBytes(path, []byte("old")); err != nil {
		t.Fatal(err)
	}
	err := Write(path, func(w io.Writer) error {
		_, err := w.Write(make([]byte, 1<<20))
		if now := names(dir); len(now) != 2 || !temporaryPattern.MatchString(now[0]) {
			t.Errorf("a kill at this moment would leave %q, which no later write removes", now)
		}
		return errors.Join(failure, err)
	})
	if text, _ := os.ReadFile(path); !errors.Is(err, failure) || string(text) != "old" || len(names(dir)) != 1 {
		t.Errorf("the error is %v, the file holds %.20q, and the folder %q", err, text, names(dir))
	}
}

func TestOldLeftoversAreRemoved(t *testing.T) {
	dir := t.TempDir()
	const leftover, inUse, users = ".sweep-0123456789abcdef.tmp", ".sweep-fedcba9876543210.tmp", ".sweep-notes.tmp"
	for name, age := range map[string]time.Duration{leftover: 2 * time.Hour, inUse: time.Minute, users: 2 * time.Hour} {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.WriteFile(path, nil, 0o666), os.Chtimes(path, time.Time{}, time.Now().Add(-age))); err != nil {
			t.Fatal(err)
		}
	}
	err := WriteBytes(filepath.Join(dir, "report.md"), nil)
	if want := []string{inUse, users, "report.md"}; err != nil || !slices.Equal(names(dir), want) {
		t.Errorf("the error is %v, and the folder holds %q; want %q", err, names(dir), want)
	}
}
