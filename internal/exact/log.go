package exact

import "math"

// Log returns the natural logarithm of x: −Inf at 0 and NaN below it.
func Log(x float64) float64 {
	switch {
	case x == 0:
		return math.Inf(-1)
	case x > math.MaxFloat64:
		return x
	case x > 0:
		m, k := split(x)
		return logSum(k, m-1, 0)
	}
	return math.NaN()
}

// Log1p returns ln(1 + x), keeping its accuracy for x near 0. It is −Inf at −1
// and NaN below it.
func Log1p(x float64) float64 {
	switch {
	case math.Abs(x) < 0x1p-54:
		return x
	case x > math.Sqrt2/2-1 && x < math.Sqrt2-1:
		return logSum(0, x, 0)
	case x > -1 && x < 0x1p53:
		// The last argument restores, to first order, what rounding 1 + x lost.
		u := 1 + x
		m, k := split(u)
		return logSum(k, m-1, (x-(u-1))/u)
	}
	return Log(1 + x)
}

// split writes a positive, finite x as m·2ᵏ with m between √½ and √2.
func split(x float64) (m, k float64) {
	if x < 0x1p-1022 {
		x, k = float64(x*0x1p54), -54
	}
	b := math.Float64bits(x)
	e := int64(b-math.Float64bits(math.Sqrt2/2)) >> fractionBits
	return math.Float64frombits(b - uint64(e)<<fractionBits), k + float64(e)
}

// logSum returns k·ln2 + ln(1 + f) + tiny, for 1 + f between √½ and √2.
func logSum(k, f, tiny float64) float64 {
	// With s = f/(2 + f), ln(1 + f) = 2s + 2s³/3 + 2s⁵/5 + …, and 2s = f − sf.
	// Leading with f, which is exact, leaves the roundings in a small term.
	s := f / (2 + f)
	z := float64(s * s)
	z2 := float64(z * z)
	z4 := float64(z2 * z2)
	low := mad(z2, mad(z, 2.0/9, 2.0/7), mad(z, 2.0/5, 2.0/3))
	mid := mad(z2, mad(z, 2.0/17, 2.0/15), mad(z, 2.0/13, 2.0/11))
	series := mad(z4, mad(z4, mad(z, 2.0/21, 2.0/19), mid), low)
	small := mad(s, mad(z, series, -f), mad(k, ln2Lo, tiny))
	return mad(k, ln2Hi, f+small)
}
