package e2e

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/sweep/sweep/solver"
)

type namedSolution struct {
	Status        string
	X             map[string]any
	Value         float64
	StandardError *float64 `json:"standard_error"`
	Calls         struct{ Total, Replayed int }
	History       []struct {
		Calls int
		Value *float64
	}
	Failures []struct {
		X     map[string]float64
		Cause string
	}
}

// loggedFolder holds a simulator whose body has x, seed and rng, and that logs each call.
func loggedFolder(t *testing.T, body, keys string) *folder {
	return pythonFolder(t, "model.py", "import math, random, time, sweepkit\nlog = open('calls.log', 'a', buffering=1)\n"+
		"def f(x, seed):\n    print(x, file=log)\n    rng = random.Random(seed)\n    "+body+"\nsweepkit.simulator(f)",
		"grid.yaml", "problems: [{command: [python3, model.py], "+keys+"}]")
}

// logged counts the calls that the simulator saw, and their distinct points.
func (f *folder) logged() (calls, points int) {
	text, _ := os.ReadFile(filepath.Join(f.dir, "calls.log"))
	_ = os.Remove(filepath.Join(f.dir, "calls.log"))
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	return len(lines), len(slices.Compact(slices.Sorted(slices.Values(lines))))
}

const (
	clinicVariables = "variables: {n: {uniform: [2, 2000], whole: true, start: 6}, rate: {log: [1e-4, 1]}, policy: [a, b, c], size: {uniform: [2, 8], step: 3}}"
	clinicCost      = "assert type(x['n']) is int and 1e-4 <= x['rate'] <= 1\n" +
		"    return ((x['n'] - 700) / 500) ** 2 + math.log10(x['rate'] * 1000) ** 2 + {'a': 3, 'b': 5, 'c': 0}[x['policy']] + 8 / x['size']"
	square = "variables: {a: {uniform: [0, 4]}, b: {uniform: [0, 4]}}"
)

func TestSolveFindsNamedVariablesWithinItsBudget(t *testing.T) {
	f := loggedFolder(t, clinicCost+" + rng.gauss(0, 0.1)", clinicVariables+", budget: 200")
	var s namedSolution
	f.json(&s, "solve", "grid.yaml", "--out", "page")
	if s.X["policy"] != "c" || s.X["size"] != 8.0 || math.Abs(s.Value-1) > 0.3 || !(*s.StandardError > 0) {
		t.Errorf("got %v with the value %v, want policy c, size 8 and about 1", s.X, s.Value)
	}
	if calls, _ := f.logged(); calls != s.Calls.Total || calls > 200 || s.History[len(s.History)-1].Calls > calls {
		t.Errorf("the simulator saw %d calls, and solve counted %d", calls, s.Calls.Total)
	}
	if page, err := os.ReadFile(filepath.Join(f.dir, "page", "report.html")); strings.Count(string(page), `<div class="sweep-figure"`) != 5 {
		t.Errorf("the page lacks the progress or one of four variables: %v", err)
	}
}

func TestEveryMethodKeepsToTheVariables(t *testing.T) {
	f := loggedFolder(t, clinicCost, clinicVariables+", budget: 60")
	for _, method := range solver.Names() {
		spec, args := solver.Lookup(method).Spec(), []string{"solve", "grid.yaml", "--method", method}
		if spec.NeedsResiduals {
			continue
		} else if method == "spsa" {
			args = append(args, "--alpha", "0.1")
		}
		var s namedSolution
		if f.json(&s, args...); len(s.Failures) > 0 || s.Calls.Total > 60 {
			t.Errorf("%s made %d calls, with the failures %v", method, s.Calls.Total, s.Failures)
		}
	}
}

func TestACodeWithoutNoiseIsSeldomCalledTwiceAtAPoint(t *testing.T) {
	f := loggedFolder(t, "return (x['a'] - 1) ** 2 + (x['b'] - 3) ** 2", square+", budget: 80")
	for _, method := range []string{"auto", "cma-es", "fd"} {
		var s namedSolution
		f.json(&s, "solve", "grid.yaml", "--method", method)
		if calls, points := f.logged(); calls-points > 7 || *s.StandardError != 0 {
			t.Errorf("%s made %d calls at %d points, and has the error %v", method, calls, points, *s.StandardError)
		}
	}
}

