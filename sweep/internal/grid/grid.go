// Package grid resolves the text of a grid: into a study, which can be stored, and
// the executors that run it.
package grid

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sweep/sweep/grids"
	"github.com/sweep/sweep/internal/secret"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/sweep/internal/execute"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

// A Grid is a study that is ready to run.
type Grid struct {
	Study *study.Study
	// Text is the grid as written, with the secrets that Study lacks.
	Text string
	// Notes tell what was read from data files, and what was left out of the grid.
	Notes []string

	problems map[string]*problems.Problem // by name; none for a program
	methods  map[string]*methodSpec       // by name
	root     *gridfile.Node
	entries  map[string]problemEntry     // by name
	codeOf   map[*problems.Problem]*code // of simulators and suites
	codes    []*code                     // that run as children
	secrets  secret.Set
}

// An Env is what a grid can refer to.
type Env struct {
	// DataDir holds the built-in data sets. The default is problems.DefaultDataDir.
	DataDir string
	// Methods are methods written in Go, which a grid uses by these names.
	Methods map[string]execute.Method
	// Problems are further problems, such as those of problems.FromFunc, which a
	// grid uses by these names.
	Problems map[string]*problems.Problem
}

// Read returns the text of a grid file or a built-in grid, and its source: the
// file's absolute path, or the name.
func Read(grid string) (source, text string, err error) {
	info, err := os.Stat(grid)
	if text, ok := grids.Text(grid); ok && (err != nil || info.IsDir()) {
		return grid, text, nil
	}
	if os.IsNotExist(err) {
		return "", "", usage.Errorf("%s is neither a file nor a built-in grid%s; the built-in grids are %s",
			grid, usage.Near(grid, grids.Names()), strings.Join(grids.Names(), ", "))
	}
	if source, err = filepath.Abs(grid); err != nil {
		return "", "", err
	}
	text, err = gridfile.ReadFile(grid)
	return source, text, err
}

// Load reads and resolves a grid file or a built-in grid.
func Load(grid string, env Env) (*Grid, error) {
	source, text, err := Read(grid)
	if err != nil {
		return nil, err
	}
	return Parse(source, text, env)
}

// Parse resolves the text of a grid. Paths in it are relative to source. It
// reads users' data files, but not the built-in data sets.
func Parse(source, text string, env Env) (*Grid, error) {
	root, err := gridfile.Parse(shortPath(source), text)
	if err != nil {
		return nil, err
	}
	return resolve(root, source, text, env)
}

// Reload resolves a stored study anew. Its secrets come from its grid's file.
func Reload(study *study.Study, env Env) (*Grid, error) {
	if !study.Hidden {
		return Parse(study.Source, study.Text, env)
	}
	g, err := Load(study.Source, env)
	if err != nil || g.Study.Text != study.Text {
		return nil, usage.Errorf("the database does not keep the secrets in %s, and that file is gone or has changed; name the grid to use", study.Source)
	}
	return g, nil
}

// ReloadParts is Reload. If that fails, as for want of a data file, it resolves each
// problem alone, and returns those that it can with the first error.
func ReloadParts(st *study.Study, env Env) ([]*Grid, error) {
	source, text := st.Source, st.Text
	g, failure := Reload(st, env)
	if failure == nil {
		return []*Grid{g}, nil
	}
	root, err := gridfile.Parse(shortPath(source), text)
	if err != nil {
		return nil, err
	}
	tuned, _ := problemNodes(root.Get("problems"))
	held, _ := problemNodes(root.Get("holdout"))
	root.Items = slices.DeleteFunc(root.Items, func(n *gridfile.Node) bool { return n.Key == "holdout" })
	var grids []*Grid
	for _, n := range slices.Concat(tuned, held) {
		alone := root.With(&gridfile.Node{Kind: gridfile.List, Key: "problems", Items: []*gridfile.Node{n}})
		if g, err := resolve(alone, source, text, env); err == nil && !st.Hidden {
			grids = append(grids, g)
		}
	}
	return grids, failure
}

// shortPath makes a path under the working folder relative, for messages.
func shortPath(path string) string {
	if here, err := os.Getwd(); err == nil {
		if rel, err := filepath.Rel(here, path); err == nil && filepath.IsLocal(rel) {
			return rel
		}
	}
	return path
}

// Narrow returns the part of g with the named problems and methods. An empty
// list keeps all.
func (g *Grid) Narrow(problems, methods []string) (*Grid, error) {
	study, err := g.Study.Narrow(problems, methods)
	if err != nil {
		return nil, err
	}
	part := *g
	part.Study = study
	return &part, nil
}

// Remotely returns the grid of a program with each of its runs left to a command, which
// is to call execute.Serve.
func Remotely(g *Grid, launch execute.Launcher, log execute.Log) *Grid {
	remote := *g
	remote.methods = map[string]*methodSpec{}
	for name, spec := range g.methods {
		wrapped := *spec
		wrapped.executor = func(p *problems.Problem) execute.Executor {
			return execute.Remote{Executor: spec.executor(p), Launch: launch, Log: log}
		}
		remote.methods[name] = &wrapped
	}
	return &remote
}

// Problem returns the named problem, or nil in the study of a program.
func (g *Grid) Problem(name string) *problems.Problem { return g.problems[name] }

// Target returns one of the study's series with the means to run it.
func (g *Grid) Target(p *study.Problem, s *study.Series) *execute.Target {
	return &execute.Target{Series: s, Study: g.Study, Problem: p, Executor: g.methods[s.Name].executor(g.problems[p.Name]), Secrets: g.secrets}
}
