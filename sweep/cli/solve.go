package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/solver"
	"github.com/sweep/sweep/sweep/internal/grid"
	"github.com/sweep/sweep/sweep/internal/gridfile"
	"github.com/sweep/sweep/sweep/internal/solve"
)

// listKeys are the keys of a problem to which a second --set adds values.
var listKeys = strings.Fields("positive ignore keep categorical lower upper x0 integer")

func problemFlags(more ...cli.Flag) []cli.Flag {
	return append(more, formatFlag(textOrJSON),
		valueFlag("label", "", "a data file's label `COLUMN`, by name or number (default: the last)"),
		listFlag("set", "any other axis, or key of the problem, as `NAME=VALUE`; where both have the name, problem.NAME is the problem's"))
}

// settings splits --label and --set into the keys that are surely the problem's,
// and the rest.
func (c *call) settings() (keys map[string][]string, axes map[string]string, err error) {
	keys, axes = map[string][]string{}, map[string]string{}
	for _, setting := range c.StringSlice("set") {
		name, value, ok := strings.Cut(setting, "=")
		key, isKey := strings.CutPrefix(name, "problem.")
		switch {
		case !ok:
			return nil, nil, usage.Errorf("--set is %q; it takes NAME=VALUE, such as theta=0.5", setting)
		case isKey || c.Command.Name == "problems":
			keys[key] = append(keys[key], strings.Split(strings.Trim(value, "[]"), ",")...)
		case axes[name] != "" && slices.Contains(listKeys, name):
			axes[name] = strings.Trim(axes[name], "[]") + "," + strings.Trim(value, "[]")
		default:
			axes[name] = value
		}
	}
	if c.IsSet("label") {
		keys["label"] = []string{c.String("label")}
	}
	return keys, axes, nil
}

// single finds a PROBLEM argument: a built-in name, a data file, a grid file, or
// a problem of the grid last tuned.
func (c *call) single(problem string) (s grid.Single, err error) {
	if s.Keys, s.Axes, err = c.settings(); err != nil {
		return s, err
	}
	if ext := filepath.Ext(problem); ext == ".yaml" || ext == ".yml" {
		s.Problem = c.String("problem")
		s.Grid, err = c.loadGrid(problem)
		return s, err
	}
	if s.Problem = problem; c.IsSet("problem") {
		return s, usage.Errorf("--problem picks a problem of a grid file, and %s is none", problem)
	}
	// The grid last tuned serves where it gives the name of the problem, or of the
	// method, a meaning of its own.
	own := func(p study.Problem) bool {
		return p.Name == problem && (p.Builtin != problem ||
			slices.ContainsFunc(p.Series, func(m study.Series) bool { return m.Name == c.String("method") && m.Name != m.Method }))
	}
	// A database that cannot be read is no reason to refuse a problem that needs none.
	if last, _ := lastStudy(c.String("db")); last != nil && slices.ContainsFunc(last.Problems, own) {
		s.Grid, err = grid.Reload(last, c.env())
	}
	return s, err
}

func solveCommand() *command {
	return &command{name: "solve", arguments: "PROBLEM", most: 1, summary: "optimise one problem in a single run, and print the best x",
		help: "PROBLEM is a built-in name, a data file, or a grid file that describes it, as a simulator needs.\n" +
			"By default it uses the method auto, which needs no tuning. Nothing is stored in a database.\n" +
			"Here --workers is the number of a simulator's processes that share each request, and its default is 1.",
		example: "sweep solve cube-abs-1e-5\nsweep solve mushroom --method ss --N 5 --alpha 2^4 --set theta=0.5",
		flags: problemFlags(keepFlag(), redoFlag(),
			valueFlag("method", "", "`NAME`: "+strings.Join(solver.Names(), ", ")+", or one of the grid's (default: auto)"),
			valueFlag("N", "", "`COUNT` of directions, such as 5 or 0.5d (default: d)"),
			valueFlag("nu", "", "the sampling `RADIUS` (default: 1e-8)"),
			valueFlag("alpha", "", "the `STEP` size (default: a line search)"),
			valueFlag("seed", "1", "the `SEED`"),
			valueFlag("budget", "", "`EVALUATIONS`, such as 1e6 or 1000d; for your simulator, all its calls (default: the problem's own)"),
			valueFlag("journal", "", "keep every evaluation in `FILE`, and replay those that it has"),
			valueFlag("out", "", "write a page with the progress, and the value along each variable, as `DIR`/report.html"),
			switchFlag("verbose", "show each iteration, and what a simulator or a method prints"),
			valueFlag("problem", "", "which problem of the grid file, by `NAME`")),
		run: runSolve}
}

func runSolve(c *call) (err error) {
	if len(c.args) == 0 {
		return usage.Errorf("solve needs a PROBLEM, such as cube-abs-1e-5; `sweep problems` lists them")
	}
	if c.IsSet("journal") && c.String("journal") == "" {
		return usage.Errorf("--journal is empty; it takes the name of a file")
	}
	format, err1 := c.format(textOrJSON)
	seed, err2 := c.count("seed", 1, 0, gridfile.MaxWhole)
	o, err3 := c.options()
	single, err4 := c.single(c.args[0])
	if err := errors.Join(err1, err2, err3, err4); err != nil {
		return err
	}
	single.Method, single.Budget = c.String("method"), c.String("budget")
	for _, role := range study.Roles() {
		if axis := role.PaperName(); c.IsSet(axis) {
			single.Axes[axis] = c.String(axis)
		}
	}
	g, err := single.Resolve(c.env())
	if err != nil {
		return err
	}
	if c.String("out") != "" { // before the calls are paid for
		if err := os.MkdirAll(filepath.Dir(pagePath(c.String("out"))), 0o777); err != nil {
			return usage.Errorf("cannot make the page's folder: %w", err)
		}
	}
	c.logNotes(g)
	view := c.newSolveView(g, format)
	options := solve.Options{Seed: int64(seed), Workers: o.Workers, Journal: c.String("journal"), OnChange: o.OnChange}
	view.listen(&options)
	defer closing(c.signals.guard(view), &err)
	found, err := solve.Solve(c.ctx, g, options)
	if err == nil && found.Status != study.OK {
		err = fmt.Errorf("there is no usable answer: %s", found.Status)
	}
	return errors.Join(err, view.finish(found))
}
