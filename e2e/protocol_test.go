package e2e

import (
	"fmt"
	"os"
	"strings"
	"syscall"
	"testing"
)

func TestSameBitsOnAnyWorkersAndKernels(t *testing.T) {
	var want string
	for _, c := range []struct{ kernels, workers string }{{"", "1"}, {"", "8"}, {"avx2", "3"}, {"portable", "2"}} {
		f := newFolder(t).with("SWEEP_KERNELS=" + c.kernels) // its own cache, so F* is found anew
		f.write("d.csv", twoClasses())
		f.write("g.yaml", `problems: [cube-rel-1e-3, osborne-abs-1e-3, chebyquad-abs-1e-5, bdqrtic-rel-1e-5, d.csv]
budget: 4000
nu: 1e-7
alpha: [2^-15, 2^-3]
N: [1, 0.7d]
methods: [fd, gs, ss, rc, rs]
seeds: {tune: 1, confirm: 1}`)
		f.ok("run", "g.yaml", "--workers", c.workers)
		if c.kernels == "portable" {
			contains(t, f.ok("--version").stdout, "portable kernels")
		}
		if want == "" {
			want = f.export()
			contains(t, want, "status:ok", "status:diverged", "\nd,rs,8,")
		}
		wantLines(t, fmt.Sprint(c), f.export(), want)
	}
}

func TestWithoutGridItIsTheLastTunedElseQuick(t *testing.T) {
	f := smallStudy(t)
	f.ok("tune", "--problem", "osborne-rel-1e-3", "--method", "fd")
	contains(t, f.ok("status").stdout, "quick: 81 of", "Unfinished. Next: `sweep tune`")
	f.expect(1, []string{"tuning is unfinished", "`sweep tune`"}, "confirm")

	contains(t, f.ok("tune", "g.yaml").stdout, "winner", "strict")
	contains(t, f.ok("report").stdout, "sweep confirm")
	f.expect(0, []string{"nothing to do; 48 runs"}, "tune")
	f.expect(0, []string{"confirm: 12 runs"}, "confirm")
	report := f.ok("report", "--format=markdown").stdout
	// A finished report may still offer to confirm the runners-up.
	if strings.Count(report, "sweep confirm") != strings.Count(report, "sweep confirm --top") || !strings.Contains(report, "strict") {
		t.Errorf("the finished report:\n%s", report)
	}
	contains(t, f.ok("status", "quick").stdout, "quick: 81 of")
	f.wantFiles("g.yaml", "sweep.db")

	f.write("g.yaml", smallGrid+"theta: 0.1\n")
	f.expect(0, []string{"has changed", "nothing to do"}, "tune")
}

func TestOnlyWhatIsMissingIsRun(t *testing.T) {
	f := smallStudy(t, "run")
	before := f.ok("export").stdout // with the seconds, which a second run would change
	for name, grid := range map[string]string{
		"elsewhere/moved.yaml": smallGrid,
		"defaults.yaml":        smallGrid + "theta: 0.9\nbatch0: 2\nselect: worst\ndifference: forward\nsampling: norm\n",
		"reordered.yaml": `seeds: {confirm: 2, tune: 2, confirm_from: 3}
methods: {fd: {N: d}, ss: {N: [1, 1e1]}, renamed: {theta: 2^-1, N: 5, method: ss}}
alpha: [0.0009765625, 2^-12, 2^-11, 2^-10]
nu: 10^-8
problems: [{name: chebyquad-rel-0.001, budget: 2e3}, {name: cube-abs-1e-5, budget: 100d}]`,
	} {
		f.write(name, grid)
		f.expect(0, []string{"tune: nothing to do; 48 runs", "confirm: nothing to do; 12 runs"}, "run", name)
	}
	grown := strings.NewReplacer("2^-12..", "2^-13..", "fd:", "fd:\n  rc: {N: 2}").Replace(smallGrid)
	f.write("g.yaml", grown)
	f.expect(0, []string{"tune: 32 runs", "48 were stored already"}, "run", "g.yaml")
	wantAmong(t, "this was run again", before, f.ok("export").stdout)

	atOnce := newFolder(t)
	atOnce.write("g.yaml", grown)
	atOnce.ok("run", "g.yaml")
	wantLines(t, "grown", f.export(), atOnce.export())
}

