package study

import (
	"encoding/json"
	"math"
	"strconv"
	"strings"
)

// A Value is a finite number or a text. All else that a user's code
// can be given is a text of a special Form.
type Value struct {
	Num    float64
	Text   string
	IsText bool
	Form   Form
}

// A Form marks the values that only the axes of a user's method or program have.
type Form uint8

const (
	// Decimal is a number that is written with a point and no exponent, where it
	// would otherwise not be: 1.0 or 0.00001.
	Decimal Form = iota + 1
	// Null stands for no value. Its text is "null".
	Null
	// List is a list of values. Its text is their JSON.
	List
	// Boolean is true or false, which is its text.
	Boolean
	// Infinite has the text "inf" or "-inf". In JSON it is a number that overflows.
	Infinite
)

// DecimalOf returns a number that is written with a point and no exponent.
func DecimalOf(number float64) Value {
	usual, decimal := Value{Num: number}, Value{Num: number, Form: Decimal}
	if usual.String() == decimal.String() {
		return usual
	}
	return decimal
}

// NullValue returns the value that stands for none.
func NullValue() Value { return Value{Text: "null", IsText: true, Form: Null} }

// BooleanOf returns true or false.
func BooleanOf(truth bool) Value {
	return Value{Text: strconv.FormatBool(truth), IsText: true, Form: Boolean}
}

// Infinity returns +∞ or −∞.
func Infinity(negative bool) Value {
	if negative {
		return Value{Text: "-inf", IsText: true, Form: Infinite}
	}
	return Value{Text: "inf", IsText: true, Form: Infinite}
}

// ListOf returns a list of values.
func ListOf(items []Value) Value {
	text, _ := json.Marshal(append([]Value{}, items...)) // a finite number or a text cannot fail
	return Value{Text: string(text), IsText: true, Form: List}
}

// Items returns the values in a list, none for null, and else the value alone.
func (v Value) Items() []Value {
	if v.Form != List && v.Form != Null {
		return []Value{v}
	}
	var items []Value
	_ = json.Unmarshal([]byte(v.Text), &items) // ListOf wrote it
	return items
}

// Bool reads true, yes or on, and false, no or off. ok is false for any other value.
func (v Value) Bool() (truth, ok bool) {
	switch strings.ToLower(v.Text) {
	case "true", "yes", "on":
		return true, true
	case "false", "no", "off":
		return false, true
	}
	return false, false
}

// String returns the text, or the shortest form of the number that reads back
// exactly. Whole numbers have no exponent.
func (v Value) String() string {
	whole := v.Num == math.Trunc(v.Num)
	switch {
	case v.IsText:
		return v.Text
	case v.Form == Decimal && whole:
		return strconv.FormatFloat(v.Num, 'f', 1, 64)
	case v.Form == Decimal || whole && math.Abs(v.Num) < 1e21:
		return strconv.FormatFloat(v.Num, 'f', -1, 64)
	}
	return strconv.FormatFloat(v.Num, 'g', -1, 64)
}

// MarshalJSON writes any JSON value but an object.
func (v Value) MarshalJSON() ([]byte, error) {
	switch {
	case v.IsText && v.Form == 0:
		return json.Marshal(v.Text)
	case v.Form == Infinite:
		return []byte(strings.Replace(v.Text, "inf", "1e999", 1)), nil
	}
	return []byte(v.String()), nil
}

// UnmarshalJSON reads what MarshalJSON writes.
func (v *Value) UnmarshalJSON(data []byte) error {
	*v = Value{}
	switch text := string(data); {
	case text == "null":
		*v = NullValue()
	case text == "true" || text == "false":
		*v = BooleanOf(text == "true")
	case text == "1e999" || text == "-1e999":
		*v = Infinity(text[0] == '-')
	case strings.HasPrefix(text, `"`):
		v.IsText = true
		return json.Unmarshal(data, &v.Text)
	case strings.HasPrefix(text, "["):
		var items []Value
		if err := json.Unmarshal(data, &items); err != nil {
			return err
		}
		*v = ListOf(items)
	default:
		if err := json.Unmarshal(data, &v.Num); err != nil {
			return err
		}
		if strings.Contains(text, ".") && !strings.ContainsAny(text, "eE") {
			*v = DecimalOf(v.Num)
		}
	}
	return nil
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

// appendIdentity appends the value as it stands in a configuration's identity. A
// program can tell 1.0 from 1, so those differ; 0.00001 and 1e-05 do not.
func (v Value) appendIdentity(id []byte) []byte {
	switch {
	case v.IsText && v.Form == 0:
		return strconv.AppendQuoteToASCII(id, v.Text)
	case v.IsText || v.Form == Decimal && v.Num == math.Trunc(v.Num):
		return append(id, v.String()...)
	}
	return strconv.AppendFloat(id, v.Num, 'g', -1, 64)
}
