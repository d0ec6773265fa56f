package exact

import "math"

const (
	expBits  = 6
	expSteps = 1 << expBits

	// Beyond these arguments eˣ is certain to round to +Inf or to 0.
	expOverflow  = 710
	expUnderflow = -746
)

// expTable holds 2^(j/expSteps).
var expTable = func() (table [expSteps]wide) {
	for j := range table {
		table[j] = wideExp(wideLn2.mul(wide{hi: float64(j) / expSteps}))
	}
	return table
}()

// Exp returns eˣ. It overflows to +Inf and underflows through the subnormal
// numbers to 0.
func Exp(x float64) float64 {
	switch {
	case math.IsNaN(x):
		return math.NaN()
	case x > expOverflow:
		return math.Inf(1)
	case x < expUnderflow:
		return 0
	}
	// x = n·ln2/64 + r with |r| ≤ ln2/128, where six Taylor terms give eʳ − 1.
	n := mad(x, expSteps/math.Ln2, rounder) - rounder
	r := mad(n, -ln2Lo/expSteps, mad(n, -ln2Hi/expSteps, x))
	r2 := float64(r * r)
	q := mad(r2, mad(r2, 1.0/720, mad(r, 1.0/120, 1.0/24)), mad(r, 1.0/6, 1.0/2))
	i := int(n)
	t := expTable[i&(expSteps-1)]
	return scale(t.hi+mad(t.hi, mad(r2, q, r), t.lo), i>>expBits)
}
