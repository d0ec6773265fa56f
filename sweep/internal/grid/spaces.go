package grid

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/sweep/sweep/internal/exact"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

const (
	// spreadValues is the most values that are spread over a range of whole numbers,
	// or over a log or logit range with a step.
	spreadValues = 200
	// mostSteps is the most values of a uniform range with a step, which lists them all.
	mostSteps = 10_000
)

// readSpace reads an axis that is written with keys: {log: [1e-5, 0.1]},
// {uniform: [0, 1]}, {logit: [0.9, 0.999]} or {values: [a, b]}, each perhaps with `when`.
// parse reads the end of a range, and readList a list of values.
func (r *resolver) readSpace(axis study.Axis, n *gridfile.Node, d int, parse parser, readList func(*gridfile.Node) (study.Axis, error)) (study.Axis, error) {
	if err := n.Only("values", "log", "logit", "uniform", "whole", "step", "when"); err != nil {
		return axis, err
	}
	kind, whole, err := readKind(n)
	if err != nil {
		return axis, err
	}
	if when := n.Get("when"); when != nil {
		r.conditions[axis.Name] = when
	}
	if kind.Key == "values" {
		return readList(renamed(kind, n.Key))
	}
	bounds, err := readRange(renamed(kind, n.Key), kind.Key, d, parse)
	switch {
	case err != nil:
		return axis, err
	case whole || n.Get("step") != nil:
		list, step, err := steppedList(n, bounds, whole)
		if err != nil {
			return axis, err
		}
		axis, err = readList(list)
		axis.Step = step
		return axis, err
	case !r.search.Samples():
		return axis, n.Errorf("%s is a continuous range, which a grid cannot list; the searches random, sobol and bayes take it, "+
			"as in `search: {method: bayes, runs: 80}`", n.Key)
	}
	axis.Range = bounds
	return axis, nil
}

// readKind returns the one key of an axis that gives its values, and whether they are to be whole.
func readKind(n *gridfile.Node) (kind *gridfile.Node, whole bool, err error) {
	kinds := slices.DeleteFunc([]*gridfile.Node{n.Get("values"), n.Get("log"), n.Get("logit"), n.Get("uniform")},
		func(n *gridfile.Node) bool { return n == nil })
	if len(kinds) != 1 {
		return nil, false, n.Errorf("%s takes one of `values`, `log`, `logit` and `uniform`, as in {log: [1e-5, 0.1]}", n.Key)
	}
	whole, err = n.Get("whole").Bool(false)
	if kinds[0].Key == "values" && (kinds[0].Kind == gridfile.Map || whole || n.Get("step") != nil) {
		err = kinds[0].Errorf("values takes a list or a range such as 1..6, and no `whole` or `step`")
	}
	return kinds[0], whole, err
}

// renamed returns a copy of a node, and of a list's items, under another key.
func renamed(n *gridfile.Node, key string) *gridfile.Node {
	other := *n
	other.Key, other.Items = key, nil
	for _, item := range n.Items {
		other.Items = append(other.Items, renamed(item, key))
	}
	return &other
}

func readRange(n *gridfile.Node, scale string, d int, parse parser) (*study.Range, error) {
	items, err := n.Scalars()
	if err != nil || len(items) != 2 {
		return nil, n.Errorf("the range of %s takes its two ends, as in [0.001, 0.1]", n.Key)
	}
	var ends [2]float64
	for i, item := range items {
		values, err := parse(item, d)
		if err != nil {
			return nil, err
		} else if len(values) != 1 || values[0].IsText {
			return nil, item.Bad("is not a number")
		}
		ends[i] = values[0].Num
	}
	switch {
	case ends[0] >= ends[1] || math.IsInf(ends[1]-ends[0], 1):
		return nil, n.Errorf("the range of %s must go from a smaller number to a larger one, less than 1e308 apart", n.Key)
	case scale == "log" && ends[0] <= 0:
		return nil, n.Errorf("a log range takes the values themselves, not their exponents, so those of %s must be above 0", n.Key)
	case scale == "logit" && (ends[0] <= 0 || ends[1] >= 1):
		return nil, n.Errorf("a logit range lies between 0 and 1 and holds neither, as in [0.9, 0.9999]; that of %s does not", n.Key)
	}
	return &study.Range{Low: ends[0], High: ends[1], Log: scale == "log", Logit: scale == "logit"}, nil
}

