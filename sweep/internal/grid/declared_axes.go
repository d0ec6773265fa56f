package grid

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/solver"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

// declaredAxes returns the axes of all registered methods. One that stands at the
// top of a grid serves every method that has it.
func declaredAxes() []solver.Axis {
	var axes []solver.Axis
	for _, name := range solver.Names() {
		axes = append(axes, solver.Lookup(name).Spec().Axes...)
	}
	return axes
}

// axisNames lists the axes that may stand at the top of a grid.
func axisNames() []string { return slices.DeleteFunc(namesOf(declaredAxes()), isGridKey) }

// isGridKey reports whether a name has a meaning of its own at the top of a grid.
// An axis of such a name is set under its method alone.
func isGridKey(name string) bool {
	return slices.Contains(commonKeys, name) || slices.Contains(studyKeys, name)
}

func namesOf(axes []solver.Axis) []string {
	var names []string
	for _, a := range axes {
		if !slices.Contains(names, a.Name) {
			names = append(names, a.Name)
		}
	}
	return names
}

// parserOf returns the parser of a declared axis.
func parserOf(a solver.Axis) parser {
	return func(n *gridfile.Node, d int) ([]study.Value, error) {
		if a.Choices != nil {
			word, err := n.Choice(a.Choices...)
			return []study.Value{text(word)}, err
		}
		numbers, err := gridfile.ParseValues(n.Text)
		if v, ok, shareErr := gridfile.ParseShare(n.Text, d); ok && a.Whole {
			numbers, err = []float64{v}, shareErr
		}
		for _, v := range numbers {
			switch {
			case err != nil:
			case v <= 0 && !a.Signed:
				err = errors.New("must be positive")
			case v < a.Least && !a.Signed:
				err = fmt.Errorf("must be at least %v", a.Least)
			case a.Whole && (v != math.Trunc(v) || v > maxCount):
				err = errors.New("must be a whole number up to 1e9, or a share of d such as 0.5d")
			}
		}
		if err != nil {
			return nil, n.Bad(err)
		}
		return numberValues(numbers), nil
	}
}

// An axisSource finds what the user gave for a declared axis: for this method
// alone, and for all methods. Either may be nil.
type axisSource func(a solver.Axis) (own, common *gridfile.Node)

// inGrid is the axisSource of a method in a grid.
func (r *resolver) inGrid(m namedMethod) axisSource {
	return func(a solver.Axis) (own, common *gridfile.Node) {
		if a.AlwaysD || isGridKey(a.Name) {
			return m.node.Get(a.Name), nil
		}
		return m.node.Get(a.Name), r.root.Get(a.Name)
	}
}

// addDeclaredAxes gives the series of a registered method its axes and defaults.
func (r *resolver) addDeclaredAxes(s *study.Series, m namedMethod, info *study.Problem, source axisSource) error {
	s.Defaults = map[string]study.Value{}
	values := map[string][]study.Value{} // of each axis so far, mentioned or not
	takes := func(axis, word string) bool { return slices.Contains(values[axis], text(word)) }
	for _, a := range m.spec.Axes {
		own, common := source(a)
		node := cmp.Or(own, common)
		axis, err := r.readDeclaredAxis(a, node, info)
		if err != nil {
			return err
		}
		values[a.Name] = axis.Values
		place := cmp.Or(node, m.node)
		switch {
		case a.When != "" && !slices.ContainsFunc(a.Is, func(word string) bool { return takes(a.When, word) }):
			if own != nil {
				return own.Errorf("%s applies only with %s: %s", a.Name, a.When, strings.Join(a.Is, " or "))
			}
			continue
		case node == nil && axis.Default != nil:
			s.Defaults[a.Name] = *axis.Default
			continue
		case axis.Range != nil && a.Whole:
			err = place.Errorf("%s takes whole numbers; add `whole: true` to its range", a.Name)
		case axis.Range != nil:
		case a.AlwaysD && !slices.Equal(axis.Values, []study.Value{{Num: float64(info.D)}}):
			err = place.Errorf("%s always has %s = d, which is %d on %s; rc takes fewer coordinates", m.kind, a.Name, info.D, info.Name)
		case a.AtMostD:
			err = place.Wrap(r.dropAboveD(&axis, m.name, info))
		case r.Study.Shared && a.Whole && axis.Role() != study.Group && sharesOfD(node):
			err = place.Errorf("a shared setting takes shares of d for N alone; give %s as numbers", a.Name)
		case a.Check != nil:
			err = place.Wrap(a.Check(axis.Values[0].Num, takes))
		}
		if err != nil {
			return err
		}
		s.Axes = append(s.Axes, axis)
	}
	return nil
}

// readDeclaredAxis returns the axis under a node or, if that is nil, with the
// values that its method gives it.
func (r *resolver) readDeclaredAxis(a solver.Axis, node *gridfile.Node, info *study.Problem) (study.Axis, error) {
	axis, usual := study.Axis{Name: a.Name, Declared: study.Role(a.Role), When: a.When}, a.Grid
	for _, word := range a.Is {
		axis.Is = append(axis.Is, text(word))
	}
	if a.Default == solver.ProblemBatch {
		a.Default = fmt.Sprint(r.problems[info.Name].Batch0)
	}
	if a.Default != "" {
		values, err := parserOf(a)(gridfile.Flag(a.Name, a.Default), info.D)
		if err != nil {
			return axis, err
		}
		axis.Default, usual = &values[0], []string{a.Default}
	}
	return r.readAxis(axis, cmp.Or(node, listOf(a.Name, usual...)), info.D, parserOf(a))
}

func sharesOfD(n *gridfile.Node) bool {
	words, _ := n.Words() // it has been read as an axis
	return slices.ContainsFunc(words, func(word string) bool { return strings.HasSuffix(word, "d") })
}

// dropAboveD drops the values of an axis that are larger than the problem's dimension.
func (r *resolver) dropAboveD(axis *study.Axis, method string, info *study.Problem) error {
	above := func(v study.Value) bool { return v.Num > float64(info.D) }
	first := slices.IndexFunc(axis.Values, above)
	switch {
	case first == 0:
		return fmt.Errorf("%s needs %s ≤ d, but %s has d = %d and the smallest %[2]s is %[5]v", method, axis.Name, info.Name, info.D, axis.Values[0])
	case first > 0:
		r.noteOn(info.Name, method, axis.Name+" above d is dropped")
		axis.Values = axis.Values[:first]
		maps.DeleteFunc(axis.Written, func(_ string, v study.Value) bool { return above(v) })
	}
	return nil
}

// checkCommonAxes finds a bad value on an axis at the top of the grid that no method has read.
func (r *resolver) checkCommonAxes() error {
	used, free := map[string]bool{}, map[string]bool{}
	for _, p := range r.Study.Problems {
		for _, s := range p.Series {
			for _, a := range s.Axes {
				used[a.Name], free[a.Name] = true, free[a.Name] || s.UsersMethod
			}
		}
	}
	for _, name := range axisNames() {
		n := r.root.Get(name)
		if n == nil || free[name] { // a user's method may take any value
			continue
		}
		var err error
		for _, a := range declaredAxes() { // methods may differ in what they take
			if a.Name == name {
				if _, err = r.readAxis(study.Axis{Name: name}, n, r.Study.Problems[0].D, parserOf(a)); err == nil {
					break
				}
			}
		}
		if err != nil {
			return err
		}
		if !used[name] {
			r.note("no method of this grid uses %s", name)
		}
	}
	return nil
}
