package cli_test

import (
	"context"
	"math"
	"strings"
	"testing"

	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/solver"
	"github.com/sweep/sweep/sweep"
	"github.com/sweep/sweep/sweep/cli"
)

const oneSeed = "\nseeds: {tune: 1, confirm: 0}"

// leap reports the point whose first coordinate is its axis "budget", or nothing
// if that is 9. The axis has no role, and the name of a key of grids.
type leap struct{}

func (leap) Spec() solver.Spec {
	return solver.Spec{Name: "leap", Version: "1", Axes: []solver.Axis{{Name: "budget", Grid: []string{"0.25", "0.5", "1"}}}}
}

func (leap) Run(_ context.Context, o *solver.Oracle, p solver.Params) error {
	if p.Number("budget") == 9 {
		return nil
	}
	return o.Report([]float64{p.Number("budget"), 0}, 0)
}

func init() { solver.Register(leap{}) }

// constants returns an Env with a constant function under each name. All have the same Name.
func constants(t *testing.T, values map[string]float64) sweep.Env {
	t.Helper()
	env := sweep.Env{Problems: map[string]*problems.Problem{}}
	for name, value := range values {
		p, err := problems.FromFunc(problems.Func{Name: "constant", X0: []float64{0},
			Sample: func([]float64, uint64) float64 { return value }}, problems.Options{})
		if err != nil {
			t.Fatal(err)
		}
		env.Problems[name] = p
	}
	return env
}

func TestARegisteredMethodGetsTheWarningsOfAnyOther(t *testing.T) {
	inFolder(t, "problems: [cone]\nbudget: 100d\nmethods: {leap: , mute: {method: leap, budget: 9}}"+oneSeed)
	expect(t, sweep.Env{}, "tune g.yaml", 0, "leap: the best budget, 1, is the largest", "mute: no winner, as no run made an iteration")
}

func TestTwoFunctionsNeverShareRuns(t *testing.T) {
	inFolder(t, "problems: [one, {name: one, as: again}, two]\nmethods: [hop]")
	expect(t, constants(t, map[string]float64{"one": 1, "two": 2}), "tune g.yaml", 2, "g.yaml:1: one and two", "a Name of its own")
}

func TestAStartThatIsNotFiniteIsNotBlamedOnTheStep(t *testing.T) {
	inFolder(t, "problems: [void]\nbudget: 20\nmethods: {fd: {nu: 1e-8, alpha: 1}}"+oneSeed)
	expect(t, constants(t, map[string]float64{"void": math.NaN()}), "tune g.yaml", 0, "not finite at the start")
}

func TestProblemsInGoAreListed(t *testing.T) {
	t.Setenv("SWEEP_DATA_DIR", t.TempDir())
	expect(t, withParabola(), "problems", 0, "\nparabola ", "\ncone ")
}

func TestThePlainCommandsReadAStudyOfGoCode(t *testing.T) {
	inFolder(t, "problems: [parabola]\nmethods: {fd: {nu: 1e-8, alpha: 0.25}}"+oneSeed)
	expect(t, withParabola(), "tune g.yaml", 0)
	expect(t, sweep.Env{}, "status", 0, "Complete.")
	var report strings.Builder
	if cli.Run(sweep.Env{}, []string{"report"}, &report, &report) != 0 || strings.Contains(report.String(), "code on disk") {
		t.Errorf("the report:\n%s", &report)
	}
}
