package sweep

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/solver"
	"github.com/sweep/sweep/sweep/internal/grid"
)

func TestSolveWithHasTheBitsOfATracedRun(t *testing.T) {
	for _, problem := range []string{"rosenbrock-abs-1e-1", "{name: bard-rel-1e-1, common_random_numbers: false, lower: 0.5}", "{name: inventory, score_samples: 5}"} {
		for i, method := range solver.Names() {
			single := grid.Single{Grid: mustParse(t, "problems: ["+problem+"]", nil), Method: method, Budget: "400"}
			g, err := single.Resolve(Env{})
			if err != nil { // it needs a step size, or residuals
				continue
			}
			seed := []int64{1, g.Study.Seeds.From}[i%2]
			journal := filepath.Join(t.TempDir(), "journal")
			var found []*Solution
			for _, o := range []SolveOptions{{Seed: seed, Workers: 3, Journal: journal}, {Seed: seed, Journal: journal}, {Seed: seed}} {
				s, err := SolveWith(t.Context(), g, o)
				if err != nil {
					t.Fatal(err)
				}
				found = append(found, s)
			}
			want, err := Solve(t.Context(), g, seed, Options{})
			if err != nil {
				t.Fatal(err)
			}
			for _, s := range found {
				if s.Value != want.Value || s.Evals != want.Evals || s.Stop != want.Stop || want.X != nil && !slices.Equal(s.X, want.X) ||
					want.Trace[0].Iteration == 0 && s.StartValue != want.Trace[0].Value {
					t.Errorf("%s on %s: got %+v, want %v at %v", method, problem, s, want.Value, want.X)
				}
			}
			if c := found[1].Calls; c.Replayed != c.Total || c.Total != found[0].Calls.Total {
				t.Errorf("%s on %s: a second run made calls: %+v", method, problem, c)
			}
		}
	}
}

// walk evaluates beside each of some points, and reports it.
func walk(path ...float64) methodFunc {
	return func(trial *Trial) error {
		at := trial.X0[0]
		for _, x := range path {
			if _, err := trial.Evaluate(Request{Points: []float64{at, at + 1e-8}, To: 2}); err != nil {
				return err
			}
			if err := trial.Report([]float64{x}, 0); err != nil {
				return err
			}
			at = x
		}
		return nil
	}
}

func TestSolveWithSaysWhatIsWrongWithAnAnswer(t *testing.T) {
	noise := func(seed uint64) float64 { return rand.New(rand.NewPCG(seed, 0)).NormFloat64() }
	bowl := func(x float64, seed uint64) float64 { return (x-3)*(x-3) + 100*noise(seed) }
	walled := func(x float64, seed uint64) float64 { return bowl(x, seed) + 0*math.Sqrt(2.5-x) }
	for name, c := range map[string]struct {
		f       func(x float64, seed uint64) float64
		keys    string
		method  methodFunc
		status  study.Status
		x       float64
		warning string // parts of it, with "…" between them
	}{
		// The standard errors are 10, and only pairing shows the gain of 3.
		"better":           {bowl, "", walk(2), study.OK, 2, ""},
		"better maximum":   {bowl, "goal: maximize", walk(0), study.OK, 0, ""},
		"worse":            {bowl, "", walk(0), study.OK, 0, "worse than the start"},
		"worse maximum":    {bowl, "goal: maximize", walk(2), study.OK, 2, "worse than the start"},
		"within the noise": {func(x float64, seed uint64) float64 { return x * noise(seed) }, "", walk(2), study.OK, 2, "not clearly better…uncertain"},
		"one sample":       {bowl, "score_samples: 1", walk(2), study.OK, 2, "not clearly better…raise score_samples"},
		"a crawl":          {bowl, "", walk(1 + 1e-7), study.OK, 1 + 1e-7, "hardly moved"},
		"a useless gain":   {bowl, "x0: 1e-6", walk(2e-6), study.OK, 2e-6, "hardly different"},
		"offset":           {func(x float64, seed uint64) float64 { return 1e9 + bowl(x, seed) }, "", walk(2), study.OK, 2, ""},
		"counts":           {func(x float64, seed uint64) float64 { return math.Round(bowl(x, seed)) }, "", walk(1), study.OK, 1, "not moved…very same value"},
		"on a bound":       {bowl, "lower: 1", walk(0), study.OK, 1, "not moved…bound"},
		"unshared noise":   {bowl, "common_random_numbers: false", walk(1), study.OK, 1, "not moved…do not share their noise"},
		"over a wall":      {walled, "", walk(2, 3), study.Diverged, 2, "last good iterate…set lower and upper"},
		"a lost iterate":   {bowl, "", walk(2, math.NaN()), study.Diverged, 2, "last good iterate"},
		"a slow explosion": {bowl, "", walk(2, 1e3, 1e5, 1e7, 1e9), study.Diverged, 2, "last good iterate"},
		"a bad start":      {func(float64, uint64) float64 { return math.NaN() }, "", walk(2), study.Diverged, 1, "x is the start…give an x0"},
		"no report":        {bowl, "", walk(), NoReport, 1, "without calling report"},
		"a small budget":   {bowl, "budget: 3", walk(2), BudgetTooSmall, 1, "budget of 3…wanted 4 evaluations"},
	} {
		p, err := problems.FromFunc(problems.Func{Name: "f", X0: []float64{1}, Sample: func(x []float64, seed uint64) float64 { return c.f(x[0], seed) }},
			problems.Options{})
		if err != nil {
			t.Fatal(err)
		}
		g, err := Parse("g.yaml", fmt.Sprintf("problems: [{name: f, %s}]\nmethods: [m]", c.keys),
			Env{Methods: map[string]Method{"m": c.method}, Problems: map[string]*problems.Problem{"f": p}})
		if err != nil {
			t.Fatal(err)
		}
		s, err := SolveWith(t.Context(), g, SolveOptions{Seed: 1})
		if err != nil {
			t.Fatal(err)
		}
		missing := func(part string) bool { return !strings.Contains(strings.Join(s.Warnings, ""), part) }
		if s.Status != c.status || s.X[0] != c.x || (c.warning == "") != (len(s.Warnings) == 0) || slices.ContainsFunc(strings.Split(c.warning, "…"), missing) {
			t.Errorf("%s: %s at %v, with %q", name, s.Status, s.X, s.Warnings)
		}
	}
}
