package cli_test

import (
	"context"
	"os"
	"strings"
	"testing"

	"github.com/sweep/sweep/solver"
	"github.com/sweep/sweep/sweep"
	"github.com/sweep/sweep/sweep/cli"
)

// inFolder makes a new working folder that holds the grid g.yaml.
func inFolder(t *testing.T, grid string) {
	t.Helper()
	t.Chdir(t.TempDir())
	if err := os.WriteFile("g.yaml", []byte(grid), 0o666); err != nil {
		t.Fatal(err)
	}
}

// expect runs a command, which must end with a status and print all the texts.
func expect(t *testing.T, env sweep.Env, command string, status int, texts ...string) {
	t.Helper()
	var stdout, stderr strings.Builder
	got := cli.Run(env, strings.Fields(command), &stdout, &stderr)
	output := stdout.String() + stderr.String()
	if got != status {
		t.Fatalf("sweep %s exited with %d, want %d:\n%s", command, got, status, output)
	}
	for _, text := range texts {
		if !strings.Contains(output, text) {
			t.Errorf("sweep %s did not print %q:\n%s", command, text, output)
		}
	}
}

// The budget pays for 10 hops. Only hops of 0.5 reach the tip: they take 3 + 5.
func TestAToyMethodAndProblemGoThroughEveryCommand(t *testing.T) {
	inFolder(t, "problems: [cone]\nbudget: 200\nmethods: {hop: , fd: {nu: 1e-8, alpha: 2^-6}}")
	env := sweep.Env{}
	expect(t, env, "plan g.yaml --format json", 0, `"configs":6,"runs":18`)
	expect(t, env, "tune g.yaml --race", 0, "length=")
	expect(t, env, "confirm", 0, "34 runs")
	expect(t, env, "status --format json", 0, `"params":{"length":0.5},"worst":0,`)
	expect(t, env, "solve cone --method hop --set length=0.5 --budget 200 --format json", 0, `"x":[1.5,-2.5]`)
	expect(t, env, "solve cone --method hop", 2, "--set length=")
	expect(t, env, "verify --all --programs", 0, "all have the same bits")
	expect(t, env, "export", 0, "param.length")
	for _, format := range []string{"markdown", "html", "latex", "json"} {
		expect(t, env, "report --format "+format, 0, "hop", "cone")
		expect(t, env, "report --out out --format "+format, 0, "report.")
	}
}

func TestProblemsAndSolveTakePatterns(t *testing.T) {
	inFolder(t, "")
	expect(t, sweep.Env{}, "problems cube-abs-*", 0, "cube-abs-1e-3", "cube-abs-1e-5")
	expect(t, sweep.Env{}, "solve cone --method ho? --set length=0.5 --budget 200 --format json", 0, `"method":"hop"`)
	expect(t, sweep.Env{}, "solve cone --method fd*", 2, "matches fd, fd-lbfgs")
}

type needy struct{}

func (needy) Spec() solver.Spec {
	return solver.Spec{Name: "needy", Version: "1", NeedsResiduals: true}
}

func (needy) Run(_ context.Context, o *solver.Oracle, _ solver.Params) error {
	return o.Report(o.X0, 0)
}

func init() { solver.Register(needy{}) }

func TestAMethodIsSkippedWhereItsNeedsAreNotMet(t *testing.T) {
	inFolder(t, "problems: [cone]\nbudget: 200\nmethods: [hop, needy]")
	expect(t, sweep.Env{}, "run g.yaml", 0, "needy on cone: skipped, since it needs residuals")
	expect(t, sweep.Env{}, "solve cone --method needy", 2, "it needs residuals")
}

// echo reports the point whose coordinates are all its axis radius.
type echo struct{}

func (echo) Version() string { return "1" }

func (echo) Run(_ context.Context, t *sweep.Trial) error {
	radius, _ := t.Params.Get("radius")
	return t.Report([]float64{radius.Num, radius.Num}, 0)
}

func TestSetReachesAnAxisNamedLikeAKeyOfProblems(t *testing.T) {
	inFolder(t, "problems: [cone]\nmethods: {echo: {radius: [1, 2]}}")
	env := sweep.Env{Methods: map[string]sweep.Method{"echo": echo{}}}
	expect(t, env, "solve g.yaml --method echo --set radius=7 --format json", 0, `"x":[7,7]`)
	expect(t, env, "solve g.yaml --method echo --set radius=7 --set upper=3 --format json", 0, `"x":[3,3]`)
	expect(t, env, "solve g.yaml --method echo --set radius=7 --set problem.radius=1", 2, "are for data sets")
}
