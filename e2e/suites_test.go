package e2e

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/testenv"
)

// ownSuite has two functions in two sizes and three instances. Instance i has its minimum 10i at x = 0.
const ownSuite = `import os, sweepkit
print(os.getpid(), file=open("pids", "a"))
shapes = {"bowl": lambda x: sum(v * v for v in x), "cone": lambda x: sum(abs(v) for v in x)}
sweepkit.suite([{"name": f"{name}-{d}-{i}", "f": lambda x, f=f, i=i: f(x) + 10 * i, "x0": [20] * d, "lower": -30, "upper": 30,
                 "fstar": 10 * i, "labels": {"function": name, "instance": i}}
                for name, f in shapes.items() for d in (1, 2) for i in (1, 2, 3)], version="7")`

// walker evaluates the given first coordinates one by one, with the others at 0.
const walker = `import sweepkit, toolbox
def run(trial):
    for v in trial.params["path"].split():
        x = [float(v)] + [0] * (len(trial.x0) - 1)
        trial.mean(x, 2, batch=0)
        trial.report(x)
sweepkit.method(run)`

func suiteFolder(t *testing.T, grid string) *folder {
	f := pythonFolder(t, "mine.py", ownSuite, "grid.yaml", grid)
	f.write("walker.py", walker)
	f.write("toolbox.py", "import numpy")
	return f
}

const walkers = `
budget: 100
seeds: {tune: 1, confirm: 1}
methods:
  quick: {command: [python3, walker.py], path: "20 0.5 5 0"}
  stuck: {command: [python3, walker.py], path: "20 9 9 0.9 3"}`

func TestASuiteRecordsWhenEachTargetWasReached(t *testing.T) {
	f := suiteFolder(t, "problems: [{suite: [python3, mine.py], d: 2, instance: 1..2}]"+walkers)
	f.ok("run", "grid.yaml", "--workers=1")
	if started := len(strings.Fields(f.read("pids"))); started > 5 {
		t.Errorf("the suite started %d times, and needs one to list, and two each to tune and confirm", started)
	}
	f.write("mine.py", "raise SystemExit(1)")
	var report struct {
		Versions map[string]string
		Tests    struct{ Problems, Groups int } `json:"overall_tests"`
		Targets  struct {
			Shares []struct{ Methods map[string][]float64 }
			Times  []struct{ Methods map[string][]any } `json:"expected_running_times"`
		}
	}
	f.json(&report, "report", "grid.yaml", "--split=d,instance")
	if report.Versions["the suite mine"] != "7" || report.Versions["numpy, which quick imports"] == "" || fmt.Sprint(report.Tests) != "{4 2}" {
		t.Errorf("got the versions %v, and %+v", report.Versions, report.Tests)
	}
	// On the bowl, quick has the gaps 400, 0.25, 25 and 0, each for two evaluations. The targets 100, 1, 0.1 and 1e-8:
	bowl := report.Targets.Times[0].Methods
	if got := fmt.Sprint(bowl["quick"][0], bowl["quick"][10], bowl["quick"][15], bowl["quick"][50], bowl["stuck"][0], bowl["stuck"][10]); got != "3 3 7 7 3 7" {
		t.Errorf("the expected running times are %s", got)
	}
	// The best gaps of stuck are 0.81 and 0.9, which reach the 11 targets from 100 to 1.
	shares := report.Targets.Shares[0].Methods
	if got := slices.Max(shares["stuck"]); math.Abs(got-11.0/51) > 1e-12 || slices.Max(shares["quick"]) != 1 {
		t.Errorf("stuck reaches %v of the targets", got)
	}
	f.ok("export", "--format=coco", "--out=coco")
	contains(t, f.read("coco/stuck/bbobexp_f1.info"), "funcId = 1, DIM = 2", "data_f1/bbobexp_f1_DIM2.dat, 1:10|8.1e-01, 2:10|8.1e-01")
	contains(t, f.read("coco/quick/data_f1/bbobexp_f1_DIM2.dat"), "\n3 0 +2.5000000000000000e-01 ", "\n7 0 +0.0000000000000000e+00 ")
}