func TestNoiseThatTheStartHidesStillGivesAnError(t *testing.T) {
	for _, noise := range []string{"rng.gauss(0, 0.01) * (x['a'] < 1.5)", "(rng.random() < 0.5) / 8"} {
		var s namedSolution
		loggedFolder(t, "return (x['a'] - 1) ** 2 + x['b'] / 3 + "+noise, square+", budget: 100").json(&s, "solve", "grid.yaml")
		if s.StandardError == nil || *s.StandardError <= 0 {
			t.Errorf("with the noise %s the error is %v", noise, s.StandardError)
		}
	}
}

// These methods keep to one seed where they see no noise.
func TestARareCostShowsWhateverTheMethod(t *testing.T) {
	f := loggedFolder(t, "return (x['a'] - 1) ** 2 + (x['b'] - 1 / 3) ** 4 + 50 * (rng.random() < 0.03)", square+", budget: 200")
	for _, method := range []string{"nelder-mead", "quadratic"} {
		var s namedSolution
		if f.json(&s, "solve", "grid.yaml", "--method", method); s.StandardError == nil || math.Abs(s.Value-1.5) > 4**s.StandardError || s.Calls.Total > 200 {
			t.Errorf("%s gave %v after %d calls, without an error that covers 1.5", method, s.Value, s.Calls.Total)
		}
	}
}

func TestAStartThatCrashesHasNoValue(t *testing.T) {
	f := loggedFolder(t, "assert x['a'] < 1.9\n    return x['a'] + x['b']", square+", budget: 30")
	contains(t, f.ok("solve", "grid.yaml").stdout, "not known")
}

func TestSolveGoesRoundCrashesAndHangs(t *testing.T) {
	for cause, fault := range map[string]string{"crash": "1 / 0", "timeout": "time.sleep(600)"} {
		f := loggedFolder(t, "x['a'] > 2.6 and "+fault+"\n    return (x['a'] - 2.3) ** 2 + (x['b'] - 1) ** 2", square+", budget: 60, timeout: 2s")
		var first, again namedSolution
		f.json(&first, "solve", "grid.yaml", "--journal", "j", "--workers", "2")
		if first.Value > 0.05 || len(first.Failures) == 0 || first.Failures[0].Cause != cause || first.Failures[0].X["a"] <= 2.6 {
			t.Errorf("got %v at %v, with the failures %v", first.Value, first.X, first.Failures)
		}
		f.json(&again, "solve", "grid.yaml", "--journal", "j")
		if first.Calls.Replayed = first.Calls.Total; !reflect.DeepEqual(first, again) {
			t.Errorf("the journal gave %+v, want %+v", again, first)
		}
	}
}

// The crashes are quicker than the values, so several workers see them first.
func TestSolveLeavesAStartThatCrashes(t *testing.T) {
	f := loggedFolder(t, "assert x['a'] < 1.9\n    x['b'] == 2 and time.sleep(0.2)\n    return (x['a'] - 1) ** 2 + (x['b'] - 1) ** 2",
		"variables: {a: {uniform: [0, 4]}, b: {uniform: [0, 4]}, c: {uniform: [0, 4]}}, budget: 60")
	var alone, shared, again namedSolution
	f.json(&alone, "solve", "grid.yaml", "--method", "quadratic")
	if calls, _ := f.logged(); alone.Value > 0.05 || calls != alone.Calls.Total || calls > 60 {
		t.Errorf("got %v at %v after %d calls, of which it counted %d", alone.Value, alone.X, calls, alone.Calls.Total)
	}
	if f.json(&shared, "solve", "grid.yaml", "--method", "quadratic", "--journal", "j", "--workers", "4"); !reflect.DeepEqual(alone, shared) {
		t.Errorf("four workers gave %+v, want %+v", shared, alone)
	}
	f.json(&again, "solve", "grid.yaml", "--method", "quadratic", "--journal", "j")
	if alone.Calls.Replayed = alone.Calls.Total; !reflect.DeepEqual(alone, again) {
		t.Errorf("the journal gave %+v, want %+v", again, alone)
	}
}

