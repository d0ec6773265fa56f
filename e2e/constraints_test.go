package e2e

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
)

type constrainedSolution struct {
	Status      string
	X           map[string]float64
	Calls       struct{ Total int }
	Constraints []struct {
		Text string
		Mean float64
		Met  bool
	}
}

// staffing is late with the chance exp(−a − b), so 5% need a + b ≥ 3. b is the cheaper, up to 2.
const staffing = "assert x['b'] <= 2 * x['a']\n    return {'value': 2 * x['a'] + x['b'], 'late': rng.random() < math.exp(-x['a'] - x['b'])}"

func TestSolveKeepsAServiceLevel(t *testing.T) {
	f := loggedFolder(t, staffing, square+", budget: 3000, constraints: [b <= 2*a, late <= 0.05]")
	var costs []float64
	for seed := 1; seed <= 5; seed++ {
		var s constrainedSolution
		f.json(&s, "solve", "grid.yaml", fmt.Sprint("--seed=", seed))
		if s.X["a"]+s.X["b"] < math.Log(20) || s.Calls.Total > 3000 || len(s.Constraints) != 2 || !s.Constraints[1].Met {
			t.Errorf("got %+v, want about a = 1 and b = 2", s)
		}
		costs = append(costs, 2*s.X["a"]+s.X["b"])
	}
	if slices.Sort(costs); costs[2] > 4.8 {
		t.Errorf("the costs are %v, want a median near 4", costs)
	}
}

func TestALimitThatNoPointMeetsIsInfeasible(t *testing.T) {
	f := loggedFolder(t, "return {'value': x['a'], 'load': 10 - x['a'] - x['b'] + rng.gauss(0, 0.1)}", square+", budget: 400, constraints: [load <= 1]")
	var s constrainedSolution
	must(t, json.Unmarshal([]byte(f.expect(1, nil, "solve", "grid.yaml", "--format=json").stdout), &s))
	if s.Status != "infeasible" || s.X["a"]+s.X["b"] < 7.9 || s.Constraints[0].Met || math.Abs(s.Constraints[0].Mean-2) > 0.2 {
		t.Errorf("got %+v, want the corner where the load is 2", s)
	}
	f.write("grid.yaml", f.read("grid.yaml")+"\nmethods: [auto, nelder-mead]"+oneSeed)
	f.expect(0, []string{"nelder-mead", "takes no constraints on outputs"}, "tune", "grid.yaml")
	contains(t, f.ok("export").stdout, ",infeasible,")
}

func TestAChanceThatFewCallsCannotShowIsNamed(t *testing.T) {
	f := loggedFolder(t, "return {'value': x['a'], 'late': rng.random() < 1e-6}", square+", budget: 40, constraints: [late <= 0.05]")
	f.expect(0, []string{"late was 0 on every sample", "at least 400 calls"}, "solve", "grid.yaml")
}

// The chance is 9% at best, which a score alone cannot tell from 5%.
func TestAnInfeasibleAnswerNamesTheLimitThatItBreaks(t *testing.T) {
	f := loggedFolder(t, "return {'value': x['a'], 'late': rng.random() < 0.09}", square+", budget: 2000, constraints: [late <= 0.05]")
	contains(t, f.expect(1, nil, "solve", "grid.yaml").stdout, "late <= 0.05 is not met")
}

func TestBadConstraintsAreRefusedBeforeAnyCall(t *testing.T) {
	for constraints, want := range map[string]string{
		"[a*b <= 1]":               "multiplied by numbers",
		"[a + c <= 1]":             "c is no variable",
		"[a + b >= 5, a + b <= 4]": "no point",
	} {
		f := loggedFolder(t, "return 0", square+", constraints: "+constraints)
		f.expect(2, []string{"grid.yaml:1", want}, "solve", "grid.yaml")
		if _, err := os.Stat(f.path("calls.log")); err == nil {
			t.Errorf("%s started the simulator", constraints)
		}
	}
	loggedFolder(t, "return 0", square+", constraints: [late <= 1]").expect(2, []string{"late"}, "solve", "grid.yaml")
	loggedFolder(t, "return 0", square+", constraints: [aa <= 1]").expect(2, []string{`did you mean "a"`}, "solve", "grid.yaml")
}

