package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

// An axisSpec describes a parameter of the built-in methods.
type axisSpec struct {
	name     string
	paper    string   // its values where a grid leaves it out
	fallback string   // or else its default, which never changes
	choices  []string // nil for a number
	least    float64  // a number is positive, and at least this
	whole    bool
	when     string   // it applies only where this axis
	is       []string // has one of these values
}

// Axes that others depend on come first. The defaults of N, step and batch0
// depend on the method or the problem.
var axisSpecs = []axisSpec{
	{name: "step", choices: []string{"constant", "line-search"}},
	{name: "sampling", fallback: "norm", choices: []string{"norm", "averaged", "geometric", "fixed"}},
	{name: "difference", fallback: "forward", choices: []string{"forward", "central"}},
	{name: "N", whole: true},
	{name: "nu", paper: "1e-10..1e-6"},
	{name: "alpha", paper: "2^-17..2^9", when: "step", is: []string{"constant"}},
	{name: "theta", fallback: "0.9", when: "sampling", is: []string{"norm", "averaged"}},
	{name: "growth", fallback: "1.01", least: 1, when: "sampling", is: []string{"geometric"}},
	{name: "batch0", whole: true},
	{name: "memory", fallback: "10", whole: true},
}

// maxCount bounds N, batch0 and memory.
const maxCount = 1e9

func axisNames() []string {
	names := make([]string, len(axisSpecs))
	for i, a := range axisSpecs {
		names[i] = a.name
	}
	return names
}

func text(s string) store.Value { return store.Value{Text: s, IsText: true} }

// parse returns the values that one scalar stands for.
func (a *axisSpec) parse(n *gridfile.Node, d int) ([]store.Value, error) {
	if a.choices != nil {
		word, err := n.Choice(a.choices...)
		return []store.Value{text(word)}, err
	}
	numbers, err := gridfile.ParseValues(n.Text)
	if v, ok, shareErr := gridfile.ParseShare(n.Text, d); ok && a.whole {
		numbers, err = []float64{v}, shareErr
	}
	for _, v := range numbers {
		switch {
		case err != nil:
		case v <= 0:
			err = errors.New("must be positive")
		case v < a.least:
			err = fmt.Errorf("must be at least %v", a.least)
		case a.whole && (v != math.Trunc(v) || v > maxCount):
			err = errors.New("must be a whole number up to 1e9, or a share of d such as 0.5d")
		}
	}
	if err != nil {
		return nil, n.Bad(err)
	}
	return numberValues(numbers), nil
}

func numberValues(numbers []float64) []store.Value {
	values := make([]store.Value, len(numbers))
	for i, v := range numbers {
		values[i].Num = v
	}
	return values
}

// parseFree reads a scalar on a user's axis: a number or range if it looks like
// one and has no quotes, and else a text.
func parseFree(n *gridfile.Node, d int) ([]store.Value, error) {
	if n.Key == "N" && d > 0 && strings.HasSuffix(n.Text, "d") && !n.Quoted {
		return (&axisSpec{whole: true}).parse(n, d)
	}
	if n.Quoted || !gridfile.Numeric(n.Text) {
		return []store.Value{text(n.Text)}, nil
	}
	numbers, err := gridfile.ParseValues(n.Text)
	if err != nil {
		return nil, n.Bad(err)
	}
	if strings.Trim(n.Text, "-+0123456789") == "" && math.Abs(numbers[0]) >= gridfile.MaxWhole {
		return []store.Value{text(n.Text)}, nil // a float64 would lose its last digits
	}
	return numberValues(numbers), nil
}

// readAxis collects the values under a node, in ascending order and each once.
func (r *resolver) readAxis(n *gridfile.Node, d int, parse func(*gridfile.Node, int) ([]store.Value, error)) (store.Axis, error) {
	axis := store.Axis{Name: n.Key}
	items, err := n.Scalars()
	if err != nil {
		return axis, err
	}
	if n.Key == "N" {
		axis.Written = map[string]store.Value{}
	}
	for _, item := range items {
		values, err := parse(item, d)
		if err != nil {
			return axis, err
		}
		if axis.Values = append(axis.Values, values...); len(axis.Values) > gridfile.MaxValues {
			return axis, item.Errorf("%s has more than %d values, the limit", n.Key, gridfile.MaxValues)
		}
		if r.axisValues += len(values); r.axisValues > maxAxisValues {
			return axis, item.Errorf("over all problems and methods the axes have more than %d values, the limit", maxAxisValues)
		}
		for i := 0; axis.Written != nil && i < len(values); i++ {
			spelling := values[i].String()
			if strings.HasSuffix(item.Text, "d") {
				spelling = item.Text
			}
			axis.Written[spelling] = values[i]
		}
	}
	slices.SortFunc(axis.Values, func(a, b store.Value) int {
		return cmp.Or(cmp.Compare(a.Text, b.Text), cmp.Compare(a.Num, b.Num))
	})
	axis.Values = slices.Compact(axis.Values)
	return axis, nil
}

// addAxes gives a series its axes, in the order that breaks ties.
func (r *resolver) addAxes(s *store.Series, m namedMethod, info *store.Problem, p *problems.Problem) (err error) {
	if m.builtin != nil {
		err = r.addBuiltinAxes(s, m, info.Name, p)
	} else {
		err = r.addFreeAxes(s, m, info.D)
	}
	slices.SortFunc(s.Axes, func(a, b store.Axis) int {
		place := func(name string) int { return -slices.Index([]string{"alpha", "nu", "N"}, name) }
		return cmp.Or(cmp.Compare(place(a.Name), place(b.Name)), cmp.Compare(a.Name, b.Name))
	})
	return err
}

