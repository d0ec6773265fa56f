package problems

import (
	"encoding/json"

	"github.com/sweep/sweep/internal/digest"
	"github.com/sweep/sweep/internal/study"
)

// layOut returns the start of some variables, and the options with their bounds and integers.
func layOut(variables study.Variables, o Options) (x0 []float64, _ Options) {
	o.Lower, o.Upper, o.Integer = nil, nil, nil
	for i := range variables {
		v := &variables[i]
		lower, upper := v.Bounds()
		x0, o.Lower, o.Upper = append(x0, v.Coordinate(v.Start)), append(o.Lower, lower), append(o.Upper, upper)
		if v.Discrete() {
			o.Integer = append(o.Integer, i)
		}
	}
	return x0, o
}

// choices returns the coordinates whose values have no order.
func choices(variables study.Variables) (coordinates []int) {
	for i, v := range variables {
		if !v.Numeric() {
			coordinates = append(coordinates, i)
		}
	}
	return coordinates
}

// legendOf returns the JSON that tells a simulator what the numbers of a point stand for.
func legendOf(variables study.Variables) string {
	type entry struct {
		Name   string        `json:"name"`
		Whole  bool          `json:"whole,omitempty"`
		Values []study.Value `json:"values,omitempty"`
	}
	var entries []entry
	for _, v := range variables {
		entries = append(entries, entry{v.Name, v.Whole, v.Values})
	}
	text, _ := json.Marshal(entries) // no value can fail
	return string(text)
}

// meaning identifies how coordinates become the values of the variables.
func (s *simulator) meaning() string {
	parts := []any{s.legend}
	for _, v := range s.variables {
		parts = append(parts, v.Range != nil && v.Range.Log, v.Range != nil && v.Range.Logit)
	}
	return digest.Of(parts...)
}