func TestAnotherVersionOfASuiteOrALibraryMakesNewRuns(t *testing.T) {
	f := suiteFolder(t, "problems: [{suite: [python3, mine.py], name: bowl-1-1}]"+walkers)
	elsewhere := newFolder(t)
	f.write("toolbox.py", "import shelf_ware")
	f.env = append(f.env, "PYTHONPATH="+elsewhere.dir+":"+filepath.Join(testenv.Root(), "scripts", "python"))
	f.write("mine.py", strings.Replace(ownSuite, `"7"`, `__import__("release").number`, 1))
	tuned := func(suite, library string) string {
		elsewhere.write("release.py", "number = "+suite)
		elsewhere.write("shelf_ware.py", "__version__ = "+library)
		return f.ok("tune", "grid.yaml").stderr
	}
	tuned("7", "1")
	contains(t, tuned("8", "1"), "the version that mine gives")
	contains(t, tuned("8", "2.5"), "the library shelf_ware")
}

func TestNoiseOverASuiteHasItsDeviationAndLeavesScoresExact(t *testing.T) {
	f := suiteFolder(t, `problems: [{suite: [python3, mine.py], name: bowl-1-1, sigma: 0.5, common_random_numbers: [true, false]}]
budget: 1e5
seeds: {tune: 1, confirm: 0}
methods: {probe: {command: [python3, probe.py]}}`)
	f.write("probe.py", `import sweepkit
def run(trial):
    a = trial.evaluate([[2], [2]], 20000, batch=0, variances=True, point_variances=True)
    print(a.means[0], a.point_variances[0] ** 0.5, a.variances[0] ** 0.5, file=open("seen", "a"))
    trial.report([2])
sweepkit.method(run)`)
	f.ok("tune", "grid.yaml", "--workers=1")
	var seen []string
	for line := range strings.Lines(f.read("seen")) {
		var mean, deviation, difference float64
		_, _ = fmt.Sscan(line, &mean, &deviation, &difference)
		seen = append(seen, fmt.Sprintf("%.0f %.1f %.0f", mean, math.Round(2*deviation)/2, math.Round(difference/deviation/math.Sqrt2)))
	}
	// f is 14, so relative noise has the deviation 7. Only without common random numbers do two points differ.
	if slices.Sort(seen); fmt.Sprint(seen) != "[14 0.5 0 14 0.5 1 14 7.0 0 14 7.0 1]" {
		t.Errorf("the means, deviations and differences are %v", seen)
	}
	var runs []struct{ Gap float64 }
	if f.json(&runs, "export"); fmt.Sprint(runs) != "[{4} {4} {4} {4}]" {
		t.Errorf("the gaps are %v", runs)
	}
}

func TestRandomStartsDifferBySeedAndNotByMethod(t *testing.T) {
	f := suiteFolder(t, `problems: [{suite: [python3, mine.py], name: bowl-2-1}, rosenbrock-abs-1e-3]
starts: random
budget: 40
seeds: {tune: 3, confirm: 0}
methods: [cma-es, nelder-mead]`)
	f.ok("tune", "grid.yaml")
	var points []struct {
		Problem     string
		Seed, Evals int
		Value       float64
	}
	f.json(&points, "export", "--traces")
	bySeed, distinct := map[string]float64{}, map[float64]bool{}
	for _, p := range points {
		if key := fmt.Sprint(p.Problem, p.Seed); p.Evals == 0 {
			if other, seen := bySeed[key]; seen && other != p.Value {
				t.Errorf("%s starts at %v and at %v", key, other, p.Value)
			}
			bySeed[key], distinct[p.Value] = p.Value, true
		}
	}
	var alone struct {
		Start float64 `json:"start_value"`
	}
	if f.json(&alone, "solve", "grid.yaml", "--problem=bowl-2-1", "--seed=2"); len(distinct) != 6 || alone.Start != bySeed["bowl-2-12"] {
		t.Errorf("the starts are %v, and that of solve is %v", bySeed, alone.Start)
	}
}

