package store

import (
	"bytes"
	"encoding/hex"
	"math"
	"slices"
	"testing"
)

// The bytes are worked by hand from the description of the format.
func TestTraceEncoding(t *testing.T) {
	trace := []Point{{Evals: 0, Iteration: 0, Batch: 2, Value: 1}, {Evals: 100, Iteration: 1, Batch: 2, Value: 1}, {Evals: 101, Iteration: 1, Batch: 1, Value: math.Inf(1)}}
	const want = "01" + "000004" + "01000000000000f03f" + "c8010200" + "00" + "020001" + "01000000000000f07f"
	data := encodeTrace(trace)
	if got := hex.EncodeToString(data); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	for size := range len(data) + 1 {
		points := slices.Index([]int{1, 13, 18, 30}, size)
		got, err := decodeTrace(data[:size])
		if (err == nil) != (points >= 0) || err == nil && !slices.Equal(got, trace[:points]) {
			t.Errorf("the first %d bytes give %v, %v", size, got, err)
		}
	}
}

func TestEveryNaNIsStoredAlike(t *testing.T) {
	negative := math.Float64frombits(0xfff8000000000000)
	a, b := &Run{Trace: []Point{{Value: math.NaN()}}}, &Run{Trace: []Point{{Value: negative}}}
	if !a.SameBits(b) {
		t.Error("the sign of NaN tells two runs apart")
	}
	if b.Trace[0].Value = 0; a.SameBits(b) {
		t.Error("NaN and 0 have the same bits")
	}
}

func FuzzTrace(f *testing.F) {
	f.Add(encodeTrace([]Point{{Evals: 0, Iteration: 0, Batch: 2, Value: 1}, {Evals: 100, Iteration: 1, Batch: 2, Value: math.NaN()}}), int64(1), uint64(0))
	f.Add([]byte("\x01\xff\xff\xff\xff\xff\xff\xff\xff\xff\x7f"), int64(math.MinInt64), uint64(1<<63))
	f.Fuzz(func(t *testing.T, data []byte, count int64, bits uint64) {
		trace, err := decodeTrace(data)
		if err != nil && trace != nil || len(trace) > len(data)/4 {
			t.Fatalf("%d bytes give %d points and %v", len(data), len(trace), err)
		}
		trace = append(trace, Point{Evals: count, Iteration: -count, Batch: count / 3, Value: math.Float64frombits(bits)})
		again, err := decodeTrace(encodeTrace(trace))
		if err != nil || !slices.EqualFunc(again, trace, func(a, b Point) bool {
			return a.Evals == b.Evals && a.Iteration == b.Iteration && a.Batch == b.Batch && canonical(a.Value) == canonical(b.Value)
		}) {
			t.Fatalf("%v came back as %v, %v", trace, again, err)
		}
		if !bytes.Equal(encodeTrace(again), encodeTrace(trace)) {
			t.Fatalf("%v has two encodings", trace)
		}
	})
}
