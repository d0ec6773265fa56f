package e2e

import (
	"encoding/json"
	"math"
	"os"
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
	var s constrainedSolution
	loggedFolder(t, staffing, square+", budget: 3000, constraints: [b <= 2*a, late <= 0.05]").json(&s, "solve", "grid.yaml")
	if a, b := s.X["a"], s.X["b"]; a+b < math.Log(20) || 2*a+b > 5 || s.Calls.Total > 3000 || len(s.Constraints) != 2 || !s.Constraints[1].Met {
		t.Errorf("got %+v, want about a = 1 and b = 2", s)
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
}
