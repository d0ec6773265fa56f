package e2e

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// dataFolder holds a program whose result is a times the number in data/factor.txt.
// Like many, it also writes a file for each run.
func dataFolder(t *testing.T) *folder {
	f := newFolder(t)
	f.write("run.sh", `[ "$1" = "$PAUSE_AT" ] && { : > ../paused; until [ -e ../go ]; do sleep 0.02; done; }
echo "$1" > "out-$2-$1.txt"; echo "{\"value\": $(($1 * $(cat data/factor.txt)))}"`)
	f.write("data/factor.txt", "1")
	f.write("data/other.txt", "")
	f.write("grid.yaml", "program: [sh, run.sh, '{a}', '{kind}']\nparams: {a: 1..3, kind: plain}"+oneSeed)
	return f
}

func wantValues(f *folder, one, two, three string) {
	f.t.Helper()
	sameFields(f.t, fieldsBy(f, "a", "value"), map[string]string{"1": one, "2": two, "3": three})
}

func TestAnEditedFileStopsTheNextCommand(t *testing.T) {
	f := dataFolder(t)
	f.ok("tune", "grid.yaml")
	f.write("README.md", "notes")
	f.write("data/factor.txt", "1") // the same, but newer
	f.expect(0, []string{"nothing to do"}, "tune")

	f.write("data/factor.txt", "2")
	for _, command := range []string{"tune", "confirm", "run"} {
		f.expect(2, []string{"data/factor.txt changed", "--keep-runs", "--redo-runs"}, command)
	}
	var status struct{ Changed []string }
	if f.json(&status, "status"); !slices.Equal(status.Changed, []string{"data/factor.txt"}) {
		t.Errorf("status names %v", status.Changed)
	}
	f.ok("tune", "--keep-runs")
	f.ok("tune")
	wantValues(f, "1", "2", "3")

	f.write("data/factor.txt", "10")
	f.ok("tune", "--redo-runs")
	wantValues(f, "10", "20", "30")
	if kept := f.sqlite("sweep.db", "SELECT count(*) FROM runs"); kept != "6" {
		t.Errorf("the database holds %s runs, and the old three should be among six", kept)
	}
	f.ok("verify", "--all", "--programs")

	f.write("data/new.txt", "")
	f.expect(2, []string{"data/new.txt changed"}, "tune")
}

func TestWhatRunsAndSweepWriteIsNoEdit(t *testing.T) {
	f := dataFolder(t)
	f.write("other.yaml", "problems: [cube-abs-1e-3]")
	f.ok("tune", "grid.yaml", "--db", "first.db")
	slow := f.with("PAUSE_AT=2") // so that it meets the first study's files one by one
	f.write("../go", "")
	slow.ok("tune", "grid.yaml")
	f.write("other.yaml", "problems: [cube-abs-1e-5]")
	f.ok("tune", "grid.yaml", "--db", "second.db")
	f.expect(0, []string{"nothing to do"}, "tune", "grid.yaml", "--db", "first.db")

	if err := unix.Setxattr(f.path("other.yaml"), "user.test", []byte("1"), 0); err != nil {
		t.Skipf("skipped: this disk has no extended attributes: %v", err)
	}
	for _, flags := range []string{"", "--traces"} {
		script := "sweep export " + flags + " > runs.csv && sweep report --out . && sweep tune"
		if got := f.launch(f.command("sh", "-c", script)).wait(); got.code != 0 {
			t.Errorf("%s: %s", script, got.stderr)
		}
	}
}

func TestRunsThatOverlapAnEditAreHeldBack(t *testing.T) {
	for _, c := range []struct {
		name, file, text string
		flags            []string
		want             [3]string
	}{
		{"data, kept", "data/factor.txt", "10", []string{"--keep-runs"}, [3]string{"1", "2", "30"}},
		{"data, done again", "data/factor.txt", "10", []string{"--redo-runs"}, [3]string{"10", "20", "30"}},
		{"data, put back", "data/factor.txt", "10", nil, [3]string{"1", "2", "3"}},
		{"script, put back", "run.sh", `echo '{"value": -1}'`, nil, [3]string{"1", "2", "3"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			f := dataFolder(t)
			grid, before := f.read("grid.yaml"), f.read(c.file)
			f.write("grid.yaml", strings.Replace(grid, "1..3", "1..2", 1))
			f.ok("tune", "grid.yaml")
			f.write("grid.yaml", grid)
			p := f.with("PAUSE_AT=3").start("tune", "grid.yaml")
			eventually(t, "the third run", func() bool { _, err := os.Stat(f.path("../paused")); return err == nil })
			f.write("../edited", c.text)
			must(t, os.Rename(f.path("../edited"), f.path(c.file)))
			f.write("../go", "")
			if got := p.wait(); got.code != 2 || !strings.Contains(got.stderr, c.file+" changed while") {
				t.Fatalf("exit status %d\n%s", got.code, got.stderr)
			}
			sameFields(t, fieldsBy(f, "a", "value"), map[string]string{"1": "1", "2": "2"})
			if c.flags == nil {
				f.write(c.file, before)
			}
			done := f.ok(append([]string{"tune"}, c.flags...)...).stderr
			if slices.Contains(c.flags, "--keep-runs") {
				contains(t, done, "nothing to do")
			}
			wantValues(f, c.want[0], c.want[1], c.want[2])
		})
	}
}