// addFreeAxes takes every key of a user's method as an axis. One with no value
// has that of the top-level axis.
func (r *resolver) addFreeAxes(s *store.Series, m namedMethod, d int) error {
	for _, n := range m.node.Items {
		if slices.Contains(m.reserved, n.Key) {
			continue
		}
		if n.Key == "" || strings.ContainsAny(n.Key, "=\"{}\n") {
			return n.Errorf("%s cannot name an axis", gridfile.Quote(n.Key))
		}
		if n.Kind == gridfile.Null && slices.Contains(axisNames(), n.Key) {
			n = cmp.Or(r.root.Get(n.Key), n)
		}
		axis, err := r.readAxis(n, d, parseFree)
		if err != nil {
			return err
		}
		s.Axes = append(s.Axes, axis)
	}
	return nil
}

// listOf makes the node of an axis that a grid leaves out.
func listOf(key string, texts ...string) *gridfile.Node {
	list := &gridfile.Node{Kind: gridfile.List, Key: key}
	for _, t := range texts {
		list.Items = append(list.Items, gridfile.Flag(key, t))
	}
	return list
}

func (r *resolver) addBuiltinAxes(s *store.Series, m namedMethod, problem string, p *problems.Problem) error {
	b := m.builtin
	s.Defaults = map[string]store.Value{}
	// takes holds the values of each axis so far, mentioned or not.
	takes := map[string][]store.Value{"step": {text(b.step)}, "sampling": {text("fixed")}}
	for _, spec := range axisSpecs {
		if !slices.Contains(b.axes, spec.name) {
			continue
		}
		own := m.node.Get(spec.name)
		node := cmp.Or(own, r.root.Get(spec.name))
		if spec.name == "N" && b.n == nil {
			node = cmp.Or(own, listOf("N", "d"))
		}
		axis, err := spec.read(r, node, b, p)
		if err != nil {
			return err
		}
		takes[spec.name] = axis.Values
		switch {
		case spec.when != "" && !overlap(takes[spec.when], axis.Is):
			if own != nil {
				return own.Errorf("%s applies only with %s: %s", spec.name, spec.when, strings.Join(spec.is, " or "))
			}
			continue
		case node == nil && axis.Default != nil:
			s.Defaults[spec.name] = *axis.Default
			continue
		case spec.name == "N":
			err = r.fitN(&axis, cmp.Or(node, m.node), m, problem, p.D)
		case r.Study.Shared && spec.whole && sharesOfD(node):
			err = node.Errorf("a shared setting takes shares of d for N alone; give %s as numbers", spec.name)
		case spec.name == "batch0" && axis.Values[0].Num < 2 && overlap(takes["sampling"], []store.Value{text("norm"), text("averaged")}):
			err = node.Errorf("batch0 must be at least 2, since the norm test needs a variance")
		}
		if err != nil {
			return err
		}
		s.Axes = append(s.Axes, axis)
	}
	return nil
}

func sharesOfD(n *gridfile.Node) bool {
	words, _ := n.Words() // it has been read as an axis
	return slices.ContainsFunc(words, func(word string) bool { return strings.HasSuffix(word, "d") })
}

func overlap(a, b []store.Value) bool {
	return slices.ContainsFunc(a, func(v store.Value) bool { return slices.Contains(b, v) })
}

// read returns the axis under a node or, if that is nil, its values by default.
func (a axisSpec) read(r *resolver, node *gridfile.Node, b *builtinMethod, p *problems.Problem) (store.Axis, error) {
	usual := []string{a.paper}
	switch a.name {
	case "N":
		usual = b.n
	case "step":
		a.fallback = b.step
	case "batch0":
		a.fallback = fmt.Sprint(p.Batch0)
	}
	if a.fallback != "" {
		usual = []string{a.fallback}
	}
	axis, err := r.readAxis(cmp.Or(node, listOf(a.name, usual...)), p.D, a.parse)
	if err == nil && a.fallback != "" {
		var values []store.Value
		if values, err = a.parse(gridfile.Flag(a.name, a.fallback), p.D); err == nil {
			axis.Default = &values[0]
		}
	}
	axis.When = a.when
	for _, choice := range a.is {
		axis.Is = append(axis.Is, text(choice))
	}
	return axis, err
}

// fitN drops the values of N that a method cannot have in d dimensions.
func (r *resolver) fitN(axis *store.Axis, node *gridfile.Node, m namedMethod, problem string, d int) error {
	if m.builtin.n == nil && !slices.Equal(axis.Values, []store.Value{{Num: float64(d)}}) {
		return node.Errorf("%s always has N = d, which is %d on %s; rc takes fewer coordinates", m.kind, d, problem)
	}
	over := slices.IndexFunc(axis.Values, func(v store.Value) bool { return v.Num > float64(d) })
	if !m.builtin.orthonormal || over < 0 {
		return nil
	}
	if over == 0 {
		return node.Errorf("%s needs N ≤ d, but %s has d = %d and the smallest N is %v", m.name, problem, d, axis.Values[0])
	}
	r.note("%s on %s: N above d = %d is dropped", m.name, problem, d)
	axis.Values = axis.Values[:over]
	for spelling, v := range axis.Written {
		if v.Num > float64(d) {
			delete(axis.Written, spelling)
		}
	}
	return nil
}
