package grid

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

var (
	// changeKeys make a problem another one.
	changeKeys    = []string{"radius", "replace", "common_random_numbers", "lower", "upper", "goal", "integer", "scale"}
	problemKeys   = append([]string{"name", "as", "data", "command", "set", "budget", "fstar", "group"}, changeKeys...)
	builtinKeys   = []string{"x0", "score_samples", "d", "loss", "tails"}
	simulatorKeys = []string{"x0", "variables", "constraints", "batch0", "score_samples", "exact", "residuals", "timeout", "sources", "version"}
)

// settableKeys lists the keys of a problem that the flags of a single run can set.
func settableKeys() []string {
	return slices.Concat(problems.FileKeys(), changeKeys, builtinKeys, []string{"fstar", "exact", "residuals", "timeout", "batch0"})
}

// A problemEntry is one problem as the grid gives it.
type problemEntry struct {
	node    *gridfile.Node
	heldOut bool
	tags    map[string]string // of its set or its suite
	member  *suiteMember      // nil unless it is of a suite
}

type listedProblem struct {
	study.Problem
	problemEntry
	problem *problems.Problem
}

// problemNodes returns the entries of a list of problems.
func problemNodes(list *gridfile.Node) ([]*gridfile.Node, error) {
	switch {
	case list == nil:
		return nil, nil
	case list.Kind == gridfile.Scalar || list.Kind == gridfile.Map && len(list.Items) > 0:
		return []*gridfile.Node{list}, nil
	case len(list.Items) == 0:
		return nil, list.Errorf("%s is empty; `sweep problems` lists the built-in ones", list.Key)
	}
	return list.Items, nil
}

func (r *resolver) readProblems() error {
	var entries []problemEntry
	for _, key := range []string{"problems", "holdout"} {
		nodes, err := problemNodes(r.root.Get(key))
		if err != nil {
			return err
		}
		for _, n := range nodes {
			members, err := r.members(problemEntry{node: n, heldOut: key == "holdout"})
			if err != nil {
				return err
			}
			entries = append(entries, members...)
			if len(entries) > maxProblems {
				return r.root.Get(key).Errorf("more than %d problems, the limit", maxProblems)
			}
		}
	}
	return r.addProblems(entries)
}

// addProblems adds problems to the study. Those of one name are told apart by their changes.
func (r *resolver) addProblems(entries []problemEntry) error {
	var listed []listedProblem
	uses, changed := map[string]int{}, map[[2]string]int{} // by name, and by name and change
	for _, entry := range entries {
		p, err := r.readProblem(entry)
		if err != nil {
			return entry.node.Wrap(err)
		}
		p.HeldOut, p.Tags = entry.heldOut, entry.tags
		listed, uses[p.Name] = append(listed, p), uses[p.Name]+1
		for _, change := range p.Changes {
			changed[[2]string{p.Name, change}]++
		}
	}
	for _, p := range listed {
		// In a set, a change that all the namesakes have tells none of them apart.
		changes := slices.DeleteFunc(slices.Clone(p.Changes), func(change string) bool {
			return (p.Tags != nil || change == "starts=random") && changed[[2]string{p.Name, change}] == uses[p.Name]
		})
		if uses[p.Name] > 1 && len(changes) > 0 {
			p.Name += "[" + strings.Join(changes, ",") + "]"
		}
		if r.problems[p.Name] != nil {
			return p.node.Errorf("two problems are called %s; remove one, or name it with `as:`", gridfile.Quote(p.Name))
		}
		r.problems[p.Name], r.entries[p.Name] = p.problem, p.problemEntry
		r.Study.Problems = append(r.Study.Problems, p.Problem)
	}
	return refuseTwinFuncs(listed)
}

// refuseTwinFuncs refuses two problems written in Go that have one identity.
func refuseTwinFuncs(listed []listedProblem) error {
	nameOf := map[string]string{} // by key
	for _, p := range listed {
		if !p.problem.Traits().UsersCode || p.problem.Traits().Child {
			continue
		}
		name := p.node.Get("name").Text
		if other := cmp.Or(nameOf[p.Key], name); other != name {
			return p.node.Errorf("%s and %s are Go functions with the same Name and Version, so the two would share their runs; give each a Name of its own", other, name)
		}
		nameOf[p.Key] = name
	}
	return nil
}

func (r *resolver) path(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return shortPath(filepath.Join(r.dir, name))
}

// problemMap spells out a problem that is given by a name or a path alone.
func (r *resolver) problemMap(n *gridfile.Node) *gridfile.Node {
	if n.Kind != gridfile.Scalar {
		return n
	}
	entry := *n
	entry.Key = "name"
	if _, err := r.named(n.Text, problems.Options{}); err != nil {
		_, err := os.Stat(r.path(n.Text))
		ext := strings.TrimLeft(filepath.Ext(n.Text), ".")
		if err == nil || strings.Contains(n.Text, "/") || ext != "" && ext[0] > '9' {
			entry.Key = "data"
		}
	}
	return n.With(&entry)
}

