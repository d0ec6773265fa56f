package e2e

import (
	"bufio"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestSecondWriterIsToldWhoHoldsIt(t *testing.T) {
	f, first := heldStudy(t)
	for _, command := range []string{"tune", "confirm", "run"} {
		f.expect(1, []string{fmt.Sprintf("process %d on", first.Process.Pid)}, command)
	}
	contains(t, f.ok("status").stdout, "5 of 12", "leader so far")
	contains(t, f.ok("report").stdout, "sweep tune")
	if rows := f.rows(); len(rows) != 5 {
		t.Errorf("the export during the run has %v", rows)
	}
	f.write("released", "")
	if got := first.wait(); got.code != 0 || f.storedRuns() != 12 {
		t.Errorf("the first writer: %+v", got)
	}
}

func TestSecondWriterIsKeptOutWithoutTheLockFile(t *testing.T) {
	f, first := heldStudy(t)
	must(t, os.Link(f.path("sweep.db"), f.path("hard.db")))
	f.write("small.yaml", smallGrid) // a writer that got in would wait for ever on the held grid
	f.expect(1, []string{"hard.db is in use"}, "tune", "small.yaml", "--db", "hard.db")
	f.expect(1, []string{"hard.db is in use"}, "merge", "hard.db", "--db", "new.db")
	must(t, os.Remove(f.path("sweep.db.lock")))
	f.expect(1, []string{"sweep.db is in use"}, "tune", "small.yaml")
	f.write("released", "")
	if got := first.wait(); got.code != 0 || f.storedRuns() != 12 {
		t.Errorf("the first writer: %+v", got)
	}
}

func TestWritersThatStartTogether(t *testing.T) {
	want := smallStudy(t, "tune").export()
	for range 5 {
		f := smallStudy(t)
		for _, p := range []*process{f.start("tune", "g.yaml"), f.start("tune", "g.yaml"), f.start("tune", "g.yaml")} {
			if got := p.wait(); got.code != 0 && (got.code != 1 || !strings.Contains(got.stderr, "is in use")) {
				t.Errorf("got %+v", got)
			}
		}
		wantLines(t, "the export", f.export(), want)
		f.wantFiles("g.yaml", "sweep.db")
	}
}

func TestStalledReaderHoldsNoWriterUp(t *testing.T) {
	f := smallStudy(t, "tune")
	want := f.ok("export", "--traces", "--format=json").stdout // far more than a pipe holds
	reader := f.command(binary, "export", "--traces", "--format=json")
	reader.Stdout = nil
	pipe, err := reader.StdoutPipe()
	must(t, err)
	f.launch(reader)
	out := bufio.NewReader(pipe)
	_, err = out.Peek(1)
	must(t, err)

	f.write("more.yaml", strings.Replace(smallGrid, "2000", "3000", 1))
	f.expect(0, []string{"tune: 48 runs"}, "run", "more.yaml")
	f.wantFiles("g.yaml", "more.yaml", "sweep.db") // and so no log
	got, err := io.ReadAll(out)
	must(t, err)
	wantLines(t, "the stalled export", string(got), want)
	if got := reader.wait(); got.code != 0 {
		t.Errorf("got %+v", got)
	}
}

func TestDatabaseDeletedInMidRun(t *testing.T) {
	f, p := heldStudy(t)
	must(t, os.Rename(f.path("sweep.db"), f.path("moved.db"))) // the same to the writer, and it leaves a file to check
	f.write("released", "")
	if got := p.wait(); got.code != 1 || !strings.Contains(got.stderr, "sweep.db was deleted, moved or replaced") {
		t.Errorf("got %+v", got)
	}
	f.wantFiles("g.yaml", "job.sh", "moved.db", "released", "started")
	f.wantWhole("moved.db")
	f.expect(0, []string{"5 were stored already"}, "tune", "--db", "moved.db")

	f, p = heldStudy(t)
	must(t, os.Remove(f.path("sweep.db")))
	f.write("released", "")
	if got := p.wait(); got.code != 1 || !strings.Contains(got.stderr, "sweep.db was deleted") {
		t.Errorf("got %+v", got)
	}
}

// withFileLimit runs sweep where no file can grow past a size.
func (f *folder) withFileLimit(size int, args ...string) outcome {
	return f.launch(f.command("sh", append([]string{"-c", fmt.Sprintf(`ulimit -f %d; exec sweep "$@"`, size/512), "sh"}, args...)...)).wait()
}

func TestFullDisk(t *testing.T) {
	grown := strings.Replace(smallGrid, "tune: 2", "tune: 30, confirm_from: 31", 1)
	calm := newFolder(t)
	calm.write("g.yaml", grown)
	calm.ok("tune", "g.yaml")
	check := func(t *testing.T, f *folder, full func() outcome, makeRoom func()) {
		f.write("g.yaml", smallGrid)
		f.ok("tune", "g.yaml")
		before := f.ok("export").stdout
		f.write("g.yaml", grown)
		if got := full(); got.code != 1 || !strings.Contains(got.stderr, "make room on the disk") {
			t.Errorf("got %+v", got)
		}
		wantAmong(t, "this run is lost", before, f.ok("export").stdout)
		f.wantWhole("sweep.db")
		makeRoom()
		f.ok("tune", "g.yaml")
		wantLines(t, "resumed", f.export(), calm.export())
		f.wantFiles("g.yaml", "sweep.db")
	}
	t.Run("file size limit", func(t *testing.T) {
		f := newFolder(t)
		check(t, f, func() outcome { return f.withFileLimit(400<<10, "tune", "g.yaml") }, func() {})
	})
	t.Run("tmpfs", func(t *testing.T) {
		f := newFolder(t)
		if out, err := exec.Command("mount", "-t", "tmpfs", "-o", "size=500k", "sweep-test", f.dir).CombinedOutput(); err != nil {
			t.Skipf("skipped: cannot mount a small disk: %s", out)
		}
		t.Cleanup(func() { must(t, exec.Command("umount", f.dir).Run()) })
		check(t, f, func() outcome { return f.run("tune", "g.yaml") },
			func() { must(t, exec.Command("mount", "-o", "remount,size=10m", f.dir).Run()) })
	})
}

func TestFailedReportKeepsTheOldFiles(t *testing.T) {
	f := smallStudy(t, "tune")
	args := []string{"report", "--out", "out", "--method", "fd", "--problem", "cube-abs-1e-5"}
	contents := func() map[string]string {
		files := map[string]string{}
		for _, name := range (&folder{t: t, dir: f.path("out")}).files() {
			files[name] = f.read("out/" + name)
		}
		return files
	}
	f.ok(args...)
	old := contents()
	f.ok("confirm")
	if got := f.withFileLimit(8<<10, args...); got.code != 1 || !strings.Contains(got.stderr, "cannot write out/") {
		t.Errorf("got %+v", got)
	}
	after := contents()
	f.ok(args...)
	renewed := contents()
	for name := range maps.Keys(old) {
		if after[name] != old[name] && (after[name] != renewed[name] || name == "report.md") {
			t.Errorf("%s is neither the old file nor a whole new figure", name)
		}
	}
	for name := range maps.Keys(after) {
		if _, ok := renewed[name]; !ok || strings.HasPrefix(name, ".") {
			t.Errorf("%s is left over", name)
		}
	}
	if renewed["report.md"] == old["report.md"] {
		t.Error("confirming did not change the report, so this shows nothing")
	}
	got := f.launch(f.command("sh", "-c", "ulimit -f 1; exec sweep export --traces > part.csv")).wait()
	if got.code != 1 || !strings.Contains(got.stderr, "file too large") {
		t.Errorf("an export that was cut short: %+v", got)
	}
}

// readOnly makes the folder so, and returns what runs sweep there as a user whom that binds.
func (f *folder) readOnly() func(args ...string) outcome {
	for _, name := range f.files() {
		must(f.t, os.Chmod(f.path(name), 0o444))
	}
	must(f.t, os.Chmod(filepath.Dir(f.dir), 0o755))
	must(f.t, os.Chmod(f.dir, 0o555))
	f.t.Cleanup(func() { must(f.t, os.Chmod(f.dir, 0o755)) })
	return func(args ...string) outcome {
		p := f.command(binary, args...)
		if os.Getuid() == 0 {
			p.SysProcAttr.Credential = &syscall.Credential{Uid: 65534, Gid: 65534}
		}
		return f.launch(p).wait()
	}
}

// killedInACommit returns the files that such a kill would leave of sweep.db:
// changed pages, and a journal to undo them.
func (f *folder) killedInACommit() map[string]string {
	db := f.connect("sweep.db")
	_, err := db.Exec("PRAGMA cache_size = 1; BEGIN; DELETE FROM runs; UPDATE details SET trace = zeroblob(20000)")
	must(f.t, err)
	killed := map[string]string{"sweep.db": f.read("sweep.db"), "sweep.db-journal": f.read("sweep.db-journal")}
	must(f.t, db.Close())
	if killed["sweep.db"] == f.read("sweep.db") {
		f.t.Fatal("no page reached the file")
	}
	return killed
}

func TestCopyInAReadOnlyFolder(t *testing.T) {
	source := smallStudy(t, "run")
	clean := map[string]string{"sweep.db": source.read("sweep.db")}
	for _, files := range []map[string]string{clean, source.killedInACommit()} {
		f := smallStudy(t)
		for name, data := range files {
			f.write(name, data)
		}
		run := f.readOnly()
		for _, args := range [][]string{{"status"}, {"report"}, {"export", "--traces"}} {
			got := run(args...)
			wantLines(t, fmt.Sprint(args, got.stderr), got.stdout, source.ok(args...).stdout)
		}
		for _, args := range [][]string{{"tune"}, {"confirm"}, {"tune", "g.yaml", "--db", "new.db"}, {"report", "--out", "out"}} {
			if got := run(args...); got.code != 2 || !strings.Contains(got.stderr, "permission denied") {
				t.Errorf("%v: %+v", args, got)
			}
		}
		must(t, os.Chmod(f.dir, 0o777)) // the file alone is read-only now
		if got := run("tune"); got.code != 2 || !strings.Contains(got.stderr, "cannot write sweep.db: permission denied") {
			t.Errorf("got %+v", got)
		}
		if len(f.files()) != len(files)+1 || f.read("sweep.db") != files["sweep.db"] {
			t.Errorf("the folder has changed: %q", f.files())
		}
	}
}

func TestUnusableDatabaseIsLeftUntouched(t *testing.T) {
	f := smallStudy(t, "tune")
	ours := f.read("sweep.db")
	f.write("text.db", strings.Repeat("my notes\n", 100))
	f.write("short.db", "x")
	f.sqlite("foreign.db", "CREATE TABLE runs (a)", "PRAGMA user_version = 1")
	f.sqlite("wal.db", "PRAGMA journal_mode = WAL", "CREATE TABLE t (a)")
	f.write("newer.db", ours)
	f.sqlite("newer.db", "PRAGMA user_version = 1000")
	f.write("cut.db", ours[:len(ours)/2])
	f.write("clipped.db", ours[:len(ours)-100])
	files := f.files()
	for name, want := range map[string]string{"text.db": "not a SQLite file", "short.db": "not a SQLite file", "g.yaml": "not a SQLite file",
		"foreign.db": "another program's", "wal.db": "another program's", "newer.db": "install a newer sweep", "cut.db": "is damaged",
		"clipped.db": "is damaged"} {
		before := f.read(name)
		for _, line := range []string{"tune g.yaml", "run", "confirm", "plan g.yaml", "status", "report", "export", "verify", "merge sweep.db"} {
			if f.expect(2, []string{name, want}, append(strings.Fields(line), "--db", name)...); f.read(name) != before {
				t.Fatalf("sweep %s changed %s", line, name)
			}
		}
	}
	f.wantFiles(files...)
}

func TestOddPaths(t *testing.T) {
	want := smallStudy(t, "run").export()
	for _, name := range []string{"a b.db", "a?mode=memory", "a#b.db", "100%.db", "a%20b.db", ":memory:", "file:a.db", "-é'\".db"} {
		f := newFolder(t)
		f.dir = f.path("my runs? #1 100%")
		f.write("a grid?#%.yaml", smallGrid)
		f.ok("run", "a grid?#%.yaml", "--db", name)
		f.wantFiles("a grid?#%.yaml", name)
		wantLines(t, name, f.export("--db", name), want)
	}
}
