package gridfile_test

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/sweep/sweep/grids"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/sweep/internal/grid"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

var placed = regexp.MustCompile(`^\S*g\.yaml:[1-9]\d*: `)

// FuzzGrid wants a study whose configurations differ, or an error with a line.
func FuzzGrid(f *testing.F) {
	quick, _ := grids.Text("quick")
	for _, seed := range []string{
		quick,
		"problems: [{name: mushroom, radius: 0.3, as: m}, mnist]\nbudget: 10d\nmethods: [fd, spsa]\nalpha: 1",
		"problems: {name: rosenbrock-rel-0, lower: [-.inf, 0], upper: 2, fstar: 0}\nholdout: cube-abs-1\nselect: mean\nmethods: fd-lbfgs",
		"problems: cube-abs-0\nalpha: &a [1, 2^1]\nmethods:\n  a: &m {method: rc, N: *a, sampling: [norm, geometric], growth: 2}\n  b:\n    <<: *m\n    step: line-search",
		"problems:\n- {command: [sim, 'a b'], x0: [1, 2], timeout: 5m, version: 1}\nN: d\nmethods: {own: {command: opt, N: , k: [a, 1..3]}}",
		"program: [train, \"{lr}\", '{kind}{seed}']\nparams: {lr: 2^-3..2^0, kind: [a, '', 0]}\ngoal: maximize\nseeds: {tune: 1, confirm_from: 9}",
		"%YAML 1.2\n---\nname: |\n  x\nproblems:\n\t- data: none.csv\n\t  label: 1\n...\n",
	} {
		f.Add(seed)
	}
	dir := f.TempDir()
	source := filepath.Join(dir, "g.yaml")
	f.Fuzz(func(t *testing.T, text string) {
		// Resolving reads the files that a grid names, so a path must not leave the empty folder.
		if root, err := gridfile.Parse(source, text); err == nil && leaves(root) {
			return
		}
		g, err := grid.Parse(source, text, grid.Env{DataDir: dir})
		if err != nil {
			if !usage.Is(err) || !placed.MatchString(err.Error()) {
				t.Fatalf("not bad input with a line: %v", err)
			}
			return
		}
		for _, p := range g.Study.Problems {
			for _, s := range p.Series {
				if len(s.Configs()) > 2000 {
					continue
				}
				seen := map[string]bool{}
				for _, c := range s.Configs() {
					if seen[s.Identity(c)] {
						t.Fatalf("%s has %q twice", s.Name, s.Identity(c))
					}
					seen[s.Identity(c)] = true
				}
				if len(seen) == 0 {
					t.Fatalf("%s has no configuration", s.Name)
				}
			}
		}
	})
}

var outward = regexp.MustCompile(`/|(^|\D)\.\.`)

func leaves(n *gridfile.Node) bool {
	for _, item := range n.Items {
		if leaves(item) {
			return true
		}
	}
	return outward.MatchString(strings.TrimSpace(n.Text))
}