func (r *resolver) readProblem(entry problemEntry) (listedProblem, error) {
	n := entry.node
	if info, err := os.Stat(r.path(n.Text)); err == nil && info.Mode().IsRegular() && info.Mode()&0o111 == 0 && slices.Contains(problems.Simulations(), n.Text) {
		return listedProblem{}, fmt.Errorf("%s is both a built-in problem and a file; write {name: %[1]s} or {data: %[1]s}", n.Text)
	}
	n = r.problemMap(n)
	out := listedProblem{problemEntry: entry}
	out.node = n
	known, open := slices.Concat(problemKeys, builtinKeys), r.builtin
	switch {
	case entry.member != nil:
		known = slices.Concat(suiteKeys, []string{"as"})
		n = only(n, known...) // without its labels
		open = func(_ *gridfile.Node, o problems.Options) (*problems.Problem, error) { return r.suiteProblem(entry, o) }
	case n.Get("set") != nil:
		return out, errors.New("a set has many problems, so it belongs in a grid's list of them")
	case n.Get("data") != nil && n.Get("command") != nil:
		return out, errors.New("a problem has `data` or `command`, not both")
	case n.Get("data") != nil:
		known, open = slices.Concat(problemKeys, problems.FileKeys(), []string{"x0"}), r.dataFile
	case n.Get("command") != nil:
		known, open = slices.Concat(problemKeys, simulatorKeys), r.simulator
	}
	if err := n.Only(known...); err != nil {
		return out, err
	}
	options, err := r.problemOptions(n)
	if err != nil {
		return out, err
	}
	p, err := open(n, options)
	if err != nil {
		return out, err
	}
	if goal := n.Get("goal"); goal != nil && p.Maximize && !options.Maximize {
		return out, goal.Errorf("%s is to be maximised, and its goal cannot change", p.Name)
	}
	out.problem, out.Problem = p, study.Problem{Key: p.Key, Kind: p.Kind, D: p.D, Rows: p.Rows,
		DefaultBudget: p.Budget, Checksums: p.Checksums, Maximize: p.Maximize, RandomStarts: p.RandomStarts(), Constraints: textsOf(p.Constraints())}
	if n.Get("data") == nil && !p.Traits().UsersCode {
		out.Builtin = p.Name
	}
	out.Changes = r.changes(n, options, p)
	var nameErr, budgetErr, fstarErr, groupErr error
	out.Name, nameErr = cmp.Or(n.Get("as"), n.Get("name")).Word(p.Name)
	out.Budget, budgetErr = budget(cmp.Or(n.Get("budget"), r.root.Get("budget")), p)
	out.FStar, fstarErr = optionalNumber(n.Get("fstar"))
	out.Group, groupErr = problemGroup(n)
	if m := entry.member; m != nil {
		out.Group, r.Study.Versions["the suite "+m.suite.Name] = m.group, m.suite.Version
	}
	return out, errors.Join(nameErr, budgetErr, fstarErr, groupErr)
}

func (r *resolver) builtin(n *gridfile.Node, o problems.Options) (*problems.Problem, error) {
	name, err := n.Get("name").Word("")
	if err != nil || name == "" {
		return nil, cmp.Or(err, errors.New("a problem needs `name`, `set`, `data` or `command`"))
	}
	p, err := r.named(name, o)
	if err == nil {
		return p, nil
	}
	// The fault lies with the key without which the problem is sound.
	for _, item := range n.Items {
		others, _ := r.problemOptions(without(n, item.Key)) // they were read once already
		if _, still := r.named(name, others); still == nil {
			return nil, item.Wrap(err)
		}
	}
	return nil, err
}

// without returns a copy of a map that lacks some keys.
func without(n *gridfile.Node, keys ...string) *gridfile.Node {
	n = n.With()
	n.Items = slices.DeleteFunc(n.Items, func(item *gridfile.Node) bool { return slices.Contains(keys, item.Key) })
	return n
}

// only returns a copy of a map with no keys but these.
func only(n *gridfile.Node, keys ...string) *gridfile.Node {
	n = n.With()
	n.Items = slices.DeleteFunc(n.Items, func(item *gridfile.Node) bool { return !slices.Contains(keys, item.Key) })
	return n
}

// named returns a problem of the Env, or a built-in one.
func (r *resolver) named(name string, o problems.Options) (*problems.Problem, error) {
	if p := r.env.Problems[name]; p != nil {
		return p.With(o)
	}
	return problems.Builtin(name, o)
}

func (r *resolver) dataFile(n *gridfile.Node, o problems.Options) (*problems.Problem, error) {
	path, err := n.Get("data").Word("")
	if err != nil {
		return nil, err
	}
	keys := map[string][]string{}
	for _, item := range n.Items {
		if !slices.Contains(problems.FileKeys(), item.Key) {
			continue
		}
		words, err := item.Words()
		if err != nil {
			return nil, err
		}
		if item.Key == "labels" {
			words[0] = r.path(words[0])
		}
		if err := problems.CheckFileKey(item.Key, words); err != nil {
			return nil, item.Wrap(err)
		}
		keys[item.Key] = words
	}
	p, err := problems.FromFile(r.path(path), keys, o)
	if err != nil {
		return nil, err
	}
	r.note("%s: %s", path, p.Description)
	if p.Uneven != "" && n.Get("scale") == nil {
		r.note("%s: %s, which slows every method; try `scale: true` in the grid, or --set scale=true", path, p.Uneven)
	}
	return p, nil
}
