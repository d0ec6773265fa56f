package exact

import "math"

// wide is the unevaluated sum hi + lo, which carries about 104 bits. hi is the
// float64 nearest to that sum.
type wide struct{ hi, lo float64 }

var wideLn2 = wide{0x1.62e42fefa39efp-1, math.Ln2 - 0x1.62e42fefa39efp-1}

// wideSum returns a + b exactly.
func wideSum(a, b float64) wide {
	s := a + b
	fromB := s - a
	return wide{s, (a - (s - fromB)) + (b - fromB)}
}

func (a wide) add(b wide) wide {
	s := wideSum(a.hi, b.hi)
	return wideSum(s.hi, s.lo+(a.lo+b.lo))
}

func (a wide) mul(b wide) wide {
	p := float64(a.hi * b.hi)
	return wideSum(p, mad(a.hi, b.lo, mad(a.lo, b.hi, math.FMA(a.hi, b.hi, -p))))
}

// wideInverse returns 1/x.
func wideInverse(x float64) wide {
	q := 1 / x
	return wide{q, math.FMA(-q, x, 1) / x}
}

// wideExp returns eʳ for |r| ≤ ln 2, by its Taylor series.
func wideExp(r wide) wide {
	sum := wide{hi: 1}
	for n := 26.0; n > 0; n-- {
		sum = sum.mul(r.mul(wideInverse(n))).add(wide{hi: 1})
	}
	return sum
}

// wideLog returns ln x for a positive, finite x, by the series of logSum.
func wideLog(x float64) wide {
	m, k := split(x)
	den := wideSum(m, 1)
	s := wide{hi: m - 1}.mul(wideInverse(den.hi)).mul(wide{1, -den.lo / den.hi})
	z := s.mul(s)
	var sum wide
	for n := 39.0; n > 0; n -= 2 {
		sum = sum.mul(z).add(wideInverse(n))
	}
	return sum.mul(s.add(s)).add(wideLn2.mul(wide{hi: k}))
}
