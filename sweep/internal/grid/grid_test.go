package grid

import (
	"fmt"
	"slices"
	"testing"

	"github.com/sweep/sweep/grids"
)

func mustParse(t testing.TB, text string) *Grid {
	t.Helper()
	g, err := Parse("grid.yaml", text, Env{})
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// identities lists what a grid's configurations are stored under.
func identities(g *Grid) []string {
	var ids []string
	for _, p := range g.Study.Problems {
		for _, s := range p.Series {
			for _, c := range s.Configs() {
				ids = append(ids, s.Key+" "+s.Identity(c))
			}
		}
	}
	slices.Sort(ids)
	return ids
}

func TestBuiltinGridsHaveThePapersCounts(t *testing.T) {
	want := map[string]int{"paper": 150660, "paper-mushroom": 2 * 8910, "paper-mnist": 8910, "paper-nlls": 150660 - 2*8910}
	for _, name := range grids.Names() {
		g, err := Load(name, Env{})
		if err != nil {
			t.Fatal(err)
		}
		if runs := 3 * len(identities(g)); g.Study.Name != name || want[name] != 0 && runs != want[name] {
			t.Errorf("%s is called %s and has %d runs, want %d", name, g.Study.Name, runs, want[name])
		}
	}
}

func TestSharesOfDRoundHalfUp(t *testing.T) {
	for problem, want := range map[string]string{
		"mushroom":           "[1 5 11 22 56 112 134] [1 5 11 22 56 78 112]",
		"osborne-abs-1":      "[1 2 5 6 11 13] [1 2 5 6 8 11]",
		"cube_5-abs-1":       "[1 3 5 6] [1 3 4 5]", // 0.7 · 5 is 3.5, though not in binary
		"rosenbrock-abs-1e0": "[1 2 5] [1 2]",
	} {
		series := mustParse(t, "problems: ["+problem+"]\nmethods: [ss, rs]").Study.Problems[0].Series
		if got := fmt.Sprint(series[0].Axes[0].Values, series[1].Axes[0].Values); got != want {
			t.Errorf("%s: %s, want %s", problem, got, want)
		}
	}
}

func TestIdentityIsWhatARunComputes(t *testing.T) {
	same := [][2]string{
		{"problems: [mushroom, {name: mushroom, replace: true}]", mustText("paper-mushroom")},
		{"problems: [cube-abs-1e-3]\nmethods: {ss: {N: [0.5d, 1], alpha: [2^-3, 0.125, 1]}}",
			"problems: [{name: cube-abs-0.001, as: other, budget: 1e6}]\ntheta: 0.9\nalpha: [1, 0.125]\n" +
				"methods: {mine: {method: ss, N: [1, 10], batch0: 2, step: constant, sampling: norm, difference: forward}}"},
		{"problems: [cube-abs-1]\nmethods: {fd: {step: line-search, sampling: fixed}}",
			"problems: [cube-abs-1]\nalpha: 1..9\ntheta: [1, 2]\ngrowth: 2\nmethods: {fd: {step: line-search, sampling: fixed}}"},
	}
	for _, pair := range same {
		if !slices.Equal(identities(mustParse(t, pair[0])), identities(mustParse(t, pair[1]))) {
			t.Errorf("these differ:\n%s\n\n%s", pair[0], pair[1])
		}
	}
	const base = "problems: [cube-abs-1]\nnu: 1\nmethods: [fd]\n"
	seen := map[string]bool{}
	for _, more := range []string{"", "budget: 9", "theta: 0.5", "batch0: 3", "difference: central", "sampling: averaged", "step: line-search"} {
		id := identities(mustParse(t, base+"alpha: 1\n"+more))[0]
		if seen[id] {
			t.Errorf("%q does not change the identity", more)
		}
		seen[id] = true
	}
	// A line search has no α, and a fixed batch no θ.
	if n := len(identities(mustParse(t, base+"alpha: 1..3\ntheta: [1, 2]\nstep: [constant, line-search]\nsampling: [norm, fixed]"))); n != (3+1)*(2+1) {
		t.Errorf("%d configurations, want 12", n)
	}
}

func mustText(name string) string {
	text, _ := grids.Text(name)
	return text
}
