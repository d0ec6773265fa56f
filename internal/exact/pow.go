package exact

import "math"

// Pow returns xʸ for x ≥ 0, and NaN for x < 0. As with math.Pow, x⁰ and 1ʸ are
// always 1.
//
// It works to about 90 bits, so a normal result is all but certain to be the
// nearest float64: Pow(10, -6) == 1e-6. That makes it too slow for inner loops.
func Pow(x, y float64) float64 {
	switch {
	case y == 0 || x == 1:
		return 1
	case x < 0 || math.IsNaN(x) || math.IsNaN(y):
		return math.NaN()
	}
	// The rough exponent also settles x = 0 and infinite arguments.
	rough := float64(y * Log(x))
	if rough > expOverflow || rough < expUnderflow {
		return Exp(rough)
	}
	n := mad(rough, 1/math.Ln2, rounder) - rounder
	r := wideLog(x).mul(wide{hi: y}).add(wideLn2.mul(wide{hi: -n}))
	return scale(wideExp(r).hi, int(n))
}
