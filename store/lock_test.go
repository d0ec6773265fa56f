package store

import (
	"database/sql"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func wantHeld(t *testing.T, path string) {
	t.Helper()
	if db, err := Create(path); err == nil {
		t.Errorf("a second writer got into %s", path)
		noError(t, db.Close())
	} else if !errors.Is(err, ErrHeld) {
		t.Errorf("a second writer got %v", err)
	}
}

func TestWriterThroughLinksToNoFileYet(t *testing.T) {
	dir := t.TempDir()
	noError(t, os.MkdirAll(dir+"/scratch/deep", 0o777))
	noError(t, os.Symlink("scratch/deep", dir+"/folder"))
	noError(t, os.Symlink("folder/../real.db", dir+"/second.db"))
	noError(t, os.Symlink("second.db", dir+"/first.db"))
	opened(t, Create, dir+"/first.db")
	_, err := os.Stat(dir + "/scratch/real.db.lock") // where other hosts look for it
	noError(t, err)
	for _, name := range []string{"first.db", "second.db", "scratch/real.db"} {
		wantHeld(t, filepath.Join(dir, name))
	}
}

func TestLoopOfLinksIsRefused(t *testing.T) {
	path := freshPath(t)
	noError(t, os.Symlink(path, path))
	if _, err := Create(path); err == nil || !strings.Contains(err.Error(), "symbolic links") {
		t.Errorf("got %v", err)
	}
}

func TestWriterOfARemovedFileLeavesTheNextWritersLock(t *testing.T) {
	path := freshPath(t)
	first := opened(t, Create, path)
	noError(t, errors.Join(os.Remove(path), os.Remove(path+".lock")))
	opened(t, Create, path)
	if err := first.Put([]Run{{Status: OK}}); err == nil {
		t.Error("a run was stored in the removed file")
	}
	noError(t, first.Close())
	_, err := os.Stat(path + ".lock")
	noError(t, err)
	wantHeld(t, path)
}

func TestWriterStopsOnceAnotherHostHasTakenOver(t *testing.T) {
	path := freshPath(t)
	db := opened(t, Create, path)
	noError(t, os.WriteFile(path+".lock", []byte(`{"host": "another-node", "pid": 7}`), 0o666))
	if err := db.Put([]Run{{Status: OK}}); !errors.Is(err, ErrHeld) {
		t.Errorf("got %v", err)
	}
	noError(t, db.Close())
	wantHeld(t, path)
}

func TestOpeningAgainKeepsSQLitesLocks(t *testing.T) {
	if path := os.Getenv("SWEEP_TEST_INTRUDE"); path != "" { // this is the other process
		intruder, err := sql.Open(driverName, path+"?_busy_timeout=0")
		noError(t, err)
		if _, err := intruder.Exec("BEGIN IMMEDIATE"); err == nil || !strings.Contains(err.Error(), "locked") {
			t.Errorf("a transaction inside that of the writer got %v", err)
		}
		return
	}
	path := freshPath(t)
	tx, err := opened(t, Create, path).sql.Begin()
	noError(t, err)
	for range 20 {
		noError(t, opened(t, Open, path).Close())
		wantHeld(t, path)
	}
	if len(descriptors.spare) != 1 {
		t.Errorf("%d descriptors are kept, where one serves", len(descriptors.spare))
	}
	other := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	other.Env = append(os.Environ(), "SWEEP_TEST_INTRUDE="+path)
	if out, err := other.CombinedOutput(); err != nil {
		t.Errorf("%v: %s", err, out)
	}
	noError(t, tx.Rollback())
}

func TestCommitsAreSyncedWithTheirFolder(t *testing.T) {
	const extra = 3
	db := opened(t, Create, freshPath(t))
	if sync, full := scalar[int](t, db, "PRAGMA synchronous"), scalar[bool](t, db, "PRAGMA fullfsync"); sync != extra || !full {
		t.Errorf("synchronous is %d, and fullfsync %v", sync, full)
	}
}
