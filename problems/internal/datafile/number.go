package datafile

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// maxNumberBytes leaves room for any double written out in full.
const maxNumberBytes = 1100

var (
	gapWords    = []string{"?", "NA", "N/A", "NaN", "-NaN", "null", "<NA>", `\N`, "."}
	sheetErrors = []string{"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"}

	// typography turns the minus signs and thousands marks of typeset numbers
	// into ASCII. The last three are bytes of Windows code pages.
	typography = strings.NewReplacer("\u2212", "-", "\u2013", "-", "\u00a0", "'", "\u202f", "'", "\u2009", "'", "\u2019", "'",
		"\x96", "-", "\xa0", "'", "\x92", "'")
)

// isGap reports whether a cell stands for a missing value.
func isGap(cell string) bool {
	if len(cell) == 0 {
		return true
	}
	if len(cell) > len("#DIV/0!") || isDigit(cell[len(cell)-1]) {
		return false
	}
	for _, words := range [][]string{gapWords, sheetErrors} {
		for _, word := range words {
			if len(cell) == len(word) && strings.EqualFold(cell, word) {
				return true
			}
		}
	}
	return false
}

func isDigit(c byte) bool { return c-'0' < 10 }

// parseNumber reads a finite decimal number whose decimal mark is '.' or ','.
// The other of the two may group thousands.
func parseNumber(cell string, mark byte) (float64, bool) {
	if len(cell) == 1 {
		return float64(cell[0] - '0'), isDigit(cell[0])
	}
	if len(cell) == 0 || len(cell) > maxNumberBytes {
		return 0, false
	}
	plain := true
	for _, c := range []byte(cell) {
		switch {
		case isDigit(c) || c == '-' || c == '+' || c == 'e' || c == 'E' || c == '.' && mark == '.':
		case c == '.' || c == ',' || c == '\'' || c >= utf8.RuneSelf:
			plain = false
		default:
			return 0, false
		}
	}
	if !plain {
		return parseLocal(cell, mark)
	}
	v, err := strconv.ParseFloat(cell, 64)
	return v, err == nil
}

// parseLocal is parseNumber for what strconv does not read as it stands.
func parseLocal(cell string, mark byte) (float64, bool) {
	text := cell
	if strings.ContainsFunc(cell, func(r rune) bool { return r >= utf8.RuneSelf }) {
		text = typography.Replace(width.Fold.String(cell))
	}
	whole, fraction, marked := strings.Cut(text, string(mark))
	if marked && (fraction == "" || !isDigit(fraction[0])) {
		return 0, false
	}
	if i := strings.IndexAny(whole, ".,'"); i >= 0 {
		groups := strings.Split(whole, whole[i:i+1])
		lead := strings.TrimLeft(groups[0], "+-")
		if !allDigits(lead) || len(lead) > 3 || lead[0] == '0' {
			return 0, false
		}
		for _, g := range groups[1:] {
			if len(g) != 3 || !allDigits(g) {
				return 0, false
			}
		}
		whole = strings.Join(groups, "")
	}
	if marked {
		whole += "." + fraction
	}
	v, err := strconv.ParseFloat(whole, 64)
	return v, err == nil && !math.IsInf(v, 0) && !math.IsNaN(v) && !strings.ContainsAny(whole, "xX_")
}

func allDigits(text string) bool {
	for i := range len(text) {
		if !isDigit(text[i]) {
			return false
		}
	}
	return len(text) > 0
}

// anyNumber reads a number with either decimal mark, the point if both fit.
func anyNumber(cell string) (float64, bool) {
	if v, ok := parseNumber(cell, '.'); ok {
		return v, true
	}
	return parseNumber(cell, ',')
}

func isNumber(cell string) bool {
	_, ok := anyNumber(cell)
	return ok
}

// isInfinite reports whether a cell is infinity, or too large for a double.
func isInfinite(cell string) bool {
	v, _ := strconv.ParseFloat(cell, 64) // a range error comes with ±Inf
	return math.IsInf(v, 0)
}

// gapAdvice ends a message about a missing value.
const gapAdvice = "set `missing` to drop (the row), zero or mean"
