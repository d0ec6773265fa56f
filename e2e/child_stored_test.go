package e2e

import (
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/sweep/sweep/internal/testenv"
)

// storedFolder returns a copy of testdata/format-1-code, whose grids the first
// release has tuned. Its files are older than those runs.
func storedFolder(t *testing.T) *folder {
	testenv.Program(t, "python3")
	f := newFolder(t)
	must(t, os.CopyFS(f.dir, os.DirFS("testdata/format-1-code")))
	unpacked, err := gzip.NewReader(strings.NewReader(f.read("sweep.db.gz")))
	must(t, err)
	db, err := io.ReadAll(unpacked)
	must(t, err)
	f.write("sweep.db", string(db))
	for _, name := range f.files() {
		must(t, os.Chtimes(f.path(name), time.Time{}, time.Unix(1e9, 0)))
	}
	return f
}

// rewrite gives a file a text, and a time after the stored runs on any clock.
func rewrite(f *folder, name, text string) {
	f.write(name, text)
	must(f.t, os.Chtimes(f.path(name), time.Time{}, time.Unix(4e9, 0)))
}

// tunes tunes a grid, which must need so many runs and say these texts.
func tunes(f *folder, grid string, runs int, said ...string) {
	f.t.Helper()
	done := "nothing to do"
	if runs > 0 {
		done = fmt.Sprintf("tune: %d run", runs)
	}
	f.expect(0, append(said, done), "tune", grid)
}

func TestStoredRunsLastUntilAnImportChanges(t *testing.T) {
	edit := func(f *folder) {
		rewrite(f, "util.py", "SCALE = 10")
		tunes(f, "imports.yaml", 2, "util.py changed, so 2 stored")
		sameFields(f.t, fieldsBy(f, "a", "value"), map[string]string{"1": "10", "22": "20"})
		tunes(f, "imports.yaml", 0)
	}
	t.Run("edited before the next sweep", func(t *testing.T) { edit(storedFolder(t)) })
	t.Run("copied, resumed, edited and put back", func(t *testing.T) {
		f := storedFolder(t)
		for _, name := range []string{"imports.yaml", "train.py", "util.py"} {
			rewrite(f, name, f.read(name))
		}
		var plan struct{ Done int }
		if f.json(&plan, "plan", "imports.yaml"); plan.Done != 2 {
			t.Errorf("plan finds %d runs, want 2", plan.Done)
		}
		tunes(f, "imports.yaml", 0, "no record of train.py, util.py")
		f.ok("verify", "--programs", "--all")
		before := f.read("util.py")
		edit(f)
		rewrite(f, "util.py", before)
		tunes(f, "imports.yaml", 0)
		sameFields(t, fieldsBy(f, "a", "value"), map[string]string{"1": "1", "22": "2"})
	})
}

func TestStoredRunsOfOtherValuesWarnUntilTheGridIsEdited(t *testing.T) {
	for _, c := range []struct {
		grid, warning, param, field string
		redone                      int
		before, after               map[string]string
	}{
		{"points.yaml", "were given 1 for 1.0", "a", "value", 1,
			map[string]string{"0.5": "3", "1": "1"}, map[string]string{"0.5": "3", "1.0": "3"}},
		{"spaces.yaml", "without some of its tabs", "", "value", 1, map[string]string{"": "2"}, map[string]string{"": "3"}},
		{"booleans.yaml", `the text "false" for false`, "adaptive", "evals", 2,
			map[string]string{"false": "3", "true": "3"}, map[string]string{"false": "2", "true": "3"}},
	} {
		f := storedFolder(t)
		for range 2 {
			tunes(f, c.grid, 0, c.warning)
			sameFields(t, fieldsBy(f, c.param, c.field), c.before)
		}
		contains(t, f.ok("report", "--format=json").stdout, "after any edit to the grid")
		f.write(c.grid, f.read(c.grid)+"# again\n")
		tunes(f, c.grid, c.redone, "done again")
		sameFields(t, fieldsBy(f, c.param, c.field), c.after)
		if got := f.ok("report", "--format=json").stdout; strings.Contains(got, "after any edit") {
			t.Errorf("%s still warns:\n%s", c.grid, got)
		}
	}
}
