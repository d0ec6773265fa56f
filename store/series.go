package store

import (
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Series is one method on one problem at one budget, with the axes that span
// its configurations.
//
// A configuration is a number: its digits, in a mixed radix, index the axes.
// Axes come in the order N, nu, alpha, then by name, and their values ascend,
// so configurations ascend in the order that breaks ties.
type Series struct {
	Name   string `json:"name"`   // the key under "methods"
	Method string `json:"method"` // the built-in method, or "command", "program" or a Go method's name
	// Key identifies what the tuning runs compute, apart from their parameters
	// and seeds. FreshKey does so for confirming runs; it differs where those
	// are scored on other samples.
	Key      string `json:"key"`
	FreshKey string `json:"fresh_key"`
	// Inputs holds the version of everything behind Key that can change under
	// the same name: numerics, data and users' files.
	Inputs   map[string]string `json:"inputs,omitempty"`
	External bool              `json:"external,omitempty"` // a user's code takes part
	Axes     []Axis            `json:"axes"`
	// Defaults holds the values of the axes that the grid does not mention.
	Defaults map[string]Value `json:"defaults,omitempty"`
}

// An Axis is a parameter with the values that a grid gives it.
type Axis struct {
	Name    string  `json:"name"`
	Values  []Value `json:"values"`
	Default *Value  `json:"default,omitempty"` // left out of identities
	// The axis applies only where the axis named When has one of the values Is.
	When string  `json:"when,omitempty"`
	Is   []Value `json:"is,omitempty"`
	// Written maps each spelling of N in the grid, such as "0.5d", to its value
	// here, which lines up configurations across problems of different sizes.
	Written map[string]Value `json:"written,omitempty"`
}

// A Value is a finite number or a text.
type Value struct {
	Num    float64
	Text   string
	IsText bool
}

// String returns the text, or the shortest form of the number that reads back
// exactly. Whole numbers have no exponent.
func (v Value) String() string {
	switch {
	case v.IsText:
		return v.Text
	case v.Num == math.Trunc(v.Num) && math.Abs(v.Num) < 1e21:
		return strconv.FormatFloat(v.Num, 'f', -1, 64)
	}
	return strconv.FormatFloat(v.Num, 'g', -1, 64)
}

// MarshalJSON writes a JSON number or string.
func (v Value) MarshalJSON() ([]byte, error) {
	if v.IsText {
		return json.Marshal(v.Text)
	}
	return []byte(v.String()), nil
}

// UnmarshalJSON reads a JSON number or string.
func (v *Value) UnmarshalJSON(data []byte) error {
	*v = Value{IsText: len(data) > 0 && data[0] == '"'}
	if v.IsText {
		return json.Unmarshal(data, &v.Text)
	}
	return json.Unmarshal(data, &v.Num)
}

// A Param is one axis's value in a configuration.
type Param struct {
	Name string
	Value
}

// Params are the parameters of a configuration, in the order of the axes.
type Params []Param

// Get returns the named parameter.
func (ps Params) Get(name string) (Value, bool) {
	for _, p := range ps {
		if p.Name == name {
			return p.Value, true
		}
	}
	return Value{}, false
}

// String returns the parameters as "N=5 nu=1e-08".
func (ps Params) String() string {
	words := make([]string, len(ps))
	for i, p := range ps {
		words[i] = p.Name + "=" + p.String()
	}
	return strings.Join(words, " ")
}

// MarshalJSON writes an object, or null for nil.
func (ps Params) MarshalJSON() ([]byte, error) {
	if ps == nil {
		return []byte("null"), nil
	}
	out := []byte{'{'}
	for i, p := range ps {
		name, _ := json.Marshal(p.Name)
		value, err := p.MarshalJSON()
		if err != nil {
			return nil, err
		}
		if i > 0 {
			out = append(out, ',')
		}
		out = append(append(append(out, name...), ':'), value...)
	}
	return append(out, '}'), nil
}

// Axis returns the place of the named axis, or -1.
func (s *Series) Axis(name string) int {
	return slices.IndexFunc(s.Axes, func(a Axis) bool { return a.Name == name })
}

// Stride returns the difference between two configurations that are neighbours
// along an axis. Stride(-1) is the number of all digit combinations.
func (s *Series) Stride(axis int) int {
	stride := 1
	for _, a := range s.Axes[axis+1:] {
		stride *= len(a.Values)
	}
	return stride
}

// Digit returns the index into an axis's values that a configuration has.
func (s *Series) Digit(config, axis int) int {
	return config / s.Stride(axis) % len(s.Axes[axis].Values)
}

func (s *Series) applies(config, axis int) bool {
	a := &s.Axes[axis]
	if a.When == "" {
		return true
	}
	other := s.Axis(a.When)
	return other < 0 || slices.Contains(a.Is, s.Axes[other].Values[s.Digit(config, other)])
}

// Configs returns the configurations in ascending order. Where an axis does
// not apply, its digit is 0.
func (s *Series) Configs() []int {
	count := s.Stride(-1)
	configs := make([]int, 0, count)
next:
	for c := range count {
		for axis := range s.Axes {
			if !s.applies(c, axis) && s.Digit(c, axis) > 0 {
				continue next
			}
		}
		configs = append(configs, c)
	}
	return configs
}

// Params returns the parameters that apply in a configuration.
func (s *Series) Params(config int) Params {
	params := make(Params, 0, len(s.Axes))
	for axis, a := range s.Axes {
		if s.applies(config, axis) {
			params = append(params, Param{a.Name, a.Values[s.Digit(config, axis)]})
		}
	}
	return params
}

// Identity returns the text under which a configuration's runs are stored.
// Defaults are left out, so a new axis changes no old identity.
func (s *Series) Identity(config int) string {
	id := make([]byte, 0, 64)
	for axis := range s.Axes {
		a := &s.Axes[axis]
		v := a.Values[s.Digit(config, axis)]
		if !s.applies(config, axis) || a.Default != nil && *a.Default == v {
			continue
		}
		if len(id) > 0 {
			id = append(id, ' ')
		}
		id = append(append(id, a.Name...), '=')
		if v.IsText {
			id = strconv.AppendQuoteToASCII(id, v.Text)
		} else {
			id = strconv.AppendFloat(id, v.Num, 'g', -1, 64)
		}
	}
	return string(id)
}

// Numeric reports whether all of the axis's values are numbers.
func (a Axis) Numeric() bool {
	return !slices.ContainsFunc(a.Values, func(v Value) bool { return v.IsText })
}
