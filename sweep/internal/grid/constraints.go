package grid

import (
	"fmt"

	"github.com/sweep/sweep/internal/constraint"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

// readConstraints reads a simulator's `constraints`, which may be nil. Without variables,
// the d coordinates are called x1, x2 and so on.
func readConstraints(list *gridfile.Node, variables study.Variables, d int) ([]constraint.Constraint, error) {
	items, err := list.Scalars()
	if err != nil || list == nil {
		return nil, err
	}
	var names []string
	for _, v := range variables {
		names = append(names, v.Name)
	}
	names = append(names, constraint.Coordinates(d)...)
	var constraints []constraint.Constraint
	for _, item := range items {
		c, err := constraint.Parse(item.Text, names)
		for i := 0; err == nil && i < min(len(c.A), len(variables)); i++ {
			if c.A[i] != 0 {
				err = makeLinear(&variables[i])
			}
		}
		if err != nil {
			return nil, item.Errorf("the constraint %s: %w", gridfile.Quote(item.Text), err)
		}
		constraints = append(constraints, c)
	}
	return constraints, nil
}

// makeLinear makes a variable's coordinate its value, as a linear constraint needs.
func makeLinear(v *study.Variable) error {
	if len(v.Values) == 1 && v.Numeric() {
		value := v.Values[0].Num
		v.Range, v.Whole, v.Values = &study.Range{Low: value, High: value}, !isFraction(value), nil
	}
	if v.Range == nil {
		return fmt.Errorf("%s is a list, and a linear constraint needs a range or whole numbers such as 1..8", v.Name)
	}
	v.Range.Log, v.Range.Logit = false, false
	return nil
}
