// Package number writes the numbers of a report: exactly in JSON, and briefly
// for people, in the notation of grid files.
package number

import (
	"encoding/json"
	"math"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
)

// A Float is null in JSON unless it is finite.
type Float float64

// Finite reports whether v is neither infinite nor NaN.
func Finite[F ~float64](v F) bool { return !math.IsInf(float64(v), 0) && !math.IsNaN(float64(v)) }

// MarshalJSON writes a number that reads back exactly, or null.
func (f Float) MarshalJSON() ([]byte, error) {
	if !Finite(f) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(f))
}

// Floats is a list of Float. It is never null itself.
type Floats []float64

// MarshalJSON writes a list of numbers and nulls.
func (fs Floats) MarshalJSON() ([]byte, error) {
	list := make([]Float, len(fs))
	for i, f := range fs {
		list[i] = Float(f)
	}
	return json.Marshal(list)
}

// Short rounds v to some significant digits: 12.0, 0.250 or 4.10e-3. It returns
// "∞" for an infinity and "–" for NaN.
func Short[F ~float64](f F, digits int) string {
	v := float64(f)
	switch {
	case math.IsNaN(v):
		return "–"
	case math.IsInf(v, 1):
		return "∞"
	case math.IsInf(v, -1):
		return "-∞"
	case v == 0:
		return "0"
	}
	mantissa, exponent := scientific(v, digits-1)
	if exponent >= -1 && exponent < max(digits, 4) {
		return strconv.FormatFloat(v, 'f', max(digits-1-exponent, 0), 64)
	}
	return mantissa + "e" + strconv.Itoa(exponent)
}

// Exact writes a finite v briefly, so that it reads back exactly: 20, 0.3, 1e-8
// or 2^-11. Powers of two from 1/4 to 1024 are written as such only if asked.
func Exact(v float64, powersOfTwo bool) string {
	if fraction, power := math.Frexp(v); fraction == 0.5 && (powersOfTwo || v < 0.25) {
		return "2^" + strconv.Itoa(power-1)
	}
	mantissa, exponent := scientific(v, -1)
	if exponent >= -3 && (exponent < 5 || exponent < 15 && len(mantissa) > 4) {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return mantissa + "e" + strconv.Itoa(exponent)
}

func scientific(v float64, decimals int) (mantissa string, exponent int) {
	mantissa, rest, _ := strings.Cut(strconv.FormatFloat(v, 'e', decimals, 64), "e")
	exponent, _ = strconv.Atoi(rest)
	return mantissa, exponent
}

// Power splits a number written by Short or Exact for typesetting: 4.1e-3 gives
// "4.1×10" and "−3". The exponent is empty if there is none.
func Power(s string) (base, exponent string) {
	s = strings.ReplaceAll(s, "-", "−")
	if mantissa, exponent, ok := strings.Cut(s, "e"); ok {
		if mantissa == "1" {
			return "10", exponent
		}
		return mantissa + "×10", exponent
	}
	base, exponent, _ = strings.Cut(s, "^")
	return base, exponent
}

// Count writes n with its noun, as "1 run" or "150,660 runs".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Whole(int64(n)) + " " + noun
}

// Whole writes n, which is not negative, with commas from 10,000 on.
func Whole(n int64) string {
	if n < 10_000 {
		return strconv.FormatInt(n, 10)
	}
	return humanize.Comma(n)
}
