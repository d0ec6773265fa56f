package store

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"math"

	"github.com/sweep/sweep/internal/study"
)

// A trace is stored as a format byte and then, for each point, the changes in
// Evals, Iteration and Batch as varints. A byte follows: 0 if Value is as
// before, or 1 and its eight bytes, little-endian.
const traceFormat = 1

var errTrace = errors.New("a trace cannot be read")

func encodeTrace(trace []Point) []byte {
	out := append(make([]byte, 0, 1+16*len(trace)), traceFormat)
	var last Point
	for _, p := range trace {
		out = binary.AppendVarint(out, p.Evals-last.Evals)
		out = binary.AppendVarint(out, p.Iteration-last.Iteration)
		out = binary.AppendVarint(out, p.Batch-last.Batch)
		if bits := canonical(p.Value); bits == canonical(last.Value) {
			out = append(out, 0)
		} else {
			out = binary.LittleEndian.AppendUint64(append(out, 1), bits)
		}
		last = p
	}
	return out
}

func decodeTrace(data []byte) ([]Point, error) {
	if len(data) == 0 || data[0] != traceFormat {
		return nil, errTrace
	}
	trace := make([]Point, 0, min(len(data)/4, 128))
	var p Point
	for data = data[1:]; len(data) > 0; trace = append(trace, p) {
		for _, field := range []*int64{&p.Evals, &p.Iteration, &p.Batch} {
			change, n := binary.Varint(data)
			if n <= 0 {
				return nil, errTrace
			}
			*field += change
			data = data[n:]
		}
		switch {
		case len(data) >= 1 && data[0] == 0:
			data = data[1:]
		case len(data) >= 9 && data[0] == 1:
			p.Value = math.Float64frombits(binary.LittleEndian.Uint64(data[1:]))
			data = data[9:]
		default:
			return nil, errTrace
		}
	}
	return trace, nil
}

// canonical returns the bits of v, with one pattern for NaN, whose sign differs
// between processors.
func canonical(v float64) uint64 {
	if math.IsNaN(v) {
		v = math.NaN()
	}
	return math.Float64bits(v)
}

func encodeVector(x []float64) []byte {
	var out []byte
	for _, v := range x {
		out = binary.LittleEndian.AppendUint64(out, canonical(v))
	}
	return out
}

func decodeVector(data []byte) []float64 {
	var x []float64
	for ; len(data) >= 8; data = data[8:] {
		x = append(x, math.Float64frombits(binary.LittleEndian.Uint64(data)))
	}
	return x
}

// encodeNotes returns the JSON of some notes, or nil if there are none.
func encodeNotes(n study.Notes) (any, error) {
	text, err := json.Marshal(n)
	if err != nil || string(text) == "{}" {
		return nil, err
	}
	return string(text), nil
}
