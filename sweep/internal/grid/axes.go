package grid

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

// maxCount bounds the values of an axis of whole numbers.
const maxCount = 1e9

// A parser returns the values that one scalar stands for, on a problem of d dimensions.
type parser func(n *gridfile.Node, d int) ([]study.Value, error)

func text(s string) study.Value { return study.Value{Text: s, IsText: true} }

func numberValues(numbers []float64) []study.Value {
	values := make([]study.Value, len(numbers))
	for i, v := range numbers {
		values[i].Num = v
	}
	return values
}

// readAxis gives an axis the values under a node, in ascending order and each once.
func (r *resolver) readAxis(axis study.Axis, n *gridfile.Node, d int, parse parser) (study.Axis, error) {
	if n.Kind == gridfile.Map && len(n.Items) > 0 {
		return r.readSpace(axis, n, d, parse, func(list *gridfile.Node) (study.Axis, error) { return r.readAxis(axis, list, d, parse) })
	}
	items, err := n.Scalars()
	if err != nil {
		return axis, err
	}
	if axis.Role() == study.Group {
		axis.Written = map[string]study.Value{}
	}
	for _, item := range items {
		values, err := parse(item, d)
		if err != nil {
			return axis, err
		}
		axis.Values, r.axisValues = append(axis.Values, values...), r.axisValues+len(values)
		if len(axis.Values) > gridfile.MaxValues {
			return axis, item.Errorf("%s has more than %d values, the limit", n.Key, gridfile.MaxValues)
		}
		if r.axisValues > maxAxisValues {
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
	slices.SortFunc(axis.Values, func(a, b study.Value) int {
		return cmp.Or(cmp.Compare(a.Text, b.Text), cmp.Compare(a.Num, b.Num), cmp.Compare(a.Form, b.Form))
	})
	axis.Values = slices.Compact(axis.Values)
	return axis, nil
}

// sortAxes puts axes in the order that breaks ties: by role, and then by name.
func sortAxes(axes []study.Axis) {
	order := append(study.Roles(), "")
	slices.SortFunc(axes, func(a, b study.Axis) int {
		return cmp.Or(cmp.Compare(slices.Index(order, a.Role()), slices.Index(order, b.Role())), cmp.Compare(a.Name, b.Name))
	})
}

// listOf makes the node of values that a grid leaves out.
func listOf(key string, texts ...string) *gridfile.Node {
	list := &gridfile.Node{Kind: gridfile.List, Key: key}
	for _, t := range texts {
		list.Items = append(list.Items, gridfile.Flag(key, t))
	}
	return list
}
