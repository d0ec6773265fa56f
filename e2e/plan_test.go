package e2e

import (
	"slices"
	"testing"
)

type estimate struct {
	Seconds  float64
	Untimed  []string
	Problems []struct{ Timed bool }
}

func TestPlanWaitsForAChildThatStartsSlowly(t *testing.T) {
	t.Parallel()
	f := pythonFolder(t, "m.py", `
import time, sweepkit
time.sleep(1)
def run(trial):
    time.sleep(0.2)
    trial.mean(trial.x0, 2, batch=0)
sweepkit.method(run)`, "grid.yaml", `
problems: [rosenbrock-abs-1e-1, helical_valley-abs-1e-1, powell_singular-rel-1e-1, box3d-abs-1e-1]
budget: 1000d
methods: {slow: {command: [python3, m.py], a: 1..5}, ss: {N: [1, d], nu: [1e-6, 1e-2], alpha: 2^-16..2^-2}}`)
	var e estimate
	f.json(&e, "plan", "grid.yaml", "--workers", "1")
	// On a busy machine a method may stay untimed, but then it must be named.
	if e.Seconds < 12 && len(e.Untimed) == 0 {
		t.Errorf("%+v; the 60 runs sleep for 12 seconds", e)
	}
}

func TestPlanNamesWhatItCouldNotTime(t *testing.T) {
	t.Parallel()
	f := newFolder(t)
	f.write("grid.yaml", "problems: [rosenbrock-abs-1e-1]\nbudget: 100\nmethods: {fd: {nu: 1e-8, alpha: 2^-12}, stuck: {command: [sleep, '600']}}")
	asText := f.start("plan", "grid.yaml", "--workers", "2")
	var e estimate
	f.json(&e, "plan", "grid.yaml", "--workers", "2")
	if !slices.Equal(e.Untimed, []string{"stuck on rosenbrock-abs-1e-1"}) || e.Problems[0].Timed {
		t.Errorf("%+v; want stuck alone to be untimed", e)
	}
	contains(t, asText.wait().stdout, "(not timed: a guess)", "may be far too low", "stuck on rosenbrock-abs-1e-1")
}
