package e2e

import (
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

const oneSeed = "\nseeds: {tune: 1, confirm: 0}\n"

// allOK checks that the study has so many runs, and that each is ok.
func allOK(f *folder, runs int) {
	f.t.Helper()
	rows := f.rows()
	for _, row := range rows {
		if row["status"] != "ok" {
			f.t.Fatalf("a run is not ok: %v\n%s", row, f.ok("status").stdout)
		}
	}
	if len(rows) != runs {
		f.t.Errorf("%d runs are stored, want %d", len(rows), runs)
	}
}

func TestFewDescriptorsMeanFewerWorkers(t *testing.T) {
	f := newFolder(t)
	f.write("grid.yaml", `program: [sh, -c, 'sleep 0.2; echo "{\"value\": $0}"', "{a}"]`+"\nparams: {a: 1..40}\nlogs: logs"+oneSeed)
	got := f.launch(f.command("sh", "-c", "ulimit -n 100; exec sweep tune grid.yaml --workers 40")).wait()
	contains(t, got.stderr, "of the 40 workers")
	allOK(f, 40)
}

func TestTimeSuspendedIsNoTimeout(t *testing.T) {
	f := newFolder(t)
	f.write("run.sh", `echo $$ > new; mv new pid; while [ ! -e go ]; do sleep 0.02; done; echo '{"value": 1}'`)
	f.write("grid.yaml", "program: [sh, run.sh]\ntimeout: 3s"+oneSeed)
	p := f.start("tune", "grid.yaml")
	eventually(t, "the run", func() bool {
		_, err := os.Stat(f.path("pid"))
		return err == nil
	})
	must(t, p.Process.Signal(syscall.SIGSTOP))
	time.Sleep(3200 * time.Millisecond)
	must(t, p.Process.Signal(syscall.SIGCONT))
	f.write("go", "")
	p.wait()
	allOK(f, 1)
}

func TestNumbersReachAProgramAsWritten(t *testing.T) {
	f := newFolder(t)
	f.write("run.sh", `echo "$1" >> seen; echo '{"value": 1}'`)
	for values, want := range map[string]string{
		"[0.5, 1.0, 2, 1e3]":           "0.5 1.0 2 1000",
		"[1, 1.0]":                     "1 1.0",
		"[10.0, 20.0]":                 "10.0 20.0",
		"2^-1..2^1":                    "0.5 1 2",
		"0.5..2.0":                     "0.5 1.0 2.0",
		"[-1e-6, 1e-8, 0.00002, 2e-5]": "-0.000001 1e-08 2e-05",
		"[-0.00001, 0.00001]":          "-0.00001 0.00001",
	} {
		f.write("seen", "")
		f.write("grid.yaml", "program: [sh, run.sh, '{a}']\nparams: {a: "+values+"}\nversion: '"+values+"'"+oneSeed)
		f.ok("tune", "grid.yaml", "--workers", "1")
		got, wanted := strings.Fields(f.read("seen")), strings.Fields(want)
		slices.Sort(got)
		slices.Sort(wanted)
		if !slices.Equal(got, wanted) {
			t.Errorf("%s arrives as %s, want %s", values, got, want)
		}
	}
}

func TestEditsToReachedFilesAreSeen(t *testing.T) {
	for _, program := range []string{"python3, train.py", "python3, -m, train", `sh, -c, "python3 train.py | tee out.txt"`} {
		f := pythonFolder(t, "train.py", `import util; print('{"value": %d}' % util.V)`, "util.py", "V = 1",
			"grid.yaml", "program: ["+program+"]"+oneSeed)
		f.ok("tune", "grid.yaml")
		contains(t, f.ok("status").stdout, "Complete.")
		f.write("util.py", "V = 22")
		contains(t, f.ok("status", "grid.yaml").stdout, "util.py changed")
		contains(t, f.expect(0, []string{"util.py changed"}, "report").stdout, "util.py changed")
		f.expect(2, []string{"util.py changed"}, "tune")
		f.ok("tune", "--redo-runs")
		sameFields(t, fieldsBy(f, "", "value"), map[string]string{"": "22"})
	}
}

func TestACheckpointGetsAdvice(t *testing.T) {
	f := newFolder(t)
	f.write("run.sh", `echo >> "$1"; echo '{"value": 1}'`)
	f.write("grid.yaml", "program: [sh, run.sh, model.ckpt]"+oneSeed)
	f.ok("tune", "grid.yaml")
	f.expect(0, []string{"model.ckpt changed", "`version:`"}, "tune")
}

func TestTwoCodesNeverShareRunsInSilence(t *testing.T) {
	f := newFolder(t)
	f.write("grid.yaml", `problems:
  - {command: [sh, model.sh, "1"], name: m, version: 1, as: near, x0: [1]}
  - {command: [sh, model.sh, "9"], name: m, version: 1, as: far, x0: [1], budget: 50}`)
	f.expect(2, []string{"grid.yaml:3: far (`sh model.sh 9`)", "near (`sh model.sh 1`, line 2)"}, "tune", "grid.yaml")

	for _, value := range []string{"1", "2"} {
		f.write(value+"/grid.yaml", `program: [echo, '{"value": `+value+`}']`+"\nversion: 1"+oneSeed)
	}
	f.ok("tune", "1/grid.yaml")
	f.expect(0, []string{"the same name and version in 1/grid.yaml"}, "tune", "2/grid.yaml")
}

func TestAnEditThatIsUndoneLeavesNoTrace(t *testing.T) {
	f := pythonFolder(t, "model.py", "import sweepkit, util\nsweepkit.simulator(lambda x, seed: util.K * x[0] ** 2)",
		"grid.yaml", "problems: [{command: [python3, model.py], x0: [3], budget: 8, score_samples: 2}]\nmethods: {fd: {nu: 1e-8, alpha: 2^-8}}"+oneSeed)
	for _, c := range []struct{ k, start string }{{"1", "9"}, {"100", "900"}, {"1", "9"}} {
		f.write("util.py", "K = "+c.k)
		f.ok("tune", "grid.yaml", "--redo-runs")
		if got := f.rows("--winners")[0]["f0"]; got != c.start {
			t.Errorf("with K = %s the value at the start is %s, want %s", c.k, got, c.start)
		}
	}
}
