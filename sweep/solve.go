package sweep

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/sweep/sweep/internal/gridfile"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/store"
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
	// Axes hold one value each. Without alpha, a line search sets the step.
	Axes   map[string]string
	Budget string
}

// The method of a Single that names none. docs/methods.md tells how it was chosen.
const defaultMethod = "fd-lbfgs"

var defaultAxes = map[string]string{"nu": "1e-8", "difference": "central", "memory": "30"}

// Resolve returns the grid that has just this configuration.
func (s Single) Resolve(env Env) (*Grid, error) {
	r, err := s.resolver(env)
	if err != nil {
		return nil, err
	}
	if err := r.protocol(); err != nil {
		return nil, err
	}
	if err := r.study(); err != nil {
		return nil, err
	}
	for _, a := range r.Study.Problems[0].Series[0].Axes {
		if len(a.Values) > 1 {
			return nil, usage.Errorf("one run needs one value of %s; give it with --set %[1]s=VALUE", a.Name)
		}
	}
	return r.Grid, nil
}

func (s Single) resolver(env Env) (*resolver, error) {
	r := newResolver(&gridfile.Node{Kind: gridfile.Map}, "solve", "", env)
	problem := r.problemMap(gridfile.Flag("problems", s.Problem))
	if g := s.Grid; g != nil {
		if s.Problem == "" && len(g.Study.Problems) > 1 {
			return nil, usage.Errorf("grid %s has %d problems; pick one with --problem", g.Study.Name, len(g.Study.Problems))
		}
		name := cmp.Or(s.Problem, g.Study.Problems[0].Name)
		if _, err := g.Narrow([]string{name}, nil); err != nil {
			return nil, err
		}
		if g.entries[name] == nil {
			return nil, usage.Errorf("grid %s sweeps a program, which has no problem to solve", g.Study.Name)
		}
		r = newResolver(g.root, g.Study.Source, "", env)
		problem = g.entries[name].With(gridfile.Flag("as", name))
	}
	for _, key := range slices.Sorted(maps.Keys(s.Keys)) {
		value := listOf(key, s.Keys[key]...)
		if len(value.Items) == 1 {
			value = value.Items[0]
		}
		problem = problem.With(value)
	}
	if s.Budget != "" {
		problem = problem.With(gridfile.Flag("budget", s.Budget))
	}
	method, err := s.method(r.root.Get("methods"))
	problem.Key = "problems"
	root := (&gridfile.Node{}).With(problem, (&gridfile.Node{Key: "methods"}).With(method))
	for _, key := range []string{"budget", "timeout"} {
		if n := r.root.Get(key); n != nil {
			root = root.With(n)
		}
	}
	r.root = root
	return r, err
}

// method returns the method's node, with one value on each axis that needs one.
func (s Single) method(listed *gridfile.Node) (*gridfile.Node, error) {
	name := cmp.Or(s.Method, defaultMethod)
	if s.Method == "" && (s.Axes["alpha"] != "" || s.Axes["N"] != "") {
		return nil, usage.Errorf("--alpha and --N need --method; leave all three out for the default, which tunes itself")
	}
	n := &gridfile.Node{Key: name}
	if own := listed.Get(s.Method); own.Get("method") != nil || own.Get("command") != nil {
		n = own
	}
	n = n.With()
	for _, axis := range slices.Sorted(maps.Keys(s.Axes)) {
		n = n.With(gridfile.Flag(axis, s.Axes[axis]))
	}
	kind, _ := n.Get("method").Word(name)
	i := slices.IndexFunc(builtinMethods, func(b builtinMethod) bool { return b.name == kind })
	if i < 0 || n.Get("command") != nil {
		return n, nil
	}
	b, fallback := &builtinMethods[i], map[string]string{"nu": defaultAxes["nu"]}
	if s.Method == "" {
		fallback = maps.Clone(defaultAxes)
	}
	if len(b.n) > 1 {
		fallback["N"] = "d"
	}
	switch searches := slices.Contains(b.axes, "step"); {
	case n.Get("alpha") == nil && (!searches || n.Get("step") != nil && n.Get("step").Text == "constant"):
		return nil, usage.Errorf("%s needs a step size here: give --alpha", name)
	case n.Get("alpha") == nil && b.step != "line-search":
		fallback["step"] = "line-search"
	case n.Get("alpha") != nil && b.step != "constant":
		fallback["step"] = "constant"
	}
	for _, axis := range slices.Sorted(maps.Keys(fallback)) {
		if n.Get(axis) == nil {
			n = n.With(gridfile.Flag(axis, fallback[axis]))
		}
	}
	return n, nil
}

// Solve does one run of the first configuration of a grid, and keeps its last
// iterate. It stores nothing. The bits are those that Tune would store.
func Solve(ctx context.Context, g *Grid, seed int64, o Options) (store.Run, error) {
	p := &g.Study.Problems[0]
	s := newStratum(g.series(p, &p.Series[0]), []int{0})
	o.Workers = 1
	if _, err := check([]*stratum{s}, &o); err != nil {
		return store.Run{}, err
	}
	if err := loadProblem(ctx, s.series, nil, &o); err != nil {
		return store.Run{}, err
	}
	w := &worker{ctx: ctx}
	defer w.close()
	run, err := w.run(ctx, job{stratum: s, seed: seed, keepX: true})
	if err == nil && run.Status == store.Failed {
		err = errors.New(run.Error)
	}
	return run, err
}
