package e2e

import (
	"math"
	"testing"
)

const hillScript = `
import random, sweepkit
def height(x): return 5 - (x[0] - 1) ** 2 - (x[1] + 2) ** 2
def noisy(x, seed): return height(x) + random.Random(seed).random() - 0.5
def misfit(x, seed): return x[0] - 1, x[1] + 2, random.Random(seed).random()
`

func TestSimulatorIsMaximisedAndScoredExactly(t *testing.T) {
	f := pythonFolder(t, "grid.yaml", simulatorGrid+"  goal: maximize\n  exact: true\nmethods: {fd: {alpha: [0.001, 0.25]}}",
		"model.py", hillScript+"sweepkit.simulator(noisy, exact=height)")
	var described []struct {
		F0   float64
		Goal string
	}
	if f.json(&described, "problems", "grid.yaml"); described[0].F0 != 5-4-25 || described[0].Goal != "maximize" {
		t.Errorf("the problem is %+v", described)
	}
	var run struct{ Value float64 }
	if f.json(&run, "solve", "grid.yaml", "--method=fd", "--alpha=0.25"); math.Abs(run.Value-5) > 1e-9 {
		t.Errorf("the top is at 5, not %v", run.Value)
	}
	f.ok("run", "grid.yaml")
	contains(t, f.ok("status", "--format=json").stdout, `"alpha":0.25`)
}

func TestGridAndSimulatorMustAgree(t *testing.T) {
	const ownResiduals = `
    if "want" in request: answer = {"id": request["id"], "residuals": [[x[0], seed % 7] for x in points for seed in seeds]}`
	for _, c := range []struct {
		keys, script string
		code         int
		want         string
	}{
		{"residuals: 3", hillScript + "sweepkit.residual_simulator(misfit)", 0, ""},
		{"residuals: 2", plainSimulator("x[0] ** 2 + (seed % 7) ** 2 - 9", ownResiduals), 0, ""},
		{"residuals: 2", plainSimulator("x[0] ** 2", ownResiduals), 2, "do not fit its values"},
		{"residuals: 3", plainSimulator("0", ownResiduals), 1, "the grid says `residuals: 3`"},
		{"residuals: 4", hillScript + "sweepkit.residual_simulator(misfit)", 2, "needs `residuals: 3`"},
		{"", hillScript + "sweepkit.residual_simulator(misfit)", 2, "needs `residuals: 3`"},
		{"residuals: 3", plainSimulator(bowl, ""), 2, "gives no residuals"},
		{"residuals: 3\n  common_random_numbers: false", plainSimulator(bowl, ""), 2, "gives no residuals"},
		{"residuals: 3\n  goal: maximize", "", 2, "cannot be maximised"},
		{"exact: true", plainSimulator(bowl, ""), 2, "gives no noise-free value"},
		{"", hillScript + "sweepkit.simulator(noisy, exact=height)", 2, "add `exact: true`"},
		{"", hillScript + "sweepkit.residual_simulator(misfit, exact=height)", 2, "needs `exact: true` and `residuals: 3`"},
		{"residuals: 3", hillScript + "sweepkit.residual_simulator(lambda x, seed: [10.0 ** 999, 0, 0])", 0, ""},
		{"residuals: 2", hillScript + "sweepkit.residual_simulator(lambda x, seed: {2020: x[0], 2021: x[1]})", 1, "not a dict"},
		{"exact: true\n  score_samples: 5", "", 2, "leave out score_samples"},
	} {
		f := pythonFolder(t, "grid.yaml", simulatorGrid+"  "+c.keys, "model.py", c.script)
		f.expect(c.code, []string{c.want}, "problems", "grid.yaml")
	}
}

func TestSolveMissesTheNoiseFreeValueBeforeItSpendsTheBudget(t *testing.T) {
	f := pythonFolder(t, "grid.yaml", simulatorGrid+"  exact: true", "model.py", hillScript+"sweepkit.simulator(noisy)")
	f.expect(2, []string{"simulator model: the grid says `exact: true`"}, "solve", "grid.yaml", "--method=fd", "--alpha=0.25")
}
