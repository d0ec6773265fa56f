package child

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"slices"
)

// maxNumbers is the most numbers in an array that a child sends.
const maxNumbers = 1 << 22

// Packed reports whether a key holds a string, as an array in base64 is.
func (m *Message) Packed(key string) bool {
	value, _ := m.get(key)
	return has(value, 0, '"')
}

// Array decodes an array into the space of out. It may be a list of numbers, a
// list of rows with width numbers each, or little-endian float64s in base64.
func (m *Message) Array(key string, width int, out []float64) ([]float64, error) {
	value, _ := m.get(key)
	if m.Packed(key) {
		return m.unpack(key, value, out[:0])
	}
	count := bytes.Count(value, []byte(",")) + 1
	if count > maxNumbers {
		return nil, fmt.Errorf("%q has more than %d numbers, the limit", key, maxNumbers)
	}
	out, depth, rowStart := slices.Grow(out[:0], count), 0, 0
	nested := has(value, skipSpace(value, 1), '[')
	leaves := 1 // the depth of the numbers
	if nested {
		leaves = 2
	}
	for i, open := 0, true; i < len(value); i = skipSpace(value, i) { // open: an item may come next
		switch c := value[i]; {
		case c == '[' && open && depth < leaves:
			i, depth, rowStart = i+1, depth+1, len(out)
		case c == ']' && depth > 0:
			if i, depth, open = i+1, depth-1, false; depth == 0 && i == len(value) {
				return out, nil
			} else if depth == 1 && len(out)-rowStart != width {
				return nil, fmt.Errorf("a row of %q has %d numbers, not %d", key, len(out)-rowStart, width)
			}
		case c == ',' && !open && depth > 0:
			i, open = i+1, true
		default:
			end := skipValue(value, i)
			v, ok := parseNumber(value[i:end])
			if !ok || !open || depth != leaves {
				return nil, m.bad(key, "an array of numbers")
			}
			out, i, open = append(out, v), end, false
		}
	}
	return nil, m.bad(key, "an array of numbers")
}

func (m *Message) unpack(key string, value []byte, out []float64) (_ []float64, err error) {
	decode := func(text []byte) { m.scratch, err = base64.StdEncoding.AppendDecode(m.scratch[:0], text) }
	if decode(value[1:max(len(value)-1, 1)]); err != nil {
		var text string // some encoders write a slash or a line break as an escape
		if json.Unmarshal(value, &text) == nil {
			decode([]byte(text))
		}
	}
	if err != nil || len(m.scratch)%8 != 0 {
		return nil, m.bad(key, "a list, or float64s in base64")
	}
	out = slices.Grow(out, len(m.scratch)/8)[:len(m.scratch)/8]
	for i := range out {
		out[i] = math.Float64frombits(binary.LittleEndian.Uint64(m.scratch[8*i:]))
	}
	return out, nil
}
