package number

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func TestWriting(t *testing.T) {
	encoded, err := json.Marshal([]any{Float(0.1), Float(math.NaN()), Floats{1e-8, math.Inf(1)}, Floats(nil)})
	if err != nil {
		t.Fatal(err)
	}
	base, exponent := Power("-4.1e-3")
	for _, c := range [][2]string{
		{string(encoded), "[0.1,null,[1e-8,null],[]]"},
		{Short(0.0041049, 3), "4.10e-3"}, {Short(0.25, 3), "0.250"}, {Short(9.996, 3), "10.0"}, {Short(0.09996, 3), "0.100"},
		{Short(-1234.4, 3), "-1234"}, {Short(123456.0, 3), "1.23e5"}, {Short(123456.0, 6), "123456"}, {Short(math.Inf(1), 3), "∞"},
		{Exact(1e-8, false), "1e-8"}, {Exact(0.00048828125, false), "2^-11"}, {Exact(0.5, false), "0.5"},
		{Exact(4, true), "2^2"}, {Exact(64, false), "64"}, {Exact(1e6, false), "1e6"}, {Exact(123456, false), "123456"},
		{base + " " + exponent, "−4.1×10 −3"},
		{Count(1, "run"), "1 run"}, {Count(8910, "run"), "8910 runs"}, {Whole(61600000), "61,600,000"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}

func TestExactReadsBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		v := math.Ldexp(float64(random.Int64N(1<<random.IntN(54))), random.IntN(120)-80)
		text := Exact(v, false)
		if back, _ := strconv.ParseFloat(strings.Replace(text, "2^", "0x1p", 1), 64); back != v {
			t.Fatalf("%v is written %s", v, text)
		}
	}
}

func TestAmong(t *testing.T) {
	all := strings.Split("abcdefghijklmn", "")
	for n, want := range map[int]string{
		1: "a", 3: "a, b and c", 7: "7 of 14 problems (such as a and b)", 12: "all problems but m and n", 14: "all 14 problems",
	} {
		if got := Among(all[:n], all); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
