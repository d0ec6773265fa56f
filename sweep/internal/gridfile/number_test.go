package gridfile

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestParseValues(t *testing.T) {
	for text, want := range map[string][]float64{
		"0.5": {0.5}, ".5": {0.5}, "5.": {5}, "010": {10}, "1E-8": {1e-8}, " +3 ": {3},
		"2^-3": {0.125}, "2**(-3)": {0.125}, "2^−3": {0.125}, "-2^2": {-4}, "10^6": {1e6}, "10^-23": {1e-23},
		"2^-1074":     {math.SmallestNonzeroFloat64},
		"1e-10..1e-6": {1e-10, 1e-9, 1e-8, 1e-7, 1e-6},
		"0.01..1":     {0.01, 0.1, 1},
		"2^-2..2^1":   {0.25, 0.5, 1, 2},
		"0.25 .. 2":   {0.25, 0.5, 1, 2},
		"2^0..2^0":    {1},
		"1..4":        {1, 2, 3, 4},
		"-1..1":       {-1, 0, 1},
		"1..1e2":      {1, 10, 100},
	} {
		if got, err := ParseValues(text); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q gives %v, %v; want %v", text, got, err, want)
		}
	}
	if v, _ := ParseNumber("-0"); math.Signbit(v) {
		t.Error("-0 is not 0, so the two would be stored apart")
	}
}

func TestParseValuesRefuses(t *testing.T) {
	for want, texts := range map[string][]string{
		"is not a number":        {"", "nan", ".nan", "inf", "0x10", "1_000", "1,5", "3^2", "2^0.5", "1..", "..1", "1..2..3"},
		"too large or too small": {"1e309", "1e-400", "2^1024", "2^-1075", "2^-1000000..2^1000000", "2^99999999999999999999"},
		"write 1e-8..1e-6":       {"1e-6..1e-8"},
		"is not a range":         {"0.1..0.3", "2^-3..1e3", "0..1e3", "10^0..2^3"},
		"the limit":              {"0..100000", "9007199254740992..9007199254740993"},
	} {
		for _, text := range texts {
			if got, err := ParseValues(text); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%q gives %v, %v; want an error with %q", text, got, err, want)
			}
		}
	}
}

func TestParseShareRoundsHalfUpInDecimal(t *testing.T) {
	for _, c := range []struct {
		text string
		d    int
		want float64
	}{
		{"d", 112, 112}, {"0.1d", 112, 11}, {"1.2d", 112, 134}, {"0.5d", 11, 6}, {"0.1d", 2, 1}, {"1e3*d", 20, 20000},
		{"0.7d", 45, 32}, // 31.5, which float64 makes 31.499999999999996
	} {
		if got, ok, err := ParseShare(c.text, c.d); got != c.want || !ok || err != nil {
			t.Errorf("%s of %d gives %v, %v, %v; want %v", c.text, c.d, got, ok, err, c.want)
		}
	}
	for _, text := range []string{"0d", "-1d", "1e300d", "1e-999999999d"} {
		if got, ok, err := ParseShare(text, 20); !ok || err == nil {
			t.Errorf("%s gives %v, %v; want an error", text, got, ok)
		}
	}
	if _, ok, _ := ParseShare("fixed", 20); ok {
		t.Error("a word that ends in d is no share")
	}
}

func FuzzRange(f *testing.F) {
	for _, seed := range []string{"1e-10..1e-6", "2^-17..2^9", "2^-1074..2^1023", "1e-323..1e308", "1..5", "-0", "0.7d", "2**(−3)", "1...5"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if v, ok, err := ParseShare(text, 112); ok && err == nil && (v < 1 || v > MaxWhole || v != math.Trunc(v)) {
			t.Fatalf("the share %q is %v", text, v)
		}
		values, err := ParseValues(text)
		if err != nil {
			return
		}
		if len(values) == 0 || len(values) > MaxValues || !Numeric(text) {
			t.Fatalf("%q has %d values; Numeric says %v", text, len(values), Numeric(text))
		}
		for i, v := range values[:min(len(values), 50)] {
			again, err := ParseNumber(strconv.FormatFloat(v, 'g', -1, 64))
			if err != nil || math.Float64bits(again) != math.Float64bits(v) || i > 0 && v <= values[i-1] {
				t.Fatalf("value %d of %q is %v, which is out of order or reads back as %v, %v", i, text, v, again, err)
			}
		}
	})
}