func TestShardsOfDifferentDataAreNotMixedInSilence(t *testing.T) {
	f := dataFolder(t)
	f.ok("tune", "grid.yaml", "--shard", "1/2")
	f.write("data/factor.txt", "2")
	f.ok("tune", "grid.yaml", "--shard", "2/2")
	f.ok("merge", "sweep.shard-2-of-2.db", "sweep.shard-1-of-2.db")
	f.expect(2, []string{"different versions of data/factor.txt"}, "confirm")
}

const demandModel = `
import sweepkit
from demand import target
def cost(x, seed):
    with open("../calls", "a") as calls:
        calls.write(".")
    return (x[0] - target) ** 2
sweepkit.simulator(cost)`

const demandGrid = "problems: [{command: [python3, model.py], x0: [1], budget: 100, score_samples: 4}]\n"

func TestAJournalIsNotReplayedForOtherData(t *testing.T) {
	f := pythonFolder(t, "model.py", demandModel, "grid.yaml", demandGrid, "demand.py", `target = float(open("demand.csv").read())`, "demand.csv", "3")
	solve := func(want float64, flags ...string) {
		t.Helper()
		var s solved
		if f.json(&s, append([]string{"solve", "grid.yaml", "--journal", "j"}, flags...)...); math.Abs(s.X[0]-want) > 1e-3 {
			t.Errorf("with %v, x is %v and not %v", flags, s.X, want)
		}
	}
	solve(3)
	f.write("demand.csv", "4")
	f.expect(2, []string{"demand.csv changed"}, "solve", "grid.yaml", "--journal", "j")
	solve(3, "--keep-runs")
	solve(3)
	f.write("demand.csv", "5")
	solve(5, "--redo-runs")
}

// testdata/format-2 holds what the release 9ef58ed wrote for the files of these tests.
func TestAJournalOfTheReleaseReplays(t *testing.T) {
	f := pythonFolder(t, "model.py", demandModel, "grid.yaml", demandGrid, "demand.py", "target = 4")
	f.write("j", (&folder{t: t, dir: "testdata/format-2"}).unpack("journal"))
	args := []string{"solve", "grid.yaml", "--journal", "j", "--method", "fd", "--alpha", "0.25"}
	f.expect(2, []string{"another simulator"}, args...)
	f.write("demand.py", "target = 3")
	for range 2 {
		var s solved
		// The release checked the seeds with other calls.
		if f.json(&s, args...); s.Calls.Replayed < s.Calls.Total-s.Calls.Checks || s.Calls.Method < 40 || math.Abs(s.X[0]-3) > 1e-3 {
			t.Errorf("got %+v", s)
		}
	}
}

const scratchProgram = `echo "$1" > in.txt; sleep 0.1; echo "{\"value\": $(cat in.txt)}"; sleep 0.1`

func TestCopiesDoNotSwapResultsThroughAScratchFile(t *testing.T) {
	f := newFolder(t)
	f.write("run.sh", scratchProgram)
	f.write("grid.yaml", "program: [sh, run.sh, '{a}']\nparams: {a: 1..3}"+oneSeed)
	f.ok("tune", "grid.yaml")
	wantValues(f, "1", "2", "3")

	var before, after unix.Stat_t
	f.write("../probe", "x")
	must(t, os.Chtimes(f.path("../probe"), time.Unix(1e9, 0), time.Time{}))
	must(t, unix.Stat(f.path("../probe"), &before))
	f.read("../probe")
	if must(t, unix.Stat(f.path("../probe"), &after)); before.Atim == after.Atim {
		t.Skip("skipped: this disk does not record when a file is read")
	}
	f.write("grid.yaml", "program: [sh, run.sh, '{a}']\nparams: {a: 100..199}"+oneSeed)
	f.expect(2, []string{"all wrote and read in.txt"}, "tune", "grid.yaml", "--workers", "2")
	f.expect(2, []string{"all wrote and read in.txt"}, "tune", "grid.yaml")
}

func TestAnInputOutsideTheFolderIsWatched(t *testing.T) {
	f := pythonFolder(t, "best.txt", "1")
	if err := os.Mkdir(filepath.Join(f.dir, "study"), 0o777); err != nil {
		t.Fatal(err)
	}
	f.write("study/train.sh", `d=$(($1 - $(cat ../best.txt))); echo "{\"value\": $((d * d))}"`)
	f.write("study/grid.yaml", "program: [sh, train.sh, \"{a}\"]\nparams: {a: 1..3}"+oneSeed)
	f.ok("tune", "study/grid.yaml")
	f.write("best.txt", "3")
	f.expect(2, []string{"../best.txt changed"}, "tune", "study/grid.yaml")
	f.write("best.txt", "1")
	f.write("study/train.sh", `echo '{"value": 0}'`)
	f.expect(2, []string{"train.sh changed", "cannot keep the 3 stored runs"}, "tune", "study/grid.yaml", "--keep-runs")
}

func TestASecretIsNoParameter(t *testing.T) {
	f := pythonFolder(t, "grid.yaml", "program: [echo, \"{api_key}\"]\nparams: {api_key: Zq9SECRETx}")
	f.expect(2, []string{"grid.yaml:2", "api_key"}, "tune", "grid.yaml")
}
