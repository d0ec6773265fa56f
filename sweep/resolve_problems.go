package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

var (
	// changeKeys make a problem another one.
	changeKeys    = []string{"radius", "replace", "common_random_numbers", "lower", "upper", "goal", "integer", "scale"}
	problemKeys   = append([]string{"name", "as", "data", "command", "budget", "fstar"}, changeKeys...)
	simulatorKeys = []string{"x0", "batch0", "score_samples", "timeout", "sources", "version"}
)

// settableKeys lists the keys of a problem that the flags of a single run can set.
// batch0 is left out, since it is an axis too.
func settableKeys() []string {
	return slices.Concat(problems.FileKeys(), changeKeys, []string{"fstar", "x0", "score_samples", "timeout"})
}

// A problemEntry is one problem as the grid gives it.
type problemEntry struct {
	node    *gridfile.Node
	heldOut bool
}

type listedProblem struct {
	store.Problem
	node    *gridfile.Node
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
		if len(entries)+len(nodes) > maxProblems {
			return r.root.Get(key).Errorf("more than %d problems, the limit", maxProblems)
		}
		for _, n := range nodes {
			entries = append(entries, problemEntry{node: n, heldOut: key == "holdout"})
		}
	}
	return r.addProblems(entries)
}

// addProblems adds problems to the study. Those of one name are told apart by their changes.
func (r *resolver) addProblems(entries []problemEntry) error {
	var listed []listedProblem
	uses := map[string]int{}
	for _, entry := range entries {
		p, err := r.readProblem(entry.node)
		if err != nil {
			return entry.node.Wrap(err)
		}
		p.HeldOut = entry.heldOut
		listed, uses[p.Name] = append(listed, p), uses[p.Name]+1
	}
	for _, p := range listed {
		if uses[p.Name] > 1 && len(p.Changes) > 0 {
			p.Name += "[" + strings.Join(p.Changes, ",") + "]"
		}
		if r.problems[p.Name] != nil {
			return p.node.Errorf("two problems are called %s; remove one, or name it with `as:`", gridfile.Quote(p.Name))
		}
		r.problems[p.Name], r.entries[p.Name] = p.problem, p.node
		r.Study.Problems = append(r.Study.Problems, p.Problem)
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

func (r *resolver) readProblem(n *gridfile.Node) (listedProblem, error) {
	n = r.problemMap(n)
	out := listedProblem{node: n}
	known, open := problemKeys, r.builtin
	switch {
	case n.Get("data") != nil && n.Get("command") != nil:
		return out, errors.New("a problem has `data` or `command`, not both")
	case n.Get("data") != nil:
		known, open = slices.Concat(known, problems.FileKeys()), r.dataFile
	case n.Get("command") != nil:
		known, open = slices.Concat(known, simulatorKeys), r.simulator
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
	out.problem, out.Problem = p, store.Problem{Key: p.Key, Kind: p.Kind, D: p.D, Rows: p.Rows,
		DefaultBudget: p.Budget, Checksums: p.Checksums, Maximize: p.Maximize}
	if n.Get("data") == nil && !p.Traits().UsersCode {
		out.Builtin = p.Name
	}
	out.Changes = changes(n, options)
	var errs [3]error
	out.Name, errs[0] = cmp.Or(n.Get("as"), n.Get("name")).Word(p.Name)
	out.Budget, errs[1] = budget(cmp.Or(n.Get("budget"), r.root.Get("budget")), p)
	out.FStar, errs[2] = optionalNumber(n.Get("fstar"))
	return out, errors.Join(errs[:]...)
}

func (r *resolver) builtin(n *gridfile.Node, o problems.Options) (*problems.Problem, error) {
	name, err := n.Get("name").Word("")
	if err != nil || name == "" {
		return nil, cmp.Or(err, errors.New("a problem needs `name`, `data` or `command`"))
	}
	return r.named(name, o)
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
	if err == nil {
		r.note("%s: %s", path, p.Description)
	}
	return p, err
}

func (r *resolver) problemOptions(n *gridfile.Node) (problems.Options, error) {
	o := problems.Options{DataDir: r.env.DataDir}
	var errs [8]error
	var common bool
	o.Radius, errs[0] = optionalNumber(n.Get("radius"))
	o.Replace, errs[1] = n.Get("replace").Bool(false)
	common, errs[2] = n.Get("common_random_numbers").Bool(true)
	o.Lower, errs[3] = n.Get("lower").Numbers()
	o.Upper, errs[4] = n.Get("upper").Numbers()
	var goal string
	goal, errs[5] = n.Get("goal").Choice("minimize", "maximize")
	o.Integer, errs[6] = coordinates(n.Get("integer"))
	if n.Get("data") == nil { // for a data file, scale says whether to scale its columns
		o.Scale, errs[7] = n.Get("scale").Numbers()
	}
	o.Independent, o.Maximize = !common, goal == "maximize"
	return o, errors.Join(errs[:]...)
}

// coordinates reads numbers and ranges that count from 1, and counts them from 0.
func coordinates(n *gridfile.Node) ([]int, error) {
	items, err := n.Scalars()
	var list []int
	for _, item := range items {
		numbers, err := gridfile.ParseValues(item.Text)
		for _, v := range numbers {
			if err != nil || v < 1 || v > maxCount || v != math.Trunc(v) || len(list) > gridfile.MaxValues {
				return nil, item.Bad("must be the number of a coordinate, counted from 1, or a range such as 1..3")
			}
			list = append(list, int(v)-1)
		}
		if err != nil {
			return nil, item.Bad(err)
		}
	}
	return list, err
}

func optionalNumber(n *gridfile.Node) (*float64, error) {
	if n == nil {
		return nil, nil
	}
	v, err := n.Number()
	return &v, err
}

// changes lists the settings that differ from the paper's.
func changes(n *gridfile.Node, o problems.Options) []string {
	var list []string
	if o.Radius != nil && *o.Radius != 0.1 {
		list = append(list, fmt.Sprint("radius=", *o.Radius))
	}
	if o.Replace {
		list = append(list, "replace=true")
	}
	if o.Independent {
		list = append(list, "common_random_numbers=false")
	}
	if n.Get("lower") != nil || n.Get("upper") != nil {
		list = append(list, "bounded")
	}
	if o.Integer != nil {
		list = append(list, "integer")
	}
	return list
}

func budget(n *gridfile.Node, p *problems.Problem) (int64, error) {
	if n != nil {
		if v, ok, err := gridfile.ParseShare(n.Text, p.D); err != nil {
			return 0, n.Bad(err)
		} else if ok {
			return int64(v), nil
		}
	}
	return n.Whole(p.Budget, 1, gridfile.MaxWhole)
}
