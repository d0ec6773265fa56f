package figure

import (
	"math"
	"strconv"
	"strings"
)

// pack writes numbers to five digits in about three characters each, a third of
// what JSON's arrays take. unpack in draw.js reads them.
//
// Each finite number has an integer code that rises with it: its five digits
// and its exponent in one. What is written is the change in code, with its sign
// as the lowest bit, five bits to a character, lowest first; the characters of
// the alphabet's second half say that more follow. NaN is "?", +Inf "!" and
// -Inf "~".
func pack(values []float64) string {
	const alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
	var b strings.Builder
	last := 0
	for _, v := range values {
		switch {
		case math.IsNaN(v):
			b.WriteByte('?')
		case math.IsInf(v, 1):
			b.WriteByte('!')
		case math.IsInf(v, -1):
			b.WriteByte('~')
		default:
			code := numberCode(v)
			change := 2 * (code - last)
			if change < 0 {
				change = 1 - change
			}
			for ; change >= 32; change /= 32 {
				b.WriteByte(alphabet[32+change%32])
			}
			b.WriteByte(alphabet[change])
			last = code
		}
	}
	return b.String()
}

func numberCode(v float64) int {
	if v == 0 {
		return 0
	}
	if v < 0 {
		return -numberCode(-v)
	}
	// Atoi cannot fail on these parts of d.dddde±dd.
	s := strconv.FormatFloat(min(v, 1.7976e308), 'e', 4, 64)
	digits, _ := strconv.Atoi(s[:1] + s[2:6])
	power, _ := strconv.Atoi(s[7:])
	return (power+400)*90_000 + digits - 10_000
}
