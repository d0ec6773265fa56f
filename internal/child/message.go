package child

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// maxKeys is how many keys of an object are looked at.
const maxKeys = 4096

// A Message is a JSON object whose values are decoded on demand. encoding/json
// does not serve: it refuses NaN and Infinity, and its scanner would take most
// of the time of a round trip.
type Message struct {
	fields  []field
	scratch []byte
}

type field struct{ key, value []byte }

func skipSpace(text []byte, i int) int {
	for i < len(text) && (text[i] == ' ' || text[i] == '\t' || text[i] == '\r' || text[i] == '\n') {
		i++
	}
	return i
}

func has(text []byte, i int, c byte) bool { return i < len(text) && text[i] == c }

// parse splits the object that text starts with into keys and values. It returns
// how far it read, which is at least 1, and whether the object was whole.
func (m *Message) parse(text []byte) (end int, whole bool) {
	m.fields = m.fields[:0]
	for i := 0; ; {
		if i = skipSpace(text, i+1); !has(text, i, '"') {
			return i, false
		}
		end := skipString(text, i)
		colon := skipSpace(text, end)
		if !has(text, colon, ':') {
			return colon, false
		}
		from := skipSpace(text, colon+1)
		to := skipValue(text, from)
		if len(m.fields) < maxKeys {
			m.fields = append(m.fields, field{text[i+1 : end-1], text[from:to]})
		}
		if i = skipSpace(text, to); has(text, i, '}') {
			return i + 1, true
		} else if !has(text, i, ',') {
			return i, false
		}
	}
}

// skipString returns the place after the string that opens at i.
func skipString(text []byte, i int) int {
	for i++; ; i++ {
		next := bytes.IndexByte(text[i:], '"')
		if next < 0 {
			return len(text)
		}
		i += next
		if slashes := i - len(bytes.TrimRight(text[:i], `\`)); slashes%2 == 0 {
			return i + 1
		}
	}
}

// skipValue returns the place after the value at i. It checks only that its
// quotes and brackets close.
func skipValue(text []byte, i int) int {
	for depth := 0; i < len(text); i++ {
		switch text[i] {
		case '"':
			i = skipString(text, i) - 1
		case '[', '{':
			depth++
		case ']', '}':
			if depth--; depth < 0 {
				return i
			}
		case ',', ' ', '\t', '\r', '\n':
			if depth == 0 {
				return i
			}
		}
	}
	return i
}

func (m *Message) get(key string) ([]byte, bool) {
	for _, f := range m.fields {
		if string(f.key) == key || bytes.IndexByte(f.key, '\\') >= 0 && f.name() == key {
			return f.value, true
		}
	}
	return nil, false
}

// name returns the key without its escapes.
func (f field) name() string {
	name := string(f.key)
	_ = json.Unmarshal([]byte(`"`+name+`"`), &name) // a bad escape stays as it is
	return name
}

// CopyTo makes another message hold the same, for longer than this one is valid.
func (m *Message) CopyTo(kept *Message) {
	kept.fields, kept.scratch = kept.fields[:0], kept.scratch[:0]
	for _, f := range m.fields {
		key, value := len(kept.scratch), len(kept.scratch)+len(f.key)
		kept.scratch = append(append(kept.scratch, f.key...), f.value...)
		kept.fields = append(kept.fields, field{kept.scratch[key:value], kept.scratch[value:]})
	}
}

// maxNamedNumbers is the most numbers that Numbers returns.
const maxNamedNumbers = 200

// Numbers returns the finite numbers under all keys but some, or nil.
func (m *Message) Numbers(except ...string) map[string]float64 {
	var numbers map[string]float64
	for _, f := range m.fields {
		v, ok := parseNumber(f.value)
		if !ok || !(math.Abs(v) <= math.MaxFloat64) || slices.Contains(except, f.name()) || len(numbers) == maxNamedNumbers {
			continue
		}
		if numbers == nil {
			numbers = map[string]float64{}
		}
		numbers[f.name()] = v
	}
	return numbers
}

// HasText reports whether one of the keys holds a string.
func (m *Message) HasText(keys ...string) bool { return slices.ContainsFunc(keys, m.Packed) }

// Has reports whether the key is there.
func (m *Message) Has(key string) bool {
	_, ok := m.get(key)
	return ok
}

// Only fails if there is a key other than these.
func (m *Message) Only(keys ...string) error {
	for _, f := range m.fields {
		if !slices.Contains(keys, string(f.key)) {
			return fmt.Errorf("%q is not one of the keys %q", excerpt(f.key, 40), keys)
		}
	}
	return nil
}

// bad returns the error that a key is missing, or its value is not what it must be.
func (m *Message) bad(key, must string) error {
	if value, ok := m.get(key); ok {
		return fmt.Errorf("%q must be %s, not `%s`", key, must, excerpt(value, 60))
	}
	return fmt.Errorf("%q is missing", key)
}

// Choice returns which of the words, none of which needs an escape, a key holds.
func (m *Message) Choice(key string, words ...string) (string, error) {
	if value, _ := m.get(key); len(value) >= 2 && value[0] == '"' && value[len(value)-1] == '"' {
		if i := slices.Index(words, string(value[1:len(value)-1])); i >= 0 {
			return words[i], nil
		}
	}
	return "", m.bad(key, fmt.Sprintf("one of %q", words))
}

// Bool returns false for a missing key.
func (m *Message) Bool(key string) (bool, error) {
	value, ok := m.get(key)
	if ok && string(value) != "true" && string(value) != "false" {
		return false, m.bad(key, "true or false")
	}
	return string(value) == "true", nil
}

// Number returns a number, which need not be finite.
func (m *Message) Number(key string) (float64, error) {
	value, _ := m.get(key)
	v, ok := parseNumber(value)
	if !ok {
		return 0, m.bad(key, "a number")
	}
	return v, nil
}

// Whole returns a whole number from 0 to 2⁵³, or 0 for a missing key.
func (m *Message) Whole(key string) (int64, error) {
	value, present := m.get(key)
	v, ok := parseNumber(value)
	if present && (!ok || v != math.Trunc(v) || v < 0 || v > 1<<53) {
		return 0, m.bad(key, "a whole number from 0 to 2^53")
	}
	return int64(v), nil
}

// parseNumber also takes what languages write for a value that is not finite:
// NaN and Infinity (Python), -nan and inf (C), null (JavaScript), and a number
// that overflows.
func parseNumber(text []byte) (float64, bool) {
	if len(text) > 1000 {
		return 0, false
	}
	v, err := strconv.ParseFloat(string(text), 64)
	if err == nil || math.IsInf(v, 0) {
		return v, true
	}
	if word := string(text); word == "null" || word == "-nan" || word == "+nan" {
		return math.NaN(), true
	}
	return 0, false
}

// Decode reads the value under a key into v, as encoding/json does.
func (m *Message) Decode(key string, v any) error {
	value, _ := m.get(key)
	return json.Unmarshal(value, v)
}
