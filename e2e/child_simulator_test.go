package e2e

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

// plainSimulator speaks the protocol without the module. Its values are those of
// an expression in x and seed, and a statement may tamper with the answer.
func plainSimulator(value, tamper string) string {
	return fmt.Sprintf(`
import json, os, random, sys, time
for line in sys.stdin:
    request = json.loads(line)
    points, seeds = request["points"], request["seeds"]
    answer = {"id": request["id"], "values": [[%s for seed in seeds] for x in points]}
    %s
    print(json.dumps(answer))
`, value, tamper)
}

const (
	bowl          = "(x[0] - 1) * (x[0] - 1) + (x[1] + 2) * (x[1] + 2) + random.Random(seed).random()"
	simulatorGrid = "nu: 1e-6\nseeds: {tune: 1, confirm: 1}\nproblems:\n- command: [python3, model.py]\n  x0: [3, 3]\n  budget: 300\n"
)

func TestSimulatorIsSolvedWithinItsBounds(t *testing.T) {
	f := pythonFolder(t, "grid.yaml", simulatorGrid+"  lower: [-inf, 0]\n  upper: 2", "model.py", plainSimulator(bowl, `
    assert all(x[0] <= 2 and 0 <= x[1] <= 2 for x in points)
    assert len(set(map(tuple, points))) == len(points) and len(set(seeds)) == len(seeds)
    print(request, "half a line", end=""); print("warning" * 10000, file=sys.stderr)`))
	for _, method := range [][]string{nil, {"--method=fd", "--alpha=0.25"}} {
		var run struct {
			X     []float64
			Value float64
			Gap   *float64
		}
		// The minimum is 4 at (1, 0). The noise adds 0.5, with a standard error of 0.03.
		if f.json(&run, append([]string{"solve", "grid.yaml"}, method...)...); run.Gap != nil ||
			math.Abs(run.X[0]-1) > 1e-4 || run.X[1] != 0 || math.Abs(run.Value-4.5) > 0.1 {
			t.Errorf("%v gives %+v", method, run)
		}
	}
}

func TestSimulatorIsScoredOnUnseenSamples(t *testing.T) {
	f := pythonFolder(t, "grid.yaml", simulatorGrid+"  score_samples: 7\nmethods: {fd: {alpha: 0.25}}",
		"model.py", plainSimulator(bowl, `print(*seeds, file=open("seeds", "a"))`))
	f.ok("run", "grid.yaml", "--workers=1")
	// Only scoring asks for 7 seeds, and the check before a sweep for the first 3 of those.
	sets, solver := map[string]bool{}, ""
	for line := range strings.Lines(f.read("seeds")) {
		if count := len(strings.Fields(line)); count == 7 {
			sets[line] = true
		} else if count != 3 {
			solver += line
		}
	}
	seen := map[string]bool{}
	for set := range sets {
		for _, seed := range strings.Fields(set) {
			if seen[seed] = true; strings.Contains(solver, seed) {
				t.Errorf("the solver saw the seed %s", seed)
			}
		}
	}
	if len(seen) != 14 || solver == "" {
		t.Errorf("scored on %v", sets)
	}
	contains(t, f.ok("report").stdout, "Final objective")
	f.ok("run", "grid.yaml", "--db=again.db", "--workers=2")
	if f.export() != f.export("--db=again.db") {
		t.Error("a second study differs")
	}
}

func TestSimulatorIsCheckedFirst(t *testing.T) {
	const grid = simulatorGrid + "  timeout: 1m\n%s\nmethods: {fd: {alpha: 0.25}}"
	for _, c := range []struct {
		value, tamper string
		code          int
		want          string
	}{
		{"random.random()", "", 2, "ignores its seed"},
		{"0", "random.seed(seeds[0]); answer['values'] = [[random.random() for s in seeds] for x in points]", 2, "depends on the order"},
		{"1 / 0", "", 1, "ZeroDivisionError"},
		{"0", "answer['values'] = list(zip(*answer['values']))", 1, `a row of "values" has 2 numbers, not 3`},
		{"0", "answer['values'].pop()", 1, `"values" has 3 numbers`},
		{"0", "del answer['id']", 1, `"id" is missing`},
		{"0", "print(json.dumps(answer))", 1, "answered request 2 with the id 1"},
		{"'a'", "", 1, "must be an array of numbers"},
	} {
		f := pythonFolder(t, "grid.yaml", fmt.Sprintf(grid, ""), "model.py", plainSimulator(c.value, c.tamper))
		f.expect(c.code, []string{c.want}, "tune", "grid.yaml")
		if c.code == 2 {
			f.write("grid.yaml", fmt.Sprintf(grid, "  common_random_numbers: false"))
			f.ok("tune", "grid.yaml")
		}
	}
}

// Each step size takes x[0] from 3 to 3 − 4α first, where something else goes wrong.
func TestSimulatorFaultsCostOneRun(t *testing.T) {
	f := pythonFolder(t, "grid.yaml", simulatorGrid+"methods: {fd: {alpha: [0.25, 2, 3, 4, 5]}}",
		"model.py", plainSimulator(bowl, `
    at = round(points[0][0])
    if at == -5: raise ValueError("no such stock")
    if at == -9: answer["values"][0][0] = float("nan")
    if at == -13: answer["values"] = []
    if at == -17: answer["values"][0][0] = float("-inf")`))
	f.ok("tune", "grid.yaml", "--workers=1")
	got := map[string]string{}
	for _, row := range f.rows() {
		got[row["alpha"]] = row["status"]
	}
	sameFields(t, got, map[string]string{"0.25": "ok", "2": "failed", "3": "diverged", "4": "failed", "5": "diverged"})
	contains(t, f.ok("status").stdout, "ValueError: no such stock")
}
