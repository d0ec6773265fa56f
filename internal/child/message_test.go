package child

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

func hasValue(m *Message) bool { return m.Has("v") }

// scanAll returns the text under "v" in each message of a stream.
func scanAll(r io.Reader) (values []string, err error) {
	for s := newScanner(r); ; {
		m, err := s.next(hasValue)
		if errors.Is(err, io.EOF) {
			return values, nil
		} else if err != nil {
			return values, err
		}
		value, _ := m.get("v")
		values = append(values, string(value))
	}
}

var streams = []struct{ text, want string }{
	{`{"v":1}` + "\n" + ` { "a" : [1, {"b": "]"}] , "v" : 2 }` + "\r\n", "1 2"},
	{"epoch 1\n50%\r100%" + `{"v":1}`, "1"},
	{`{'v': 0}{"v":1}` + "\n", "1"},
	{`{{{ {} {"v":1}` + "\n", "1"},
	{`{"v":1}{"v":2} from two threads` + "\n", "1 2"},
	{`{"log":{"v":0}}` + "\n" + `{'log': {"v":0}}` + "\n" + `{"s":"{\"v\":0}"}` + "\n", ""},
	{`{"s":"\\","v":-Infinity}`, "-Infinity"},
	{"\xff\x00{\"\n" + `{"v":NaN}`, "NaN"},
	{`{"v":[1,` + "\n", "error"},
	{`{"v":1 "w":2}` + "\n", "error"},
}

func TestScannerFindsMessagesAmongOtherOutput(t *testing.T) {
	long := struct{ text, want string }{strings.Repeat("x", 100_000) + `{"p":"` + strings.Repeat("y", 200_000) + `","v":3}`, "3"}
	for _, c := range append(streams, long) {
		for _, r := range []io.Reader{strings.NewReader(c.text), iotest.OneByteReader(strings.NewReader(c.text))} {
			values, err := scanAll(r)
			if err != nil {
				values = []string{"error"}
			}
			if got := strings.Join(values, " "); got != c.want {
				t.Errorf("%.60q gives %q, want %q", c.text, got, c.want)
			}
		}
	}
}

func message(t testing.TB, value string) *Message {
	t.Helper()
	m := new(Message)
	if _, whole := m.parse([]byte(`{"v":` + value + `}`)); !whole {
		t.Fatalf("%.60s does not parse", value)
	}
	return m
}

func sameNumbers(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool {
		return math.Float64bits(x) == math.Float64bits(y) || math.IsNaN(x) && math.IsNaN(y)
	})
}

func TestArrays(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for text, want := range map[string][]float64{
		`[1, -2.5e-3]`:                         {1, -0.0025},
		`[ [1,2] , [3,4] ]`:                    {1, 2, 3, 4},
		`[NaN, Infinity, -Infinity]`:           {nan, inf, -inf},
		`[null, -nan, inf, -1e999]`:            {nan, nan, inf, -inf},
		`"AAAAAAAA8D8AAAAAAAAEwA=="`:           {1, -2.5}, // Python's struct.pack("<2d", 1, -2.5)
		`"\/\/\/\/\/\/\/\/738AAAAA\nAAAEwA=="`: {math.MaxFloat64, -2.5},
	} {
		if got, err := message(t, text).Array("v", 2, nil); err != nil || !sameNumbers(got, want) {
			t.Errorf("%s gives %v, %v", text, got, err)
		}
	}
	for _, text := range []string{`1`, `[[1,2,3]]`, `[[1,2],3]`, `[1,[2,3]]`, `[[[1,2]]]`, `[1 2]`, `[,1]`, `["1"]`, `[true]`,
		`[1][2]`, `{"a":1}`, `"AAAA"`, `"?"`, "[" + strings.Repeat("0,", maxNumbers) + "0]"} {
		if got, err := message(t, text).Array("v", 2, nil); err == nil {
			t.Errorf("%.60s gives %d numbers and no error", text, len(got))
		}
	}
}

func TestBuilderWritesJSON(t *testing.T) {
	var b Builder
	b.Whole("id", 3)
	b.Wholes("seeds", []uint64{1<<53 - 1, 0})
	b.Array("rows", 2, []float64{1, 0.1, -1e21, 5e-324})
	b.Array("none", 0, nil)
	b.Array("bounds", 0, []float64{math.Inf(-1)})
	b.Packed = true
	b.Array("packed", 2, []float64{1, -2.5})
	const want = `{"id":3,"seeds":[9007199254740991,0],"rows":[[1.0,0.1],[-1e+21,5e-324]],"none":[],"bounds":[-1e999],` +
		`"packed":"AAAAAAAA8D8AAAAAAAAEwA=="}` + "\n"
	if got := b.Line(); string(got) != want || !json.Valid(got) {
		t.Errorf("got %s", got)
	}
}

// FuzzProtocol holds the reading of a child's output to three rules: it does not
// depend on how the bytes arrive, it agrees with encoding/json on valid JSON,
// and an array that was read can be written and read again.
func FuzzProtocol(f *testing.F) {
	for _, c := range streams {
		f.Add([]byte(c.text))
	}
	for _, value := range []string{`[[1,2],[3,4e-9]]`, `[1,NaN]`, `"AAAAAAAA8D8="`, `"`, `true`, `12`} {
		f.Add([]byte(`{"v":` + value + `}`))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		whole, err := scanAll(bytes.NewReader(data))
		pieces, piecesErr := scanAll(iotest.OneByteReader(bytes.NewReader(data)))
		if !slices.Equal(whole, pieces) || (err == nil) != (piecesErr == nil) {
			t.Fatalf("%q, %v at once, but %q, %v byte by byte", whole, err, pieces, piecesErr)
		}
		var object map[string]json.RawMessage
		valid := json.Unmarshal(data, &object) == nil && !bytes.ContainsAny(data, "\n\\") && bytes.Count(data, []byte(`"v"`)) == 1
		if value, ok := object["v"]; valid && ok != slices.Equal(whole, []string{string(value)}) {
			t.Fatalf("found %q, but encoding/json finds %q", whole, value)
		}
		m, err := newScanner(bytes.NewReader(data)).next(hasValue)
		if err != nil {
			return
		}
		_, _ = m.Whole("v")
		_, _ = m.Bool("v")
		_, _ = m.Choice("v", "end")
		numbers, err := m.Array("v", 2, nil)
		var want []float64
		if valid && json.Unmarshal(object["v"], &want) == nil && !bytes.Contains(data, []byte("null")) && len(data) < 1000 &&
			(err != nil || !sameNumbers(numbers, want)) {
			t.Fatalf("read %v, %v, but encoding/json reads %v", numbers, err, want)
		}
		for _, b := range []Builder{{}, {Packed: true}} {
			b.Array("v", 0, numbers)
			m.parse(b.Line())
			if again, err := m.Array("v", 0, nil); err != nil || !sameNumbers(again, numbers) {
				t.Fatalf("%v comes back as %v, %v", numbers, again, err)
			}
		}
	})
}

// BenchmarkRequest reads the 23 points of ss on mushroom at N = 22.
func BenchmarkRequest(b *testing.B) {
	builder := Builder{Packed: true}
	builder.Array("v", 112, make([]float64, 23*112))
	line, points := builder.Line(), []float64{}
	var m Message
	for b.Loop() {
		m.parse(line)
		points, _ = m.Array("v", 112, points)
	}
}
