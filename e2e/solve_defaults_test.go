package e2e

import (
	"math"
	"strings"
	"testing"
)

// formulaFolder holds a simulator of x and rng, and a grid with some keys for it.
func formulaFolder(t *testing.T, value, keys string, more ...string) *folder {
	return pythonFolder(t, "model.py", "import math, random, time, sweepkit\ndef f(x, seed):\n    rng = random.Random(seed)\n    return "+value+
		"\nsweepkit.simulator(f"+strings.Join(more, "")+")",
		"grid.yaml", "problems: [{command: [python3, model.py], x0: [1], "+keys+"}]\nmethods: [cma-es]"+oneSeed)
}

func TestSolveFailsWithoutAUsableAnswer(t *testing.T) {
	formulaFolder(t, "math.nan", "budget: 100").expect(1, []string{"diverged"}, "solve", "grid.yaml")
	formulaFolder(t, "x[0] ** 2", "budget: 3").expect(1, []string{"budget too small"}, "solve", "grid.yaml", "--method", "fd")
}

func TestASettingNeverChangesTheMethod(t *testing.T) {
	f := formulaFolder(t, "x[0] ** 2", "budget: 100")
	var s struct{ Method string }
	if f.json(&s, "solve", "grid.yaml", "--set", "batch0=4"); s.Method != "auto" {
		t.Errorf("the method is %s", s.Method)
	}
	f.expect(2, []string{"--nu needs --method"}, "solve", "grid.yaml", "--nu", "0.1")
	f.expect(2, []string{"needs --method"}, "solve", "grid.yaml", "--set", "memory=5")
}

func TestRareNaNsAreLeftOutOfAScore(t *testing.T) {
	var s solved
	f := formulaFolder(t, "math.nan if rng.random() < 0.02 else 5 + (x[0] - 3) ** 2", "budget: 300, score_samples: 300")
	if f.json(&s, "solve", "grid.yaml"); math.Abs(s.X[0]-3) > 0.1 || math.Abs(*s.Value-5-(s.X[0]-3)*(s.X[0]-3)) > 1e-9 {
		t.Errorf("got %+v", s)
	}
	formulaFolder(t, "math.nan if rng.random() < 0.4 else x[0] ** 2", "budget: 300").expect(1, nil, "solve", "grid.yaml")
}

func TestTheTimeoutIsForOneCall(t *testing.T) {
	// Calls are quick at first, so that many go together. Then they take 0.05 s.
	const slowing = "(time.sleep(0.05 * (x[0] == 1 and f.__dict__.get('moved', 0))), x[0] != 1 and abs(x[0] - 1) > 0.1 and f.__dict__.update(moved=1), x[0] ** 2)[2]"
	formulaFolder(t, slowing, "budget: 40, timeout: 2s, score_samples: 50").ok("solve", "grid.yaml")
	formulaFolder(t, "time.sleep(600 * (x[0] < 0.9)) or x[0] ** 2", "budget: 1000, timeout: 2s").expect(1, []string{"timeout of 2s"}, "tune", "grid.yaml")
}

func TestAnExactValueMustBeTheMeanOfTheSamples(t *testing.T) {
	const noisy, keys = "(x[0] - rng.gauss(3, 1)) ** 2", "budget: 200, exact: true"
	forgetsTheVariance := formulaFolder(t, "(x[0] - 3) ** 2 + rng.gauss(0, 1) ** 2", keys, ", exact=lambda x: (x[0] - 3) ** 2")
	rightAtTheStartAlone := formulaFolder(t, noisy, keys, ", exact=lambda x: 5 * x[0]")
	for _, f := range []*folder{forgetsTheVariance, rightAtTheStartAlone} {
		for _, command := range []string{"solve", "tune"} {
			if got := f.run(command, "grid.yaml"); got.code == 0 || !strings.Contains(got.stderr, "must be the mean of the samples") {
				t.Errorf("%s exits %d: %s", command, got.code, got.stderr)
			}
		}
	}
	formulaFolder(t, noisy, keys, ", exact=lambda x: (x[0] - 3) ** 2 + 1").ok("solve", "grid.yaml")
	formulaFolder(t, "x[0] ** 2 + 1000 * (rng.random() < 0.01)", keys, ", exact=lambda x: x[0] ** 2 + 10").ok("tune", "grid.yaml")
}
