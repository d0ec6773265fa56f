// Package exact has elementary functions that give the same bits on every
// machine.
//
// Those of package math do not: some are assembly, and in the rest the compiler
// may fuse a product with a sum. These use only operations that IEEE 754 defines
// to the last bit, and say where each rounding happens. Results are within 2 ulp
// of the true value, and every NaN returned has the bits of math.NaN.
//
// Stored runs depend on these bits, so a change to any result is a change of
// numerics version.
package exact

import "math"

const (
	// ln2Hi is the first 32 bits of ln 2, so its product with an integer of up
	// to 21 bits is exact. ln2Lo is the rest.
	ln2Hi = 0xb17217f7p-32
	ln2Lo = math.Ln2 - ln2Hi

	// Adding rounder to a number below 2⁵¹ and subtracting it again leaves the
	// nearest integer.
	rounder = 0x1.8p52

	fractionBits = 52
	fractionMask = 1<<fractionBits - 1
	exponentBias = 1023
)

// mad returns a·b + c with the product rounded. It serves in place of math.FMA,
// which is very slow on a CPU that lacks the instruction.
func mad(a, b, c float64) float64 { return float64(a*b) + c }

// twoTo returns 2ᵏ for k from −1022 to 1023.
func twoTo(k int) float64 {
	return math.Float64frombits(uint64(k+exponentBias) << fractionBits)
}

// scale returns x·2ᵏ for x near 1 and |k| ≤ 2000. The first product is exact, so
// a subnormal result is rounded once.
func scale(x float64, k int) float64 {
	half := k >> 1
	return float64(float64(x*twoTo(half)) * twoTo(k-half))
}
