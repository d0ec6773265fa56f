package sweeptest_test

import (
	"path/filepath"
	"testing"

	"github.com/sweep/sweep/internal/testenv"
	"github.com/sweep/sweep/solver"
	"github.com/sweep/sweep/sweep"
	"github.com/sweep/sweep/sweep/sweeptest"
)

// tuned holds the axes of the methods that need some. The others run on their defaults.
var tuned = map[string]string{
	"fd":       "nu: 1e-8, alpha: 0.2",
	"gs":       "N: 2, nu: 1e-8, alpha: 0.05",
	"ss":       "N: 2, nu: 1e-8, alpha: 0.05",
	"rc":       "N: 2, nu: 1e-8, alpha: 0.1",
	"rs":       "N: 2, nu: 1e-8, alpha: 0.1",
	"spsa":     "nu: 0.01, alpha: 0.02",
	"fd-lbfgs": "nu: 1e-8",
}

func TestEveryRegisteredMethodConforms(t *testing.T) {
	for _, name := range solver.Names() {
		t.Run(name, func(t *testing.T) { sweeptest.Conform(t, sweep.Env{}, name+": {"+tuned[name]+"}") })
	}
}

func TestAMethodInPythonConforms(t *testing.T) {
	testenv.Program(t, "python3")
	t.Setenv("PYTHONPATH", filepath.Join(testenv.Root(), "scripts", "python"))
	t.Setenv("PYTHONDONTWRITEBYTECODE", "1")
	sweeptest.Conform(t, sweep.Env{}, "mine: {command: [python3, testdata/compass.py]}")
}
