package sweeptest_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/testenv"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/sweep"
)

func TestAMethodInPythonGetsDetailsAndResiduals(t *testing.T) {
	testenv.Program(t, "python3")
	t.Setenv("PYTHONPATH", filepath.Join(testenv.Root(), "scripts", "python"))
	t.Setenv("PYTHONDONTWRITEBYTECODE", "1")
	noise := func(seed uint64) float64 { return float64(seed % 7) }
	fit, err := problems.FromFunc(problems.Func{Name: "fit", X0: make([]float64, 6), ResidualCount: 2,
		Residuals: func(r, x []float64, seed uint64) { r[0], r[1] = x[0]*x[1], noise(seed) },
		Sample:    func(x []float64, seed uint64) float64 { return x[0]*x[1]*x[0]*x[1] + noise(seed)*noise(seed) },
	}, problems.Options{Scale: []float64{7}, Integer: []int{3}})
	if err != nil {
		t.Fatal(err)
	}
	parse := func(needs string) *sweep.Grid {
		text := "problems: [fit, newsvendor]\nmethods: {mine: {command: [python3, testdata/details.py]" + needs + "}, auto: }"
		g, err := sweep.Parse("g.yaml", text, sweep.Env{Problems: map[string]*problems.Problem{"fit": fit}})
		if err != nil {
			t.Fatal(err)
		}
		return g
	}

	g := parse(", needs: residuals")
	run, err := sweep.Solve(t.Context(), g, 1, sweep.Options{})
	if want := []float64{12, 2, 7, 3, 1, 1}; err != nil || !slices.Equal(run.X, want) || run.Evals != 15 {
		t.Errorf("it reported %v after %d evaluations, want %v after 15: %v", run.X, run.Evals, want, err)
	}
	if !g.Study.Problems[0].Series[0].SeesResiduals || g.Study.Problems[1].Skipped["mine"] == "" {
		t.Error("the method must be marked, and skipped where there are no residuals")
	}
	if _, err := sweep.Solve(t.Context(), parse(""), 1, sweep.Options{}); err == nil || !strings.Contains(err.Error(), "needs: residuals") {
		t.Errorf("a method that did not say what it needs gave %v", err)
	}
}
