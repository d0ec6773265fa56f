package sweep

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/store"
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
	series := &r.Study.Problems[0].Series[0]
	for _, a := range series.Axes {
		if len(a.Values) > 1 {
			return nil, usage.Errorf("one run needs one value of %s; give it with --set %[1]s=VALUE", a.Name)
		}
	}
	series.Axes = slices.DeleteFunc(series.Axes, func(a store.Axis) bool { return a.Default != nil && *a.Default == a.Values[0] })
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
	problem.Key = "problems"
	root := (&gridfile.Node{}).With(problem)
	for _, key := range []string{"budget", "timeout", "seeds"} {
		if n := r.root.Get(key); n != nil {
			root = root.With(n)
		}
	}
	method, err := s.method(r.root)
	r.root = root.With((&gridfile.Node{Key: "methods"}).With(method))
	return r, err
}

// single reports whether a node holds one value.
func single(n *gridfile.Node) bool {
	words, _ := n.Words()
	return len(words) == 1 && !strings.Contains(words[0], "..")
}

// method returns the method's node. Each axis has the value of its flag, else
// the grid's if that is a single one, else a default.
func (s Single) method(grid *gridfile.Node) (*gridfile.Node, error) {
	if s.Method == "" && (s.Axes["alpha"] != "" || s.Axes["N"] != "") {
		return nil, usage.Errorf("--alpha and --N need --method; leave all three out for the default, which tunes itself")
	}
	name := cmp.Or(s.Method, defaultMethod)
	n := cmp.Or(grid.Get("methods").Get(s.Method), &gridfile.Node{Key: name}).With()
	kind, _ := n.Get("method").Word(name)
	i := slices.IndexFunc(builtinMethods, func(b builtinMethod) bool { return b.name == kind })
	builtin := i >= 0 && n.Get("command") == nil
	for _, own := range n.Items {
		if top := grid.Get(own.Key); own.Kind == gridfile.Null && top != nil {
			n = n.With(top)
		}
	}
	if builtin {
		n.Items = slices.DeleteFunc(n.Items, func(axis *gridfile.Node) bool { return !single(axis) })
	}
	for _, axis := range slices.Sorted(maps.Keys(s.Axes)) {
		n = n.With(gridfile.Flag(axis, s.Axes[axis]))
	}
	if !builtin {
		return n, nil
	}
	return s.complete(n, grid, &builtinMethods[i])
}

// complete gives a built-in method's node the axes that it still lacks.
func (s Single) complete(n, grid *gridfile.Node, b *builtinMethod) (*gridfile.Node, error) {
	fallback := map[string]string{"nu": defaultAxes["nu"], "step": b.step, "sampling": "norm"}
	if s.Method == "" {
		maps.Copy(fallback, defaultAxes)
	}
	if len(b.n) > 1 {
		fallback["N"] = "d"
	}
	inherited := func(axis string) *gridfile.Node {
		if top := grid.Get(axis); single(top) && (s.Method != "" || axis == "nu") && (axis != "N" || b.n != nil) {
			return top
		}
		return nil
	}
	switch {
	case n.Get("alpha") != nil:
		fallback["step"] = "constant"
	case inherited("alpha") == nil:
		fallback["step"] = "line-search"
	}
	for _, spec := range axisSpecs {
		value := cmp.Or(n.Get(spec.name), inherited(spec.name))
		if text, ok := fallback[spec.name]; value == nil && ok {
			value = gridfile.Flag(spec.name, text)
		}
		on := n.Get(spec.when)
		switch {
		case !slices.Contains(b.axes, spec.name) || on != nil && !slices.Contains(spec.is, on.Text):
		case value == nil && spec.name == "alpha":
			return nil, usage.Errorf("%s needs a step size here: give --alpha", n.Key)
		case value != nil:
			n = n.With(value)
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
