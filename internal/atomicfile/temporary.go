package atomicfile

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"sync"
	"time"
)

var (
	creating  sync.RWMutex
	temporary sync.Map // the names of the folders in use
	tidied    sync.Map // the folders in which this process has looked for leftovers
)

var temporaryPattern = regexp.MustCompile(`^\.sweep-[0-9a-f]{16}\.tmp$`)

// leftoverAge is how long a temporary folder must have gone unchanged to count as
// the leftover of a killed process. That process may have been on another host.
const leftoverAge = time.Hour

// temporaryName returns a new name in dir. The first time, it removes the leftovers there.
func temporaryName(dir string) string {
	if _, done := tidied.LoadOrStore(dir, nil); !done {
		removeLeftovers(dir)
	}
	return filepath.Join(dir, fmt.Sprintf(".sweep-%016x.tmp", rand.Uint64()))
}

func removeLeftovers(dir string) {
	entries, _ := os.ReadDir(dir) // the write that follows reports a bad folder
	for _, entry := range entries {
		if !temporaryPattern.MatchString(entry.Name()) {
			continue
		}
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > leftoverAge {
			_ = os.RemoveAll(filepath.Join(dir, entry.Name()))
		}
	}
}

// create makes a temporary folder, which Abandon then knows.
func create(dir string) error {
	creating.RLock()
	defer creating.RUnlock()
	temporary.Store(dir, nil)
	return os.Mkdir(dir, 0o700)
}

func remove(name string) {
	_ = os.RemoveAll(name)
	temporary.Delete(name)
}

// Abandon removes the files being written, and blocks later writes for ever. It
// is for a process that is about to exit.
func Abandon() {
	creating.Lock()
	for name := range temporary.Range {
		remove(name.(string))
	}
}

// WithFolder calls use with a private temporary folder, and then removes the folder.
func WithFolder(use func(dir string) error) error {
	return withFolder(temporaryName(os.TempDir()), use)
}

func withFolder(dir string, use func(dir string) error) error {
	defer remove(dir)
	if err := create(dir); err != nil {
		return err
	}
	return use(dir)
}
