package e2e

import (
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/sweep/sweep/internal/testenv"
)

// formatFixture returns what store/testdata/add-format made at the release of a format.
func formatFixture(t *testing.T, format int) *folder {
	return &folder{t: t, dir: filepath.Join(testenv.Root(), "store", "testdata", fmt.Sprint("format-", format))}
}

// unpack reads a file that is kept with .gz after its name.
func (f *folder) unpack(name string) string {
	file, err := os.Open(f.path(name + ".gz"))
	if err != nil {
		f.t.Fatalf("%v; store/testdata/add-format makes the fixture of a new format", err)
	}
	defer func() { _ = file.Close() }()
	r, err := gzip.NewReader(file)
	must(f.t, err)
	data, err := io.ReadAll(r)
	must(f.t, err)
	return string(data)
}

func TestEveryFormatOpensAndResumes(t *testing.T) {
	latest, err := strconv.Atoi(smallStudy(t, "tune").sqlite("sweep.db", "PRAGMA user_version"))
	must(t, err)
	for format := 1; format <= latest; format++ {
		fixture := formatFixture(t, format)
		unpack := fixture.unpack
		f := newFolder(t)
		f.write("sweep.db", unpack("sweep.db"))
		sameExport := func() {
			runs := f.ok("export").stdout
			if !strings.Contains(unpack("runs.csv"), ",number,started\n") { // the fixture is older than these columns
				runs = regexp.MustCompile(`(?m),(number,started|\d*,)$`).ReplaceAllString(runs, "")
			}
			wantLines(t, "the runs", runs, unpack("runs.csv"))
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
		switch format {
		case 1: // its spsa had another default batch, so those runs alone are done again
			const others = "--method=fd,gs,ss,rc,rs,fd-lbfgs,strict"
			exportOthers := func() string { return f.ok("export", others).stdout + f.ok("export", "--traces", others).stdout }
			before := exportOthers()
			f.expect(0, []string{"spsa changed, so 4 stored tuning runs", "tune: 4 runs", "confirm: 2 runs"}, "run", "grid.yaml")
			wantLines(t, "the other methods", exportOthers(), before)
		case 2: // its program's output was read by other rules
			f.expect(0, []string{"24 stored tuning runs will be done again"}, "run", "grid.yaml")
			continue
		default:
			f.expect(0, []string{"tune: nothing to do", "confirm: nothing to do"}, "run", "grid.yaml")
			sameExport()
		}
		f.ok("run", "grid.yaml", "--db", "anew.db")
		wantLines(t, "run anew", f.export("--db", "anew.db"), f.export())
	}
}

func TestSPSAWithItsFormerBatchRepeatsTheRunsOfFormat1(t *testing.T) {
	fixture := formatFixture(t, 1)
	for problem, batch := range map[string]string{"osborne-rel-1e-3": "2", "data": "4"} {
		f := newFolder(t)
		f.write("old.db", fixture.unpack("sweep.db"))
		f.write("data.csv", fixture.read("data.csv"))
		f.write("grid.yaml", strings.Replace(fixture.read("grid.yaml"), "spsa: {N: 1}", "spsa: {N: 1, batch0: "+batch+"}", 1))
		f.ok("run", "grid.yaml")
		results := func(db string) (lines string) {
			for _, row := range f.rows("--db", db, "--method=spsa", "--problem", problem) {
				lines += row["value"] + " " + row["iterations"] + "\n"
			}
			return lines
		}
		if got, want := results("sweep.db"), results("old.db"); got != want || want == "" {
			t.Errorf("on %s the runs end at\n%swant\n%s", problem, got, want)
		}
	}
}

func TestInterruptedReaderLeavesNoCopy(t *testing.T) {
	old := map[string]string{"sweep.db": formatFixture(t, 1).unpack("sweep.db")}
	for _, files := range []map[string]string{old, smallStudy(t, "run").killedInACommit()} {
		for _, signal := range []syscall.Signal{syscall.SIGPIPE, syscall.SIGINT, syscall.SIGKILL} {
			temp := newFolder(t)
			f := victim{files: files}.folder(t).with("TMPDIR=" + temp.dir)
			reader := f.command(binary, "export", "--traces", "--format=json") // far more than a pipe holds
			reader.Stdout = nil
			pipe, err := reader.StdoutPipe()
			must(t, err)
			f.launch(reader)
			_, err = pipe.Read(make([]byte, 1))
			must(t, err)
			if signal == syscall.SIGPIPE {
				must(t, pipe.Close()) // as head does
			} else {
				must(t, reader.Process.Signal(signal))
			}
			if got := reader.wait(); got.code == 0 {
				t.Errorf("%v did not end the export", signal)
			}
			temp.wantFiles()
		}
	}
}
