package e2e

import (
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/sweep/sweep/internal/testenv"
)

// Each format has a fixture, which store/testdata/add-format made at its release.
func TestEveryFormatOpensAndResumes(t *testing.T) {
	latest, err := strconv.Atoi(smallStudy(t, "tune").sqlite("sweep.db", "PRAGMA user_version"))
	must(t, err)
	for format := 1; format <= latest; format++ {
		fixture := &folder{t: t, dir: filepath.Join(testenv.Root(), "store", "testdata", fmt.Sprint("format-", format))}
		unpack := func(name string) string {
			file, err := os.Open(fixture.path(name + ".gz"))
			if err != nil {
				t.Fatalf("%v; store/testdata/add-format makes the fixture of a new format", err)
			}
			defer func() { _ = file.Close() }()
			r, err := gzip.NewReader(file)
			must(t, err)
			data, err := io.ReadAll(r)
			must(t, err)
			return string(data)
		}
		f := newFolder(t)
		f.write("sweep.db", unpack("sweep.db"))
		sameExport := func() {
			wantLines(t, "the runs", f.ok("export").stdout, unpack("runs.csv"))
			wantLines(t, "the traces", f.ok("export", "--traces").stdout, unpack("traces.csv"))
		}
		sameExport()
		contains(t, f.ok("report", "--format=json").stdout, `"complete": true`)
		if f.read("sweep.db") != unpack("sweep.db") {
			t.Error("reading changed the file")
		}

		// This fails if a key changes, and the next if the numerics drift under the same keys.
		f.write("grid.yaml", fixture.read("grid.yaml"))
		f.write("data.csv", fixture.read("data.csv"))
		f.expect(0, []string{"tune: nothing to do", "confirm: nothing to do"}, "run", "grid.yaml")
		sameExport()
		f.ok("run", "grid.yaml", "--db", "anew.db")
		wantLines(t, "run anew", f.export("--db", "anew.db"), f.export())
	}
}