func TestSignalKeepsFinishedRuns(t *testing.T) {
	for signal, code := range map[syscall.Signal]int{syscall.SIGINT: 130, syscall.SIGTERM: 143} {
		f, p := heldStudy(t)
		must(t, syscall.Kill(-p.Process.Pid, signal)) // to the group, as a terminal sends it
		if got := p.wait(); got.code != code || !strings.Contains(got.stderr, "5 new runs are stored") {
			t.Errorf("after %v: %+v", signal, got)
		}
		f.wantFiles("g.yaml", "job.sh", "started", "sweep.db")
		copied := newFolder(t)
		copied.write("sweep.db", f.read("sweep.db"))
		if rows := copied.rows(); len(rows) != 5 {
			t.Errorf("a copy has %v", rows)
		}
		f.write("released", "")
		f.expect(0, []string{"7 runs", "5 were stored already"}, "tune")
	}
}

func TestSignalStopsASolverInMidRun(t *testing.T) {
	f := newFolder(t)
	f.write("g.yaml", `problems: [{name: cube-abs-1, budget: 1e10}, {name: cube-abs-2, budget: 1000}]
methods: {fd: {nu: 1e-6, alpha: 1e-30}}
seeds: {tune: 1}`)
	p := f.start("tune", "g.yaml", "--workers", "2", "--quiet")
	eventually(t, "the short run", func() bool { return f.storedRuns() == 1 })
	must(t, p.Process.Signal(syscall.SIGINT))
	if got := p.wait(); got.code != 130 || !strings.Contains(got.stderr, "interrupted") || len(f.rows()) != 1 {
		t.Errorf("got %+v and %v", got, f.rows())
	}
	f.wantFiles("g.yaml", "sweep.db")
}

// With N = 1 nearly every checkpoint has a new value, which is the costly case.
func TestDiskPerRun(t *testing.T) {
	f := newFolder(t)
	f.write("g.yaml", "problems: [rosenbrock-abs-1e-5]\nbudget: 1e4\nmethods: {ss: {N: 1, alpha: 2^-20..2^-15}}\nseeds: {tune: 20}")
	f.ok("tune", "g.yaml")
	perRun := len(f.read("sweep.db")) / len(f.rows())
	if t.Logf("%d bytes a run", perRun); perRun > 2500 {
		t.Error("that is over 2.5 KB")
	}
}

func TestTuneWarns(t *testing.T) {
	f := newFolder(t)
	f.write("g.yaml", `problems: [cube-abs-1e-5]
budget: 4000
nu: 1e-8
methods:
  low: {method: fd, alpha: 2^-16..2^-14}
  idle: {method: fd, alpha: 2^-12, batch0: 1000}
  wild: {method: fd, alpha: 2^4..2^5}
  fine: {method: fd, alpha: [2^-16, 2^-12, 2^4]}`)
	got := f.expect(0, []string{"low: the best α, 2^-14, is the largest", "idle: no winner, as no run made an iteration",
		"wild: no winner, as every configuration diverged"}, "tune", "g.yaml", "--quiet")
	if strings.Count(got.stderr, "\n") != 3 {
		t.Errorf("want those three lines alone:\n%s", got.stderr)
	}
	contains(t, got.stdout, "alpha=2^-12", "none")
	f.expect(0, []string{"34 runs"}, "confirm")
}

func TestOneOfAThingIsNoPlural(t *testing.T) {
	f := newFolder(t)
	f.write("g.yaml", "problems: [cube-abs-1e-5]\nbudget: 100\nseeds: {tune: 1}\nmethods: [nelder-mead]")
	contains(t, f.ok("plan", "g.yaml", "--workers", "1").stdout, "1 configuration, 1 tuning run,", "on 1 worker,")
	f.expect(0, []string{"tune: 1 run in"}, "tune", "g.yaml")
	f.expect(0, []string{"1 run is stored"}, "tune", "g.yaml")
}

func TestReadersNeedTheDatabaseAlone(t *testing.T) {
	f := newFolder(t)
	f.write("in/d.csv", twoClasses())
	f.write("in/g.yaml", "problems: [d.csv]\nbudget: 2000\nmethods: {ss: {N: 2, nu: 1e-7, alpha: 2^-3..2^-1}}")
	f.ok("run", "in/g.yaml")
	commands := [][]string{{"status", "--format=json"}, {"export"}, {"export", "--traces"}, {"report"}, {"report", "--format=html"},
		{"report", "--format=json"}, {"export", "in/g.yaml"}}
	var before []string
	for _, args := range commands {
		before = append(before, f.ok(args...).stdout)
	}
	must(t, os.RemoveAll(f.path("in")))
	f = f.with("XDG_CACHE_HOME=" + t.TempDir())
	for i, args := range commands {
		wantLines(t, fmt.Sprint(args), f.ok(args...).stdout, before[i])
	}
	f.expect(2, []string{"d.csv"}, "tune")
}
