package child

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"math"
	"strconv"
)

// A Builder writes messages. Its zero value is ready for use.
type Builder struct {
	// Packed makes it write arrays in base64.
	Packed bool

	line, scratch []byte
}

func (b *Builder) key(key string) {
	opening := byte(',')
	if len(b.line) == 0 {
		opening = '{'
	}
	b.line = append(append(append(b.line, opening, '"'), key...), '"', ':')
}

// JSON adds a value that is already encoded.
func (b *Builder) JSON(key, value string) {
	b.key(key)
	b.line = append(b.line, value...)
}

// Whole adds a whole number.
func (b *Builder) Whole(key string, v int64) {
	b.key(key)
	b.line = strconv.AppendInt(b.line, v, 10)
}

// Wholes adds a list of whole numbers, which is never packed.
func (b *Builder) Wholes(key string, values []uint64) {
	b.JSON(key, "[")
	for _, v := range values {
		b.line = append(strconv.AppendUint(b.line, v, 10), ',')
	}
	b.closeList()
}

// Array adds a list of numbers or, if width is above 0, of rows of that many.
func (b *Builder) Array(key string, width int, values []float64) {
	b.key(key)
	switch {
	case b.Packed:
		b.scratch = b.scratch[:0]
		for _, v := range values {
			b.scratch = binary.LittleEndian.AppendUint64(b.scratch, math.Float64bits(v))
		}
		b.line = append(base64.StdEncoding.AppendEncode(append(b.line, '"'), b.scratch), '"')
	case width == 0:
		b.list(values)
	default:
		b.line = append(b.line, '[')
		for ; len(values) > 0; values = values[width:] {
			b.list(values[:width])
			b.line = append(b.line, ',')
		}
		b.closeList()
	}
}

func (b *Builder) list(values []float64) {
	b.line = append(b.line, '[')
	for _, v := range values {
		b.line = append(appendNumber(b.line, v), ',')
	}
	b.closeList()
}

func (b *Builder) closeList() { b.line = append(bytes.TrimSuffix(b.line, []byte(",")), ']') }

// appendNumber writes v so that a reader takes it for a float, even if it is
// whole. An infinity is a number that overflows, which is valid JSON.
func appendNumber(line []byte, v float64) []byte {
	switch {
	case math.IsNaN(v):
		return append(line, "NaN"...)
	case math.IsInf(v, 1):
		return append(line, "1e999"...)
	case math.IsInf(v, -1):
		return append(line, "-1e999"...)
	}
	start := len(line)
	if line = strconv.AppendFloat(line, v, 'g', -1, 64); !bytes.ContainsAny(line[start:], ".e") {
		line = append(line, ".0"...)
	}
	return line
}

// Line ends a message, which must have a key, and returns it. It is valid until
// the next one is begun.
func (b *Builder) Line() []byte {
	line := append(b.line, '}', '\n')
	b.line = line[:0]
	return line
}
