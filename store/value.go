package store

import (
	"encoding/json"
	"math"
	"strconv"
	"strings"
)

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

// appendIdentity appends the value as it stands in a configuration's identity.
func (v Value) appendIdentity(id []byte) []byte {
	if v.IsText {
		return strconv.AppendQuoteToASCII(id, v.Text)
	}
	return strconv.AppendFloat(id, v.Num, 'g', -1, 64)
}
