package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/sweep/internal/grid"
)

func problemsCommand() *command {
	return &command{name: "problems", arguments: "[PROBLEM...]", most: -1, summary: "describe problems, or list the built-in ones",
		help:    "PROBLEM is a built-in name or set, a data file, or a grid file for all of its problems.",
		example: "sweep problems mushroom rosenbrock-rel-1e-2\nsweep problems spam.csv --label is_spam",
		flags:   problemFlags(), run: describeProblems}
}

type description struct {
	Name        string        `json:"name"`
	D           int           `json:"d"`
	Rows        int           `json:"rows,omitempty"`
	Goal        string        `json:"goal"`
	F0          *number.Float `json:"f0,omitempty"`
	FStar       *number.Float `json:"fstar,omitempty"`
	Slack       float64       `json:"fstar_slack,omitempty"`
	Budget      int64         `json:"budget"`
	Description string        `json:"description"`
}

func describeProblems(c *call) error {
	format, err := c.format(textOrJSON)
	if err != nil {
		return err
	}
	names, listing := c.matchingProblems(), len(c.args) == 0
	if listing {
		names = c.allProblems()
	}
	var list []description
	for _, name := range names {
		g, err := c.problemGrid(name)
		if err != nil {
			return err
		}
		for _, info := range g.Study.Problems {
			if p := g.Problem(info.Name); p != nil {
				d, err := c.describe(&info, p, listing)
				if err != nil {
					return err
				}
				d.Name, d.Budget = info.Name, info.Budget
				list = append(list, d)
			}
		}
	}
	if format == "json" {
		for _, d := range list {
			if d.Rows > 0 && !listing {
				c.logf("%s: %s", d.Name, d.Description)
			}
		}
		return c.printJSON(list)
	}
	return c.printf("%s", problemTable(list, listing))
}

// matchingProblems returns the arguments, with each pattern replaced by the listed problems that it fits.
func (c *call) matchingProblems() []string {
	var names []string
	for _, arg := range c.args {
		if found := usage.Matching(arg, c.allProblems()); len(found) > 0 && !isFile(arg) {
			names = append(names, found...)
		} else {
			names = append(names, arg)
		}
	}
	return names
}

// allProblems lists the built-in problems, and then those that a Go program has added.
func (c *call) allProblems() []string {
	names := append(problems.Names(), problems.Simulations()...)
	for _, name := range append(problems.Registered(), slices.Sorted(maps.Keys(c.given.Problems))...) {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

func (c *call) problemGrid(name string) (*grid.Grid, error) {
	if _, isSet := problems.Sets()[name]; isSet && !isFile(name) {
		return c.setGrid(name)
	}
	single, err := c.single(name)
	if err != nil {
		return nil, err
	}
	if single.Grid != nil && single.Problem == "" {
		return single.Grid, nil
	}
	if _, err := problems.Builtin(name, problems.Options{}); err == nil && len(c.args) > 1 {
		delete(single.Keys, "label") // it is meant for a data file beside this
	}
	return single.Resolve(c.env())
}

func isFile(name string) bool {
	info, err := os.Stat(name)
	return err == nil && !info.IsDir()
}

// setGrid returns the grid of a set, with the keys under --set.
func (c *call) setGrid(name string) (*grid.Grid, error) {
	keys, _, err := c.settings()
	if err != nil {
		return nil, err
	}
	entry := map[string]any{"set": name}
	for key, values := range keys {
		entry[key] = values
		if len(values) == 1 {
			entry[key] = values[0]
		}
	}
	text, err := json.Marshal(map[string]any{"problems": entry, "methods": "fd"}) // JSON is YAML too
	if err != nil {
		return nil, err
	}
	return grid.Parse(name, string(text), c.env())
}

// describe loads a problem. In the plain list a data set that is absent is
// described without its values.
func (c *call) describe(info *study.Problem, p *problems.Problem, listing bool) (description, error) {
	d := description{D: p.D, Rows: p.Rows, Goal: "minimize", Description: p.Description}
	if p.Maximize {
		d.Goal = "maximize"
	}
	if err := p.Check(); err != nil && listing {
		d.Description = "absent: `sweep data fetch " + p.Name + "`"
		return d, nil
	}
	if err := errors.Join(p.Check(), c.ctx.Err()); err != nil {
		return d, err
	}
	if err := p.Load(c.ctx, nil); err != nil {
		return d, err
	}
	d.F0 = new(number.Float(p.F0))
	if m := minimum(info, p); m != nil {
		d.FStar, d.Slack = new(number.Float(m.F)), m.Slack
	}
	return d, nil
}

// minimum returns the F* that the grid gives, or else that of the loaded problem.
func minimum(info *study.Problem, p *problems.Problem) *problems.Minimum {
	if info.FStar != nil {
		return &problems.Minimum{F: *info.FStar}
	}
	return p.Minimum
}

func problemTable(list []description, listing bool) string {
	cell := func(n *number.Float) string {
		if n == nil {
			return "-"
		}
		return fmt.Sprintf("%.13g", *n)
	}
	rows := [][]string{{"name", "d", "rows", "budget", "F(x0)", "F*", "what"}}
	for _, d := range list {
		count := "-"
		if d.Rows > 0 {
			count = fmt.Sprint(d.Rows)
		}
		if d.Goal == "maximize" {
			d.Description = "maximise " + d.Description
		}
		if d.Slack > 0 {
			d.Description += fmt.Sprintf("; F* may be too high by up to %.1g", d.Slack)
		}
		rows = append(rows, []string{d.Name, fmt.Sprint(d.D), count, fmt.Sprint(d.Budget), cell(d.F0), cell(d.FStar), d.Description})
	}
	if !listing {
		return table(rows)
	}
	text := table(rows) + "\nA least-squares problem is FUNCTION-NOISE-SIGMA, with rel or abs noise and any σ ≥ 0.\nFUNCTION may also be one of Moré and Wild's:"
	for i, name := range problems.Functions() {
		if i%5 == 0 {
			text += "\n "
		}
		text += " " + name
	}
	return text + "\n\nThe sets are " + strings.Join(slices.Sorted(maps.Keys(problems.Sets())), ", ") + "; `sweep problems SET` lists one.\n"
}
