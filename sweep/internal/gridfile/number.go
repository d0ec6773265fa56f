package gridfile

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
)

// MaxValues is the most values on an axis.
const MaxValues = 100_000

// MaxWhole is the largest whole number: all up to it are exact in a float64.
const MaxWhole = 1 << 53

var (
	decimal = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)
	power   = regexp.MustCompile(`^([-+]?)(2|10)(?:\^|\*\*)\(?([-+]?\d+)\)?$`)
	integer = regexp.MustCompile(`^[-+]?\d+$`)

	errNotNumber = errors.New("is not a number; write it as 0.5, 1e-8 or 2^-3")
	errTooFar    = errors.New("is too large or too small for a float64")
)

func tidy(text string) string { return strings.ReplaceAll(strings.TrimSpace(text), "−", "-") }

// ParseNumber reads a finite number such as 0.5, 1e-8, 2^-3 or 10^6, to the same
// bits on every machine.
func ParseNumber(text string) (float64, error) {
	text = tidy(text)
	if m := power.FindStringSubmatch(text); m != nil && m[2] == "2" {
		text = m[1] + "0x1p" + m[3]
	} else if m != nil {
		text = m[1] + "1e" + m[3]
	} else if !decimal.MatchString(text) {
		return 0, errNotNumber
	}
	v, err := strconv.ParseFloat(text, 64)
	digits, _, _ := strings.Cut(strings.ToLower(text), "e")
	if err != nil || v == 0 && strings.ContainsAny(digits, "123456789") {
		return 0, errTooFar
	}
	return v + 0, nil // -0 becomes 0
}

// Numeric reports whether a text has the form of a number or a range.
func Numeric(text string) bool {
	for part := range strings.SplitSeq(text, "..") {
		if _, err := ParseNumber(part); errors.Is(err, errNotNumber) {
			return false
		}
	}
	return true
}

// ParseValues reads a number or a range. A range between two plain whole numbers
// holds every whole number; between powers of ten or of two, every such power.
func ParseValues(text string) ([]float64, error) {
	first, last, isRange := strings.Cut(tidy(text), "..")
	low, err := ParseNumber(first)
	if err != nil || !isRange {
		return []float64{low}, err
	}
	high, err := ParseNumber(last)
	if err != nil {
		return nil, err
	}
	if low > high {
		return nil, fmt.Errorf("runs backwards; write %s..%s", tidy(last), tidy(first))
	}
	var values []float64
	if integer.MatchString(tidy(first)) && integer.MatchString(tidy(last)) {
		if high-low >= MaxValues || max(-low, high) >= MaxWhole {
			return nil, fmt.Errorf("has more than %d values, the limit", MaxValues)
		}
		for v := low; v <= high; v++ {
			values = append(values, v)
		}
		return values, nil
	}
	for _, base := range []string{"10", "2"} {
		if other := map[string]string{"10": "2^", "2": "10^"}[base]; strings.Contains(text, other) {
			continue
		}
		if values = powers(base, low, high); values != nil {
			return values, nil
		}
	}
	return nil, errors.New("is not a range: its ends must both be powers of ten (1e-10..1e-6), powers of two (2^-17..2^9) or whole numbers (1..5)")
}

// powers returns the powers of base from low to high, or nil unless both are such.
func powers(base string, low, high float64) []float64 {
	if low <= 0 {
		return nil
	}
	exponent := math.Log2(low) // only a first guess, so its last bits do not matter
	if base == "10" {
		exponent *= math.Ln2 / math.Ln10
	}
	var values []float64
	for k := int(math.Round(exponent)); ; k++ {
		v, err := ParseNumber(base + "^" + strconv.Itoa(k))
		if err != nil || v > high || values == nil && v != low {
			return nil
		}
		if values = append(values, v); v == high {
			return values
		}
	}
}

// ParseShare reads a multiple of d such as "0.1d" or "d", and rounds it half up
// in exact decimal arithmetic, to at least 1. ok is false if text is no such thing.
func ParseShare(text string, d int) (v float64, ok bool, err error) {
	factor, ok := strings.CutSuffix(tidy(text), "d")
	if factor = strings.TrimSpace(strings.TrimSuffix(factor, "*")); factor == "" {
		factor = "1"
	}
	if !ok || !decimal.MatchString(factor) {
		return 0, false, nil
	}
	if v, err := ParseNumber(factor); err != nil || len(factor) > 40 || v > MaxWhole/float64(d) {
		return 0, true, errors.New("is out of range")
	} else if v <= 0 {
		return 0, true, errors.New("must be positive")
	}
	exact, _ := new(big.Rat).SetString(factor)
	exact.Add(exact.Mul(exact, big.NewRat(int64(d), 1)), big.NewRat(1, 2))
	return float64(max(new(big.Int).Quo(exact.Num(), exact.Denom()).Int64(), 1)), true, nil
}

// Bad returns an error that a scalar's text has this fault.
func (n *Node) Bad(fault any) error { return n.Errorf("%s: %s %v", n.Key, Quote(n.Text), fault) }

// Number returns the value of a scalar.
func (n *Node) Number() (float64, error) {
	if _, err := n.Word(""); err != nil {
		return 0, err
	}
	v, err := ParseNumber(n.Text)
	if err != nil {
		return 0, n.Bad(err)
	}
	return v, nil
}

// Whole returns a whole number from low to high, or fallback if n is nil.
func (n *Node) Whole(fallback, low, high int64) (int64, error) {
	if n == nil {
		return fallback, nil
	}
	v, err := n.Number()
	if err == nil && (v != math.Trunc(v) || v < float64(low) || v > float64(high)) {
		if high == MaxWhole {
			return 0, n.Bad(fmt.Sprintf("must be a whole number from %d to 2^53", low))
		}
		return 0, n.Bad(fmt.Sprintf("must be a whole number from %d to %d", low, high))
	}
	return int64(v), err
}

// Numbers returns the values of a scalar or a list, where inf is allowed. It
// returns nil for nil.
func (n *Node) Numbers() ([]float64, error) {
	items, err := n.Scalars()
	var values []float64
	for _, item := range items {
		v, err := item.Number()
		if inf, e := strconv.ParseFloat(strings.Replace(tidy(item.Text), ".", "", 1), 64); e == nil && math.IsInf(inf, 0) {
			v, err = inf, nil
		}
		if err != nil {
			return nil, err
		}
		values = append(values, v)
	}
	return values, err
}