// steppedList lays a range with `whole` or `step` out as a list, at the place of n.
func steppedList(n *gridfile.Node, r *study.Range, whole bool) (list *gridfile.Node, step float64, err error) {
	origin, step, count := 0.0, 1.0, spreadValues
	if given := n.Get("step"); given != nil {
		if step, err = given.Number(); err != nil {
			return nil, 0, err
		}
		origin = r.Low
		steps := math.Floor((r.High-r.Low)/step + 1e-9) // 0.3/0.1 is just under 3
		switch {
		case !(steps >= 1 && step > 0):
			return nil, 0, given.Errorf("the step of %s must be above 0, and at most the width of its range", n.Key)
		case whole && (isFraction(step) || isFraction(origin)):
			return nil, 0, given.Errorf("with `whole`, the step and the lower end of %s must be whole numbers", n.Key)
		case r.Log || r.Logit:
		case steps >= mostSteps:
			return nil, 0, given.Errorf("this step gives %s more than %d values; use a larger one, or none", n.Key, mostSteps)
		default:
			count, r = int(steps)+1, &study.Range{Low: r.Low, High: origin + float64(steps*step)}
		}
	}
	list = &gridfile.Node{Kind: gridfile.List, Key: n.Key, File: n.File, Line: n.Line}
	tolerance := step / 1e9
	for i := range count {
		v := origin + float64(step*math.Round((spread(r, float64(i)/float64(count-1))-origin)/step))
		if v < r.Low || v > r.High+tolerance {
			continue
		}
		if math.Abs(v) < tolerance {
			v = 0
		}
		text := strconv.FormatFloat(study.Rounded(v, tolerance), 'f', -1, 64)
		if (isFraction(step) || isFraction(origin)) && !strings.Contains(text, ".") {
			text += ".0" // a program gets a real number throughout
		}
		list.Items = append(list.Items, &gridfile.Node{Kind: gridfile.Scalar, Key: n.Key, Text: text, File: n.File, Line: n.Line})
	}
	return list, step, nil
}

// spread is Range.At with the rounding that the keys of stored searches rest on.
func spread(r *study.Range, share float64) float64 {
	switch {
	case r.Log:
		return r.Low * exact.Pow(r.High/r.Low, share)
	case r.Logit:
		return r.At(share)
	}
	return r.Low + float64(share*(r.High-r.Low))
}

// addConditions gives the axes of a series the conditions that `when` set while they were read.
func (r *resolver) addConditions(s *study.Series) error {
	defer clear(r.conditions)
	for i := range s.Axes {
		a, when := &s.Axes[i], r.conditions[s.Axes[i].Name]
		if when == nil {
			continue
		}
		if when.Kind != gridfile.Map || len(when.Items) == 0 {
			return when.Errorf("when takes a parameter and its values, as in `when: {opt: sgd}`")
		}
		if r.Study.Shared {
			return when.Errorf("a shared setting cannot have `when`")
		}
		for _, item := range when.Items {
			c, err := readCondition(s, item)
			if err != nil {
				return err
			}
			if a.When == "" {
				a.When, a.Is = c.Axis, c.Is
			} else {
				a.And = append(a.And, c)
			}
		}
		if dependsOn(s, i, a.Name) {
			return when.Errorf("%s would apply only when it applies; `when` cannot go in a circle", a.Name)
		}
	}
	return nil
}

func readCondition(s *study.Series, n *gridfile.Node) (study.Condition, error) {
	c, other := study.Condition{Axis: n.Key}, s.Axis(n.Key)
	if other < 0 {
		var names []string
		for _, a := range s.Axes {
			names = append(names, a.Name)
		}
		return c, n.Errorf("when names %s, which has no values here%s", gridfile.Quote(n.Key), usage.Near(n.Key, names))
	} else if s.Axes[other].Range != nil {
		return c, n.Errorf("when names %s, which is a continuous range; it needs a parameter with a list of values", n.Key)
	}
	items := []*gridfile.Node{n}
	if n.Kind == gridfile.List && len(n.Items) > 0 {
		items = n.Items
	}
	for _, item := range items {
		if item.Kind != gridfile.Scalar && item.Text == "" {
			return c, item.Errorf("when takes a plain value of %s, or a list of them", n.Key)
		}
		wanted, err := valueReader{}.read(item)
		matches := slices.DeleteFunc(slices.Clone(s.Axes[other].Values), func(v study.Value) bool {
			return !slices.ContainsFunc(wanted, func(w study.Value) bool { return sameMeaning(v, w) })
		})
		if len(matches) == 0 {
			return c, cmp.Or(err, item.Errorf("when asks for %s: %s, which is not among its values", n.Key, gridfile.Quote(item.Text)))
		}
		c.Is = append(c.Is, matches...)
	}
	return c, nil
}

// sameMeaning takes 1.0 for 1, and yes for true.
func sameMeaning(a, b study.Value) bool {
	aTruth, aIsBool := a.Bool()
	bTruth, bIsBool := b.Bool()
	return a.IsText == b.IsText && a.Text == b.Text && a.Num == b.Num || aIsBool && bIsBool && aTruth == bTruth
}

// dependsOn reports whether the conditions of an axis lead to the named one. The
// conditions that were there before these have no circle.
func dependsOn(s *study.Series, axis int, name string) bool {
	return slices.ContainsFunc(s.Axes[axis].Conditions(), func(c study.Condition) bool {
		other := s.Axis(c.Axis)
		return c.Axis == name || other >= 0 && dependsOn(s, other, name)
	})
}
