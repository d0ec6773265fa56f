package sweep

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/digest"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/solver"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

// A methodSpec is all that the protocol knows of a method.
type methodSpec struct {
	kind     string            // store.Series.Method
	identity string            // its share of the series' key
	inputs   map[string]string // its share of store.Series.Inputs
	external bool              // a user's code, so an error fails the run and not the sweep
	check    func() error      // nil, or fails quickly if it cannot run
	run      runner

	builtin  *builtinMethod // nil if every key of its node is an axis,
	reserved []string       // apart from these
}

// A runner does one run. It fills in all of the result but its identity and Seconds.
type runner func(ctx context.Context, w *worker, j job) (store.Run, error)

// A namedMethod is an entry under `methods`.
type namedMethod struct {
	*methodSpec
	name string
	node *gridfile.Node
}

// A builtinMethod is a method of package solver.
type builtinMethod struct {
	name string
	// version goes up with any change to the bits of the method's runs.
	version string
	// n holds the default values of N. It is nil where N is always d.
	n           []string
	orthonormal bool // N is at most d
	coordinates bool // its directions take no memory
	axes        []string
	step        string // the default
}

var (
	smoothingN  = strings.Fields("1 5 0.1d 0.2d 0.5d d 1.2d")
	coordinateN = strings.Fields("1 5 0.1d 0.2d 0.5d 0.7d d")
	paperAxes   = strings.Fields("N nu alpha theta batch0 difference sampling growth step")

	builtinMethods = []builtinMethod{
		{name: "fd", version: "1", orthonormal: true, coordinates: true, axes: paperAxes, step: "constant"},
		{name: "gs", version: "1", n: smoothingN, axes: paperAxes, step: "constant"},
		{name: "ss", version: "1", n: smoothingN, axes: paperAxes, step: "constant"},
		{name: "rc", version: "1", n: coordinateN, orthonormal: true, coordinates: true, axes: paperAxes, step: "constant"},
		{name: "rs", version: "1", n: coordinateN, orthonormal: true, axes: paperAxes, step: "constant"},
		{name: "fd-lbfgs", version: "1", orthonormal: true, coordinates: true,
			axes: append(slices.Clip(paperAxes), "memory"), step: "line-search"},
		{name: "spsa", version: "1", n: []string{"1"}, axes: strings.Fields("N nu alpha batch0"), step: "constant"},
	}
)

func (b *builtinMethod) spec() *methodSpec {
	return &methodSpec{kind: b.name, identity: digest.Of(b.name, b.version), builtin: b, reserved: []string{"method"},
		inputs: map[string]string{"the numerics of " + b.name: b.version},
		run:    trialRunner(func(ctx context.Context, _ *worker, t *Trial) error { return b.solve(ctx, t) })}
}

// settings maps a configuration to the solver's terms. An absent axis gives a
// zero, which the solver takes as the same default.
func (b *builtinMethod) settings(p solver.Problem, params store.Params) (solver.Problem, solver.Settings) {
	get := func(name string) store.Value {
		v, _ := params.Get(name)
		return v
	}
	if batch := get("batch0").Num; batch > 0 {
		p.Batch0 = int(batch)
	}
	return p, solver.Settings{Method: b.name, N: int(get("N").Num), Nu: get("nu").Num, Alpha: get("alpha").Num,
		Theta: get("theta").Num, Growth: get("growth").Num, Memory: int(get("memory").Num),
		Difference: get("difference").Text, Sampling: get("sampling").Text, Step: get("step").Text}
}

func (b *builtinMethod) solve(ctx context.Context, t *Trial) error {
	problem, settings := b.settings(t.problem, t.Params)
	settings.Budget, settings.Seed = t.Budget, t.Seed
	settings.Observe = func(r solver.Result) { t.tracer.observe(r.Evals, r.Iterations, r.Batch, r.X) }
	result, err := solver.Minimize(ctx, problem, settings)
	t.evals, t.iterations, t.batch, t.diverged = result.Evals, result.Iterations, result.Batch, result.Diverged
	return err
}

func goMethodSpec(name string, m Method) *methodSpec {
	return &methodSpec{kind: name, identity: digest.Of("go", name, m.Version()), external: true, reserved: []string{"method"},
		inputs: map[string]string{"the version of " + name: m.Version()},
		run:    trialRunner(func(ctx context.Context, _ *worker, t *Trial) error { return m.Run(ctx, t) })}
}

// methodNodes returns the entries under `methods`, each with its name as Key.
func (r *resolver) methodNodes() ([]*gridfile.Node, error) {
	list := r.root.Get("methods")
	if list != nil && list.Kind == gridfile.Map && len(list.Items) > 0 {
		return list.Items, nil
	}
	if list == nil {
		list = listOf("methods", "fd", "gs", "ss", "rc")
		for _, name := range list.Items {
			name.File, name.Line = r.root.File, r.root.Line
		}
	}
	names, err := list.Scalars()
	var nodes []*gridfile.Node
	seen := map[string]bool{}
	for _, name := range names {
		if !seen[name.Text] {
			seen[name.Text] = true
			nodes = append(nodes, &gridfile.Node{Key: name.Text, File: name.File, Line: name.Line})
		}
	}
	return nodes, err
}

func (r *resolver) readMethods() ([]namedMethod, error) {
	nodes, err := r.methodNodes()
	if err != nil {
		return nil, err
	}
	methods := make([]namedMethod, len(nodes))
	for i, n := range nodes {
		spec, err := r.readMethod(n)
		if err != nil {
			return nil, n.Wrap(err)
		}
		methods[i] = namedMethod{spec, n.Key, n}
	}
	return methods, nil
}

func (r *resolver) readMethod(n *gridfile.Node) (*methodSpec, error) {
	if n.Kind == gridfile.Scalar || n.Kind == gridfile.List || n.Key == "" {
		return nil, errors.New("a method is a name with its axes, as in `ss: {N: [1, 5]}`")
	}
	if n.Get("command") != nil {
		return r.command(n)
	}
	kind, err := n.Get("method").Word(n.Key)
	if err != nil {
		return nil, err
	}
	if m, ok := r.env.Methods[kind]; ok {
		return goMethodSpec(kind, m), nil
	}
	var names []string
	for i := range builtinMethods {
		b := &builtinMethods[i]
		if names = append(names, b.name); b.name == kind {
			return b.spec(), n.Only(append([]string{"method"}, b.axes...)...)
		}
	}
	names = append(names, slices.Sorted(maps.Keys(r.env.Methods))...)
	return nil, errors.New("unknown method " + gridfile.Quote(kind) + usage.Near(kind, names) + "; the methods are " +
		strings.Join(names, ", ") + ". A variant needs `method:`, and your own method `command:`")
}
