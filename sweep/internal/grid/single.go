package grid

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/solver"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

// A Single asks for one run. Numbers are written as in a grid.
type Single struct {
	// Problem is a built-in name or a data file or, with Grid, one of its problems.
	// It may be empty if Grid has only one.
	Problem string
	Grid    *Grid
	// Keys are further keys of the problem, such as label or radius.
	Keys map[string][]string
	// Method is a built-in one or one of Grid's. The default needs no tuning.
	Method string
	// Axes hold one value each. Without alpha, a line search sets the step. A name
	// that is no axis of the method, but a key of problems, counts as one of Keys.
	Axes   map[string]string
	Budget string
}

// defaultMethod needs no tuning.
const defaultMethod = "auto"

// Resolve returns the grid that has just this configuration.
func (s Single) Resolve(env Env) (*Grid, error) {
	r, entry, err := s.locate(env)
	if err != nil {
		return nil, err
	}
	if err := r.protocol(); err != nil {
		return nil, err
	}
	s.Axes, s.Keys = copyOf(s.Axes), copyOf(s.Keys)
	if _, given := s.Axes["budget"]; given && s.Method == "" {
		return nil, usage.Errorf("the budget has a flag of its own, --budget")
	}
	m, err := s.method(r)
	if err != nil {
		return nil, err
	}
	s.moveProblemKeys(m)
	if entry.member != nil && len(s.Keys) > 0 {
		return nil, usage.Errorf("a problem of a suite is set in its grid, and takes no %s", slices.Sorted(maps.Keys(s.Keys))[0])
	}
	entry.node = s.withKeys(entry.node)
	if err := r.addProblems([]problemEntry{entry}); err != nil {
		return nil, err
	}
	info := &r.Study.Problems[0]
	if err := r.addSeries(info, m, func(series *study.Series) error { return s.addAxes(r, series, m, info) }); err != nil {
		return nil, err
	}
	if len(info.Series) == 0 {
		return nil, usage.Errorf("%s cannot run on %s: %s", m.name, info.Name, info.Skipped[m.name])
	}
	r.secrets = cmp.Or(s.Grid, &Grid{}).secrets
	return r.Grid, keepOneConfiguration(&info.Series[0])
}

func copyOf[V any](m map[string]V) map[string]V {
	out := map[string]V{}
	maps.Copy(out, m)
	return out
}

// locate returns a resolver for the problem's grid, if it has one, and its entry.
func (s Single) locate(env Env) (*resolver, problemEntry, error) {
	g := s.Grid
	if g == nil {
		r := newResolver(&gridfile.Node{Kind: gridfile.Map}, "solve", "", env)
		return r, problemEntry{node: r.problemMap(gridfile.Flag("problems", s.Problem))}, nil
	}
	if s.Problem == "" && len(g.Study.Problems) > 1 {
		return nil, problemEntry{}, usage.Errorf("grid %s has %d problems; pick one with --problem", g.Study.Name, len(g.Study.Problems))
	}
	part, err := g.Narrow([]string{cmp.Or(s.Problem, g.Study.Problems[0].Name)}, nil)
	if err != nil {
		return nil, problemEntry{}, err
	}
	name := part.Study.Problems[0].Name
	switch {
	case len(part.Study.Problems) > 1:
		return nil, problemEntry{}, usage.Errorf("--problem %s matches %d problems; pick one", s.Problem, len(part.Study.Problems))
	case g.entries[name].node == nil:
		return nil, problemEntry{}, usage.Errorf("grid %s sweeps a program, which has no problem to solve", g.Study.Name)
	}
	r, entry := newResolver(g.root, g.Study.Source, "", env), g.entries[name]
	entry.node, entry.heldOut = entry.node.With(gridfile.Flag("as", name)), false
	return r, entry, nil
}

// method returns the method that s names, or the default.
func (s Single) method(r *resolver) (namedMethod, error) {
	known := slices.Concat(solver.Names(), slices.Collect(maps.Keys(r.env.Methods)), slices.Collect(maps.Keys(cmp.Or(s.Grid, &Grid{}).methods)))
	switch found := usage.Matching(s.Method, slices.Compact(slices.Sorted(slices.Values(known)))); {
	case len(found) > 1:
		return namedMethod{}, usage.Errorf("--method %s matches %s; pick one", s.Method, strings.Join(found, ", "))
	case len(found) == 1:
		s.Method = found[0]
	}
	entry := cmp.Or(r.root.Get("methods").Get(s.Method), &gridfile.Node{Key: s.Method})
	if s.Method == "" {
		for _, role := range study.Roles() {
			if s.Axes[role.PaperName()] != "" {
				return namedMethod{}, usage.Errorf("--%s needs --method, such as fd-lbfgs; the default method has no settings", role.PaperName())
			}
		}
		entry.Key = defaultMethod
	}
	spec, err := r.readMethod(entry)
	return namedMethod{spec, entry.Key, entry}, entry.Wrap(err)
}