func TestAStartAtTheEdgeOfCrashesKeepsItsValue(t *testing.T) {
	var s struct {
		StartValue float64 `json:"start_value"`
	}
	f := loggedFolder(t, "assert x['a'] <= 2\n    return x['a'] + x['b']", square+", budget: 24")
	if f.json(&s, "solve", "grid.yaml", "--method", "quadratic"); s.StartValue != 4 {
		t.Errorf("the start has the value %v, want 4", s.StartValue)
	}
}

// A scheduler signals all of a job's processes, and the simulator may be the first to go.
func TestTheJournalKeepsNoCrashFromTheEndOfAJob(t *testing.T) {
	const model = `echo >> calls.log
case $(($(wc -l < calls.log))) in 12) kill $$ ;; 13) kill $PPID; sleep 600 ;; esac
awk -v x="$1" 'BEGIN { printf "{\"value\": %.12g}\n", (x - 2.1)^2 }'`
	f := pythonFolder(t, "model.sh", model, "grid.yaml",
		`problems: [{command: [sh, model.sh, "{a}"], version: "1", variables: {a: {uniform: [0, 9]}}, budget: 30}]`)
	args := []string{"solve", "grid.yaml", "--method", "bayes"}
	if got := f.run(append(args, "--journal", "j")...); got.code == 0 {
		t.Fatal("the run was not interrupted")
	}
	var resumed, unbroken namedSolution
	f.json(&resumed, append(args, "--journal", "j")...)
	f.json(&unbroken, args...)
	if len(resumed.Failures) > 0 || !reflect.DeepEqual(resumed.History, unbroken.History) {
		t.Errorf("the journal gave %v with the failures %v, want %v", resumed.X, resumed.Failures, unbroken.X)
	}
}

func TestACodeThatFailsEverywhereStopsAtOnce(t *testing.T) {
	f := loggedFolder(t, "return 1 / 0", square+", budget: 500")
	f.expect(1, []string{"ZeroDivisionError"}, "solve", "grid.yaml", "--journal", "j")
	if calls, _ := f.logged(); calls > 8 {
		t.Errorf("it was called %d times", calls)
	}
}

func TestAPlainExecutableGetsItsValuesAsArguments(t *testing.T) {
	const wing = `awk -v x="$1" -v seed="$2" 'BEGIN { if (seed >= 2^31) exit 1; srand(seed); printf "{\"value\": %.12g}\n", (x - 8)^2 + rand() / 100 }'`
	f := pythonFolder(t, "wing.sh", wing, "grid.yaml", `problems: [{command: [sh, wing.sh, "{x1}", "{seed}"], x0: [6], lower: 5, upper: 12, budget: 40}]`)
	var s solved
	if f.json(&s, "solve", "grid.yaml"); math.Abs(s.X[0]-8) > 0.2 {
		t.Errorf("x is %v, want 8", s.X)
	}
}

func TestBadVariablesAreNamed(t *testing.T) {
	for keys, want := range map[string]string{
		square + ", x0: [1, 1]":                                 "x0 cannot go with",
		"variables: {a: {uniform: [0, 1], start: 2}}":           "the start of a",
		"variables: {a: {values: [x, y], start: z}}":            "the start of a",
		"variables: {a: {uniform: [0.2, 0.8], whole: true}}":    "no whole number",
		"variables: {seed: 1..3}":                               "cannot name a variable",
		"variables: {a: 1..3, b: {values: 1..2, when: {a: 1}}}": "when",
	} {
		loggedFolder(t, "return 0", keys).expect(2, []string{"grid.yaml:1", want}, "solve", "grid.yaml")
	}
}

func TestAMistypedPlaceholderIsNamed(t *testing.T) {
	f := pythonFolder(t, "grid.yaml", `problems: [{command: [echo, "{Span}"], variables: {span: 1..3}}]`)
	f.expect(2, []string{"grid.yaml:1", "{Span}"}, "solve", "grid.yaml")
}