type exportedRun struct {
	Status string
	A      float64 `json:"param.a"`
	B      float64 `json:"param.b"`
}

// tunedUnder tunes a function that would be best at a = b = 4, and whose latency is a + 2b.
func tunedUnder(t *testing.T, keys string) (f *folder, runs []exportedRun) {
	f = newFolder(t)
	f.write("grid.yaml", `program: [awk, 'BEGIN { a = {a}; b = {b}; printf "{\"value\": %.9g, \"latency\": %.9g}\n", (a-4)^2 + (b-4)^2, a + 2*b }']`+
		oneSeed+"\n"+keys)
	f.ok("tune", "grid.yaml")
	f.json(&runs, "export")
	return f, runs
}

func TestAProgramNeverRunsOutsideItsLinearConstraints(t *testing.T) {
	if _, runs := tunedUnder(t, "params: {a: 0..4, b: 0..4}\nconstraints: [a + b <= 2]"); len(runs) != 6 {
		t.Errorf("got %d runs, want the 6 pairs with a sum of at most 2", len(runs))
	}
	for _, search := range []string{"random", "bayes"} {
		_, runs := tunedUnder(t, "params: {a: {uniform: [0, 4]}, b: {log: [0.1, 4]}}\nconstraints: [a + b == 3, a >= 2*b]\nsearch: {runs: 20, method: "+search+"}")
		for _, r := range runs {
			if math.Abs(r.A+r.B-3) > 1e-9 || r.A < 2*r.B-1e-9 || len(runs) != 20 {
				t.Errorf("%s ran %+v among %d", search, r, len(runs))
			}
		}
	}
}

func TestASearchFindsTheBestSettingWithinALimit(t *testing.T) {
	f, runs := tunedUnder(t, "params: {a: {uniform: [0, 4]}, b: {uniform: [0, 4]}}\nconstraints: [latency <= 7]\nsearch: {method: bayes, runs: 50}")
	for _, r := range runs {
		if (r.Status == "infeasible") != (r.A+2*r.B > 7) {
			t.Errorf("got %+v", r)
		}
	}
	if report := f.ok("report").stdout; strings.Contains(report, "would win") {
		t.Errorf("an infeasible run is put forward:\n%s", report)
	}
	f.json(&runs, "export", "--winners")
	// The nearest point to (4, 4) on a + 2b = 7 is (3, 2), where the value is 5.
	if w := runs[0]; w.Status != "ok" || (w.A-4)*(w.A-4)+(w.B-4)*(w.B-4) > 5.25 {
		t.Errorf("the winner is %+v, want about (3, 2)", w)
	}
}

func TestAUsersMethodGetsTheConstraintsIfItHandlesThem(t *testing.T) {
	f := loggedFolder(t, "return {'value': x['a'], 'load': x['a'] + x['b']}", square+", budget: 50, constraints: [a >= 2*b, load <= 3]")
	f.write("method.py", `import math, sweepkit
def run(trial):
    assert trial.linear == [([1, -2], 0, math.inf)] and trial.limits == 1
    answer = trial.evaluate([[4, 1], [2, 0]], 2, batch=0, excesses=True)
    assert list(answer.means) == [4, 2] and [list(row) for row in answer.excesses] == [[2], [-1]] and trial.evals == 4
    trial.report([trial.params["a"], 0])
sweepkit.method(run)`)
	const command = "{command: [python3, method.py], "
	f.write("grid.yaml", f.read("grid.yaml")+oneSeed+"\nmethods: {inside: "+command+"handles: constraints, a: 2}, outside: "+command+
		"handles: constraints, a: 4}, unaware: "+command+"a: 2}}")
	f.expect(0, []string{"unaware", "handles: constraints"}, "tune", "grid.yaml")
	var report struct {
		Problems []struct {
			Methods []struct{ Feasibility struct{ Runs, Feasible int } }
		}
	}
	f.json(&report, "report")
	if got := fmt.Sprint(report.Problems[0].Methods); got != "[{{1 1}} {{1 0}}]" {
		t.Errorf("the runs and the feasible ones are %s", got)
	}
}