// moveProblemKeys makes Keys of the Axes that are meant for the problem.
func (s Single) moveProblemKeys(m namedMethod) {
	for name, value := range s.Axes {
		isAxis := m.node.Get(name) != nil && !slices.Contains(m.reserved, name) || m.spec != nil && slices.Contains(namesOf(m.spec.Axes), name)
		if !isAxis && slices.Contains(settableKeys(), name) {
			s.Keys[name] = append(s.Keys[name], strings.Split(strings.Trim(value, "[]"), ",")...)
			delete(s.Axes, name)
		}
	}
}

// withKeys returns a problem's entry, changed by Keys and Budget.
func (s Single) withKeys(entry *gridfile.Node) *gridfile.Node {
	for _, key := range slices.Sorted(maps.Keys(s.Keys)) {
		value := listOf(key, s.Keys[key]...)
		if len(value.Items) == 1 {
			value = value.Items[0]
		}
		entry = entry.With(value)
	}
	if s.Budget != "" {
		entry = entry.With(gridfile.Flag("budget", s.Budget))
	}
	return entry
}

// addAxes gives each axis the value of its flag, else the grid's if that is a
// single one, else the method's own.
func (s Single) addAxes(r *resolver, series *study.Series, m namedMethod, info *study.Problem) error {
	for _, name := range slices.Sorted(maps.Keys(s.Axes)) {
		m.node = m.node.With(gridfile.Flag(name, s.Axes[name]))
	}
	if m.spec == nil {
		return r.addFreeAxes(series, m, info.D)
	}
	if names := slices.Sorted(maps.Keys(s.Axes)); s.Method == "" && len(names) > 0 {
		return usage.Errorf("%s is no key of the problem%s, and the default method has no settings; an axis needs --method", names[0], usage.Near(names[0], settableKeys()))
	}
	if err := m.checkKeys(m.node); err != nil {
		return err
	}
	given := func(a solver.Axis) (own, common *gridfile.Node) {
		own, common = r.inGrid(m)(a)
		if own != nil && own.File == "" { // a flag with several values is refused later
			return own, nil
		}
		return ifSingle(own), ifSingle(common)
	}
	err := r.addDeclaredAxes(series, m, info, func(a solver.Axis) (own, common *gridfile.Node) {
		own, common = given(a)
		if value := valueInSingleRun(a, m.spec.Axes, given); own == nil && common == nil && value != "" {
			common = gridfile.Flag(a.Name, value)
		}
		return own, common
	})
	if i := series.Axis(series.NameOf(study.Step)); err == nil && i >= 0 && len(series.Axes[i].Values) != 1 {
		return usage.Errorf("%s needs a step size here: give --set %s=VALUE, or --alpha", m.name, series.Axes[i].Name)
	}
	return err
}

// valueInSingleRun returns what an axis that nobody gave has in a single run. If it
// decides whether another axis applies, as the rule for the step does for the
// step size, it follows a value that the other was given.
func valueInSingleRun(a solver.Axis, axes []solver.Axis, given axisSource) string {
	for _, other := range axes {
		if other.When != a.Name || other.Default != "" {
			continue
		}
		if own, common := given(other); own != nil {
			return other.Is[0]
		} else if common != nil {
			return ""
		}
	}
	return a.Alone
}

// ifSingle returns a node if it holds one value, and else nil.
func ifSingle(n *gridfile.Node) *gridfile.Node {
	if words, _ := n.Words(); len(words) == 1 && !strings.Contains(words[0], "..") {
		return n
	}
	return nil
}

// keepOneConfiguration refuses an axis with several values, and counts one that
// has its default among the defaults.
func keepOneConfiguration(series *study.Series) error {
	for _, a := range series.Axes {
		if len(a.Values) != 1 {
			return usage.Errorf("one run needs one value of %s; give it with --set %[1]s=VALUE", a.Name)
		}
	}
	series.Axes = slices.DeleteFunc(series.Axes, func(a study.Axis) bool {
		isDefault := a.Default != nil && *a.Default == a.Values[0]
		if isDefault {
			series.Defaults[a.Name] = *a.Default
		}
		return isDefault
	})
	return nil
}
