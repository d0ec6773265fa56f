package exact

import (
	"math"
	"math/bits"
)

// Sin returns the sine of x radians, for any finite x, and NaN otherwise.
func Sin(x float64) float64 {
	sin, _ := Sincos(x)
	return sin
}

// Cos returns the cosine of x radians, for any finite x, and NaN otherwise.
func Cos(x float64) float64 {
	_, cos := Sincos(x)
	return cos
}

// Sincos returns Sin(x) and Cos(x) for the cost of one.
func Sincos(x float64) (sin, cos float64) {
	a := math.Abs(x)
	switch {
	case a < 0x1p-27:
		return x, 1
	case a <= math.Pi/4:
		return sincosNearZero(x, 0)
	case math.IsNaN(a) || a > math.MaxFloat64:
		return math.NaN(), math.NaN()
	}
	quarters, hi, lo := reduce(a)
	sin, cos = sincosNearZero(hi, lo)
	if quarters&1 != 0 {
		sin, cos = cos, -sin
	}
	if quarters&2 != 0 {
		sin, cos = -sin, -cos
	}
	if x < 0 {
		sin = -sin
	}
	return sin, cos
}

// sincosNearZero sums the Taylor series at r + lo, where |r| ≤ π/4 and lo is
// below the last bit of r.
func sincosNearZero(r, lo float64) (sin, cos float64) {
	z := float64(r * r)
	z2 := float64(z * z)
	z4 := float64(z2 * z2)
	s := mad(z4,
		mad(z2, mad(z, 1.0/355687428096000, -1.0/1307674368000), mad(z, 1.0/6227020800, -1.0/39916800)),
		mad(z2, mad(z, 1.0/362880, -1.0/5040), mad(z, 1.0/120, -1.0/6)))
	c := mad(z4,
		mad(z2, mad(z, 1.0/20922789888000, -1.0/87178291200), mad(z, 1.0/479001600, -1.0/3628800)),
		mad(z2, mad(z, 1.0/40320, -1.0/720), mad(z, 1.0/24, -1.0/2)))
	return r + mad(float64(r*z), s, lo), 1 + mad(z, c, -float64(r*lo))
}

// twoOverPi is 2/π in base 2⁶⁴, starting with its integer part.
var twoOverPi = [...]uint64{
	0x0000000000000000, 0xa2f9836e4e441529, 0xfc2757d1f534ddc0, 0xdb6295993c439041,
	0xfe5163abdebbc561, 0xb7246e3a424dd2e0, 0x06492eea09d1921c, 0xfe1deb1cb129a73e,
	0xe88235f52ebb4484, 0xe99c7026b45f7e41, 0x3991d639835339f4, 0x9c845f8bbdf9283b,
	0x1ff897ffde05980f, 0xef2f118b5a0a6d1f, 0x6d367ecf27cb09b7, 0x4f463f669e5fea2d,
	0x7527bac7ebe5f17b, 0x3d0739f78a5292ea, 0x6bfb5fb11f8d5d08, 0x56033046fc7b6bab,
}

// quarterPi is π/4 in units of 2⁻⁶⁴.
const quarterPi = 0xc90fdaa22168c235

// reduce writes a finite x > π/4 as quarters·π/2 + hi + lo, modulo 2π, with
// |hi| ≤ π/4. It is the method of Payne and Hanek: multiply in integers by the
// 192 bits of 2/π that matter at the exponent of x, as earlier ones add whole
// turns.
func reduce(x float64) (quarters uint64, hi, lo float64) {
	b := math.Float64bits(x)
	m := b&fractionMask | 1<<fractionBits
	first := b>>fractionBits - (exponentBias + fractionBits) + 62
	w, shift := twoOverPi[first/64:][:4], first%64
	carry, _ := bits.Mul64(m, w[2]<<shift|w[3]>>(64-shift))
	top, low := bits.Mul64(m, w[1]<<shift|w[2]>>(64-shift))
	low, carry = bits.Add64(low, carry, 0)
	top += m*(w[0]<<shift|w[1]>>(64-shift)) + carry

	// top and low are now 2x/π modulo 4, with 126 bits after the point.
	quarters, top, low = top>>62, top<<2|low>>62, low<<2
	sign := 1.0
	if top>>63 != 0 {
		quarters, top, low, sign = quarters+1, ^top, ^low, -1
	}
	zeros := bits.LeadingZeros64(top)
	r, _ := bits.Mul64(top<<zeros|low>>(64-zeros), quarterPi)
	r >>= 1
	unit := float64(sign * twoTo(-62-zeros))
	const tail = 1<<10 - 1
	return quarters, float64(float64(int64(r&^tail)) * unit), float64(float64(int64(r&tail)) * unit)
}

// atanTable holds arctan(j/8).
var atanTable = [...]float64{
	0.0, 0.12435499454676144, 0.24497866312686414,
	0.35877067027057225, 0.4636476090008061, 0.5585993153435624,
	0.6435011087932844, 0.7188299996216245, 0.7853981633974483,
}

// Atan returns the arctangent of x, between −π/2 and π/2.
func Atan(x float64) float64 {
	a := math.Abs(x)
	switch {
	case a <= 1:
		return math.Copysign(atanUnit(a), x)
	case a > 1:
		return math.Copysign(math.Pi/2-atanUnit(1/a), x)
	}
	return math.NaN()
}

// atanUnit returns arctan x for x in [0, 1], as arctan c + arctan t, where c is
// the multiple of 1/8 below x and t < 1/8.
func atanUnit(x float64) float64 {
	j := int(x * 8)
	c := float64(float64(j) / 8)
	t := (x - c) / mad(x, c, 1)
	z := float64(t * t)
	sum := 0.0
	for _, coefficient := range [...]float64{1.0 / 17, -1.0 / 15, 1.0 / 13, -1.0 / 11, 1.0 / 9, -1.0 / 7, 1.0 / 5, -1.0 / 3} {
		sum = mad(sum, z, coefficient)
	}
	return atanTable[j] + mad(float64(t*z), sum, t)
}
