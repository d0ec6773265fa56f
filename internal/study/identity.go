package study

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// An IdentityReader finds the configurations of a series that runs are stored under.
type IdentityReader struct {
	series *Series
	listed []map[string]Value // the values of each axis, as identities spell them
}

// NewIdentityReader returns the reader for a series.
func NewIdentityReader(s *Series) IdentityReader {
	r := IdentityReader{series: s}
	for _, a := range s.Axes {
		values := map[string]Value{}
		for _, v := range a.Values {
			values[string(v.appendIdentity(nil))] = v
		}
		r.listed = append(r.listed, values)
	}
	return r
}

// Read is the inverse of Series.IdentityOf. ok is false if the configuration lies
// outside the axes.
func (r IdentityReader) Read(identity string) (params Params, ok bool) {
	s, rest := r.series, identity
	values := make([]Value, len(s.Axes))
	for i, a := range s.Axes {
		if text, named := strings.CutPrefix(rest, a.Name+"="); named {
			if values[i], rest, ok = r.cutValue(i, text); !ok {
				return nil, false
			}
		} else if a.Default != nil {
			values[i] = *a.Default
		} else {
			values[i] = Value{Num: math.NaN()} // which no axis holds
		}
	}
	params = s.Applying(values)
	outside := func(p Param) bool { return !s.Axes[s.Axis(p.Name)].Holds(p.Value) }
	return params, !slices.ContainsFunc(params, outside) && s.Allows(params) && s.IdentityOf(params) == identity
}

// cutValue takes a value of an axis from the front of a text. A value may hold spaces.
func (r IdentityReader) cutValue(axis int, text string) (v Value, rest string, ok bool) {
	for end := range len(text) + 1 {
		if end < len(text) && text[end] != ' ' {
			continue
		}
		if v, ok := r.listed[axis][text[:end]]; ok {
			return v, strings.TrimPrefix(text[end:], " "), true
		}
	}
	word, rest, _ := strings.Cut(text, " ")
	number, err := strconv.ParseFloat(word, 64)
	if v = (Value{Num: number}); strings.HasSuffix(word, ".0") || number != math.Trunc(number) {
		v = r.series.FromRange(number)
	}
	return v, rest, err == nil
}