func TestFewSimulatorsAreAliveAtOnce(t *testing.T) {
	grid := "budget: 20\nmethods: [cma-es]" + oneSeed + "\nproblems:\n"
	for i := range 12 {
		grid += fmt.Sprintf("- {name: p%d, command: [python3, model.py, '%[1]d'], x0: [3], score_samples: 1}\n", i)
	}
	f := pythonFolder(t, "grid.yaml", grid, "model.py", `import os, sweepkit
print(os.getpid(), file=open("pids", "a"), flush=True)
def alive(pid):
    try: return os.kill(int(pid), 0) is None
    except OSError: return False
print(sum(map(alive, open("pids"))), file=open("live", "a"), flush=True)
sweepkit.simulator(lambda x, seed: x[0] ** 2)`)
	f.ok("tune", "grid.yaml", "--workers=1")
	for live := range strings.FieldsSeq(f.read("live")) {
		if count, _ := strconv.Atoi(live); count < 1 || count > 3 {
			t.Errorf("%s simulators were alive", live)
		}
	}
}

func TestALargeSuiteIsReportedByFunctions(t *testing.T) {
	f := suiteFolder(t, "problems: [{suite: [python3, mine.py], noise: abs, sigma: [0, 0.1]}]\nbudget: 30\nseeds: {tune: 1, confirm: 1}\nmethods: [cma-es, nelder-mead]")
	report := f.ok("run", "grid.yaml").stdout
	if contains(t, report, "mine bowl", "Fixed targets"); strings.Contains(report, "## bowl-1-1") {
		t.Error("the report has a section on a problem")
	}
	contains(t, f.ok("report", "--problem=bowl-1-1*").stdout, "## bowl-1-1-abs-0")
	f.expect(2, []string{"differ in their noise"}, "export", "--format=coco", "--out=coco")
}

func TestBadSuitesAreRefusedWithTheirCause(t *testing.T) {
	for entry, want := range map[string]string{
		"[python3, mine.py], instnce: 1":              "instance",
		"[python3, mine.py], function: [bowl, cones]": "cones",
		"[python3, mine.py], d: 7":                    "no problem",
		"[python3, mine.py], tails: 3":                "needs `noise`",
		"[python3, absent.py]":                        "absent.py",
		"bbobb":                                       "bbob",
		"bbob":                                        "pip install",
		"cutest":                                      "S2MPJ",
	} {
		f := suiteFolder(t, "problems: [{suite: "+entry+"}]")
		f.write("cocoex.py", "raise ImportError")
		f.write("s2mpjlib.py", "raise ImportError")
		f.expect(2, []string{"grid.yaml:1", want}, "plan", "grid.yaml")
	}
}

// changedSuite returns a folder whose suite has so many problems, with some keys replaced.
func changedSuite(t *testing.T, count int, changes string) *folder {
	return pythonFolder(t, "grid.yaml", "problems: [{suite: [python3, mine.py]}]\nbudget: 6\nmethods: [nelder-mead]"+oneSeed,
		"mine.py", fmt.Sprintf(`import sweepkit; from math import inf, nan; from random import random
sweepkit.suite([{"name": f"p{i}", "f": lambda x: x[0] ** 2, "x0": [1], "fstar": 0, **dict(%s)} for i in range(%d)])`, changes, count))
}

func TestBadProblemsOfASuiteAreRefusedWithTheirCause(t *testing.T) {
	for changes, want := range map[string]string{
		"x0=[nan]":             "p0 needs finite numbers as its x0",
		"lower=inf":            "p0 needs finite numbers as its lower",
		"fstar='0'":            "p0 needs finite numbers as its fstar",
		"f=3":                  "f must be a function",
		"labels=[1]":           "array does not fit in its labels",
		"name=3":               "number does not fit in its name",
		`name='a\nb'`:          "control character",
		"labels={'d': 7}":      "label d is 7",
		"labels={'sigma': 1}":  "label sigma",
		"f=lambda x: random()": "must have no noise",
	} {
		changedSuite(t, 1, changes).expect(2, []string{want}, "tune", "grid.yaml")
	}
}

func TestALargeSuiteHasShortTablesAndAWrongMinimumShows(t *testing.T) {
	f := changedSuite(t, 301, "fstar=2 * (i == 77), lower=-inf, upper=[None]")
	for _, command := range []string{"tune", "status", "plan", "verify"} {
		if text := f.ok(command, "grid.yaml").stdout; strings.Count(text, "\n") > 30 || !strings.Contains(text, "and 291 more") {
			t.Errorf("%s printed\n%s", command, text)
		}
	}
	report := strings.Join(strings.Fields(f.ok("report").stdout), " ")
	contains(t, report, "on p77, a run went clearly below", "The problems have no noise")
}
