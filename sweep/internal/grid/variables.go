package grid

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

// readVariables reads a simulator's `variables`, which may be nil. They are written as
// a program's params are, and may each have a start.
func (r *resolver) readVariables(entry *gridfile.Node) (study.Variables, error) {
	list := entry.Get("variables")
	if list == nil {
		return nil, nil
	}
	if list.Kind != gridfile.Map || len(list.Items) == 0 {
		return nil, list.Errorf("variables takes names with values, as in `variables: {rate: {uniform: [0, 1]}, policy: [fifo, lifo]}`")
	}
	for _, key := range []string{"x0", "lower", "upper", "integer", "scale"} {
		if n := entry.Get(key); n != nil {
			return nil, n.Errorf("%s cannot go with `variables`, where each has its own range and may have a `start`", key)
		}
	}
	var variables study.Variables
	for _, n := range list.Items {
		v, err := r.readVariable(n)
		if err != nil {
			return nil, err
		}
		variables = append(variables, v)
	}
	return variables, nil
}

func (r *resolver) readVariable(n *gridfile.Node) (v study.Variable, err error) {
	if !variableName.MatchString(n.Key) || slices.Contains(study.RunNames, n.Key) {
		return v, n.Errorf("%s cannot name a variable; use letters, digits and _, and none of %s", gridfile.Quote(n.Key), strings.Join(study.RunNames, ", "))
	}
	if n.Kind != gridfile.Map {
		v.Axis, err = r.readChildAxis(n, 0)
	} else if err = n.Only("values", "log", "logit", "uniform", "whole", "step", "start"); err == nil {
		v, err = r.readKeyedVariable(n)
	}
	if err != nil {
		return v, err
	}
	if count := len(v.Values); count > 1 && v.Numeric() && isRunOfWholeNumbers(v.Values) {
		v.Range, v.Whole, v.Values = &study.Range{Low: v.Values[0].Num, High: v.Values[count-1].Num}, true, nil
	}
	v.Start, err = readStart(&v, n)
	return v, err
}

// readKeyedVariable reads one that is written with keys. A range keeps all its whole
// numbers, however many they are.
func (r *resolver) readKeyedVariable(n *gridfile.Node) (v study.Variable, err error) {
	kind, whole, err := readKind(n)
	if err != nil {
		return v, err
	}
	if kind.Key == "values" || n.Get("step") != nil {
		v.Axis, err = r.readSpace(study.Axis{Name: n.Key}, without(n, "start"), 0, parseFree,
			func(list *gridfile.Node) (study.Axis, error) { return r.readChildAxis(list, 0) })
		return v, err
	}
	v.Name, v.Whole = n.Key, whole
	if v.Range, err = readRange(renamed(kind, n.Key), kind.Key, 0, parseFree); err != nil || !whole {
		return v, err
	}
	if v.Range.Low, v.Range.High = math.Ceil(v.Range.Low), math.Floor(v.Range.High); v.Range.Low > v.Range.High {
		return v, n.Errorf("the range of %s holds no whole number", n.Key)
	}
	return v, nil
}

func isRunOfWholeNumbers(values []study.Value) bool {
	for i, v := range values {
		if v != (study.Value{Num: math.Trunc(values[0].Num) + float64(i)}) {
			return false
		}
	}
	return true
}

// readStart returns the start that a variable is given, or else its middle.
func readStart(v *study.Variable, variable *gridfile.Node) (study.Value, error) {
	n := variable.Get("start")
	if n == nil {
		lower, upper := v.Bounds()
		v.Start = study.Value{Num: math.NaN()}
		return v.At(lower/2 + upper/2), nil
	}
	given, err := valueReader{booleans: true}.read(n)
	if err != nil || len(given) != 1 {
		return study.Value{}, cmp.Or(err, n.Errorf("the start of %s is one value", v.Name))
	}
	if i := slices.IndexFunc(v.Values, func(value study.Value) bool { return sameMeaning(value, given[0]) }); i >= 0 {
		return v.Values[i], nil
	}
	start := given[0]
	if r := v.Range; r == nil || start.IsText || start.Num < r.Low || start.Num > r.High || v.Whole && isFraction(start.Num) {
		return start, n.Errorf("the start of %s, %s, is not among its values", v.Name, gridfile.Quote(start.String()))
	}
	return study.Value{Num: start.Num}, nil
}
