package grid

import (
	"context"
	"strings"
	"testing"

	"github.com/sweep/sweep/sweep/internal/execute"
)

type idle struct{}

func (idle) Version() string                           { return "1" }
func (idle) Run(context.Context, *execute.Trial) error { return nil }

func TestASingleRunTakesItsAxesFromFlagsThenTheGrid(t *testing.T) {
	env := Env{Methods: map[string]execute.Method{"m": idle{}}}
	grid, err := Parse("grid.yaml", `
problems: [cube-abs-1]
nu: 1e-4
theta: 0.3
alpha: 2^-9..2^-7
methods:
  ss: {N: 1, alpha: 0.5}
  rc: {N: [1, 2], sampling: fixed}
  mine: {method: m, alpha: }`, env)
	if err != nil {
		t.Fatal(err)
	}
	for want, single := range map[string]Single{
		"--nu needs --method":                 {Problem: "cube-abs-1", Axes: map[string]string{"nu": "1e-8"}},
		"N=20 nu=1e-08 step=line-search":      {Problem: "cube-abs-1", Method: "gs"},
		"N=20 nu=1e-08 alpha=1 step=constant": {Problem: "cube-abs-1", Method: "fd-lbfgs", Axes: map[string]string{"alpha": "1"}},
		"spsa needs a step size":              {Problem: "cube-abs-1", Method: "spsa"},

		"an axis needs --method":                         {Grid: grid, Axes: map[string]string{"difference": "central"}},
		"N=1 nu=0.0001 alpha=0.5 theta=0.3":              {Grid: grid, Method: "ss"},
		"N=3 nu=1 alpha=0.5 theta=0.3":                   {Grid: grid, Method: "ss", Axes: map[string]string{"N": "3", "nu": "1"}},
		"N=20 nu=0.0001 sampling=fixed step=line-search": {Grid: grid, Method: "rc"},
		"one run needs one value of alpha":               {Grid: grid, Method: "mine"},
	} {
		if g, err := single.Resolve(env); err != nil {
			if !strings.Contains(err.Error(), want) {
				t.Errorf("%v, want %s", err, want)
			}
		} else if got := g.Study.Problems[0].Series[0].Params(0).String(); got != want {
			t.Errorf("%s, want %s", got, want)
		}
	}
}

func TestASingleRunWithNoMethodOrAxisUsesAuto(t *testing.T) {
	grid := mustParse(t, "problems: [cube-abs-1]\nnu: 1e-4")
	for _, single := range []Single{{Problem: "cube-abs-1"}, {Grid: grid}, {Problem: "cube-abs-1", Axes: map[string]string{"lower": "0"}}} {
		g, err := single.Resolve(Env{})
		if err != nil || g.Study.Problems[0].Series[0].Method != "auto" {
			t.Errorf("%+v did not give auto: %v", single, err)
		}
	}
}

func TestASharedSettingTakesSharesOfDForNAlone(t *testing.T) {
	_, err := Parse("g.yaml", "problems: [bard-abs-1, rosenbrock-abs-1]\nshare: true\nmethods: {fd-lbfgs: {memory: [2, d]}}", Env{})
	if err == nil || !strings.Contains(err.Error(), "g.yaml:3: a shared setting") {
		t.Error(err)
	}
}
