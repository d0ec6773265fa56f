package grid

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/digest"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/solver"
	"github.com/sweep/sweep/sweep/internal/execute"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

// A methodSpec is all that the protocol knows of a method.
type methodSpec struct {
	kind     string            // study.Series.Method
	identity string            // its share of the series' key
	inputs   map[string]string // its share of study.Series.Inputs
	external bool              // a user's code, so an error fails the run and not the sweep
	// executor puts the method on a problem. A program has none.
	executor func(*problems.Problem) execute.Executor
	code     *code // nil unless it runs as a child
	// residuals says that the method sees residuals, and cannot run without them.
	residuals bool
	// constrained says that a user's method heeds constraints.
	constrained bool

	// spec declares the axes of a registered method. Without it, every key of the
	// method's entry is an axis, apart from the reserved ones.
	spec     *solver.Spec
	reserved []string
}

// A namedMethod is an entry under `methods`.
type namedMethod struct {
	*methodSpec
	name string
	node *gridfile.Node
}

func registeredSpec(m solver.Method) *methodSpec {
	spec := m.Spec()
	return &methodSpec{kind: spec.Name, identity: digest.Of(spec.Name, spec.Version), spec: &spec, residuals: spec.NeedsResiduals, reserved: []string{"method"},
		inputs:   map[string]string{"the numerics of " + spec.Name: spec.Version},
		executor: execute.Registered(m).On}
}

// checkKeys refuses a key in a registered method's entry that is none of its axes.
func (m *methodSpec) checkKeys(entry *gridfile.Node) error {
	return entry.Only(slices.Concat(m.reserved, namesOf(m.spec.Axes))...)
}

// whyNot returns the reason that the method cannot run on a problem, or "".
func (m *methodSpec) whyNot(p *problems.Problem) string {
	switch {
	case m.spec != nil && !m.spec.TakesLimits && p.Limits() != nil:
		return "it takes no constraints on outputs"
	case m.spec == nil && !m.constrained && p.Constraints() != nil:
		return "it does not say that it heeds constraints, with `handles: constraints` or, in Go, HandlesConstraints"
	case m.residuals && p.Traits().Residuals == 0:
		return "it needs residuals, and the problem gives none"
	}
	return ""
}

func goMethodSpec(name string, m execute.Method) *methodSpec {
	fitter, ok := m.(execute.ResidualMethod)
	residuals := ok && fitter.NeedsResiduals()
	heeder, ok := m.(execute.ConstrainedMethod)
	return &methodSpec{constrained: ok && heeder.HandlesConstraints(), kind: name, identity: digest.Of("go", name, m.Version()), external: true, residuals: residuals, reserved: []string{"method"},
		inputs:   map[string]string{"the version of " + name: m.Version()},
		executor: execute.InGo(m, residuals).On}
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
	if m := solver.Lookup(kind); m != nil {
		spec := registeredSpec(m)
		return spec, spec.checkKeys(n)
	}
	names := append(solver.Names(), slices.Sorted(maps.Keys(r.env.Methods))...)
	return nil, errors.New("unknown method " + gridfile.Quote(kind) + usage.Near(kind, names) + "; the methods are " +
		strings.Join(names, ", ") + ". A variant needs `method:`, and your own method `command:`")
}

// command returns the method of an entry with `command`.
func (r *resolver) command(n *gridfile.Node) (*methodSpec, error) {
	c, err := r.readCode(n, "command", n.Key, nil)
	if err != nil {
		return nil, err
	}
	c.inputs["the numerics of users' methods"] = execute.PipeVersion
	residuals, needsErr := declares(n, "needs", "residuals")
	constrained, handlesErr := declares(n, "handles", "constraints")
	if err := errors.Join(needsErr, handlesErr); err != nil {
		return nil, err
	}
	identity := []any{"command", execute.PipeVersion, c.identity}
	versions := libraries(c.Command)
	for _, name := range slices.Sorted(maps.Keys(versions)) {
		r.Study.Versions[name+", which "+n.Key+" imports"] = versions[name]
		if c.watched { // else its `version` says when it has changed
			c.inputs["the library "+name], identity = versions[name], append(identity, name, versions[name])
		}
	}
	optimizer := execute.Piped(c.Command, residuals, func() error { return n.Get("command").Wrap(c.Check()) })
	return &methodSpec{kind: "command", identity: digest.Of(identity...), inputs: c.inputs, code: c,
		external: true, residuals: residuals, constrained: constrained,
		reserved: append([]string{"needs", "handles"}, codeKeys...), executor: optimizer.On}, nil
}

// declares reports whether an entry has a key, which takes one word only.
func declares(n *gridfile.Node, key, word string) (bool, error) {
	if words, _ := n.Get(key).Words(); n.Get(key) != nil && !slices.Equal(words, []string{word}) {
		return false, n.Get(key).Errorf("%s takes only `%s`; give an axis another name", key, word)
	}
	return n.Get(key) != nil, nil
}
