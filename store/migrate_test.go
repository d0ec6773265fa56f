package store

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"reflect"
	"slices"
	"strconv"
	"testing"
	"time"
)

func TestReleasedMigrationsNeverChange(t *testing.T) {
	released := []string{
		"1fb2d6e649ea431ed969415911297875297398fc647bd729f6f16df9ccac90b8",
		"ed399f4ec8f383e7ac87a84795c90ec5678cdd8440e5bbb42ef9056deb86fcd9",
		"a342cdb6370459b4c8a2f10c3d47dfcbfdff10889f99cc7c23ac84695573a15d",
	}
	if len(released) != len(migrations()) {
		t.Errorf("%d migrations have a checksum here, of %d", len(released), len(migrations()))
	}
	for i, want := range released {
		if got := fmt.Sprintf("%x", sha256.Sum256([]byte(migrations()[i]))); got != want {
			t.Errorf("migration %d has the SHA-256 %s; put the change in a new one", i+1, got)
		}
	}
}

// nextFormat rewrites every trace, with a cache so small that half-written pages
// reach the file long before the commit.
const nextFormat = `PRAGMA cache_size = 4;
	ALTER TABLE details RENAME TO old;
	CREATE TABLE details (id INTEGER PRIMARY KEY, trace BLOB NOT NULL, x BLOB, error TEXT NOT NULL, notes TEXT, details_sum INTEGER, added INTEGER) STRICT;
	INSERT INTO details SELECT *, 1 FROM old;
	DROP TABLE old;`

// laterRelease makes this one know a further format, until the test ends.
func laterRelease(t *testing.T, script string) {
	today := migrations
	migrations = func() []string { return append(slices.Clip(today()), script) }
	t.Cleanup(func() { migrations = today })
}

// todaysFile returns a database in the current format, and the runs in it.
func todaysFile(t *testing.T, count int) (path string, file []byte, runs []Run) {
	for seed := range int64(count) {
		r := Run{Series: "s", Seed: seed + 1, Status: OK}
		for i := range int64(100) {
			r.Trace = append(r.Trace, Point{Evals: i, Value: float64(seed + i)})
		}
		runs = append(runs, r)
	}
	path = freshPath(t)
	db := opened(t, Create, path)
	noError(t, db.Put(runs))
	noError(t, db.Close())
	file, err := os.ReadFile(path)
	noError(t, err)
	return path, file, runs
}

// holds checks that a database opens in the latest format with these runs.
func holds(t *testing.T, open func(string) (*DB, error), path string, want []Run) {
	t.Helper()
	db := opened(t, open, path)
	got, err := db.Runs(&Series{Key: "s", FreshKey: "s"}, 0, Seeds{Tune: len(want)}, true)
	if noError(t, err); !reflect.DeepEqual(got, want) {
		t.Errorf("the %d runs differ from the %d that were stored", len(got), len(want))
	}
	if version := scalar[int](t, db, "PRAGMA user_version"); version != len(migrations()) {
		t.Errorf("the format is %d, want %d", version, len(migrations()))
	}
	if verdict := scalar[string](t, db, "PRAGMA integrity_check"); verdict != "ok" {
		t.Error(verdict)
	}
	noError(t, db.Close())
}

func TestOlderFormatIsReadFromACopy(t *testing.T) {
	path, before, runs := todaysFile(t, 20)
	laterRelease(t, nextFormat)
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	holds(t, Open, path, runs)
	if after, _ := os.ReadFile(path); !bytes.Equal(before, after) {
		t.Error("a reader migrated the file")
	}
	if left, _ := os.ReadDir(temp); len(left) > 0 {
		t.Errorf("the copy is left: %v", left)
	}
	holds(t, Create, path, runs)
}

func TestFailedMigrationChangesNothing(t *testing.T) {
	path, _, runs := todaysFile(t, 200)
	t.Run("later release", func(t *testing.T) {
		laterRelease(t, nextFormat+"SELECT nonsense;")
		if _, err := Create(path); err == nil {
			t.Fatal("a broken migration passed")
		}
	})
	holds(t, Create, path, runs)
}

// TestKillInAMigration does a tenth of SWEEP_TEST_KILLS, on top of those in e2e.
func TestKillInAMigration(t *testing.T) {
	if path := os.Getenv("SWEEP_TEST_MIGRATE"); path != "" { // this is the process to kill
		laterRelease(t, nextFormat)
		opened(t, Create, path)
		return
	}
	_, file, runs := todaysFile(t, 2000)
	laterRelease(t, nextFormat)
	asked, _ := strconv.Atoi(os.Getenv("SWEEP_TEST_KILLS"))
	kills, random := max(asked/10, 2), rand.New(rand.NewPCG(8, 0))
	window := 40 * time.Millisecond
	for done, tries := 0, 0; done < kills; tries++ {
		if tries > 50*kills {
			t.Fatal("the migration always ended before the kill")
		}
		path := freshPath(t)
		noError(t, os.WriteFile(path, file, 0o666))
		child := exec.Command(os.Args[0], "-test.run=^TestKillInAMigration$")
		child.Env = append(os.Environ(), "SWEEP_TEST_MIGRATE="+path)
		noError(t, child.Start())
		ended := make(chan error, 1)
		go func() { ended <- child.Wait() }()
		journal := func() bool {
			_, err := os.Stat(path + "-journal")
			return err == nil
		}
		for len(ended) == 0 && !journal() {
			time.Sleep(100 * time.Microsecond)
		}
		time.Sleep(time.Duration(random.Float64() * float64(window)))
		_ = child.Process.Kill()
		if err := <-ended; child.ProcessState.Exited() {
			noError(t, err)
		}
		if journal() {
			done++
		} else {
			window = window * 4 / 5
		}
		holds(t, Open, path, runs)
		holds(t, Create, path, runs)
	}
	t.Logf("%d kills inside the transaction", kills)
}
