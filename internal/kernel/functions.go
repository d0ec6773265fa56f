package kernel

import "math"

// The polynomials interpolate at Chebyshev nodes, highest power first. The
// assembly reads these same arrays.
var (
	// exp(r) for |r| <= ln(2)/2.
	expPoly = [12]float64{2.510038549551032e-08, 2.7620088445409746e-07, 2.7557268459997064e-06,
		2.4801521295954376e-05, 0.00019841269863053618, 0.0013888888917213717, 0.008333333333330062,
		0.04166666666662413, 0.16666666666666669, 0.5000000000000001, 1, 1}
	// 2 atanh(r)/r in r², for |r| <= 1/3.
	atanhWide = [11]float64{0.1616404561194353, 0.08800738486144674, 0.12001072809590713,
		0.13314144209654935, 0.15385570064958623, 0.18181789436132859, 0.22222222717427864,
		0.2857142856710876, 0.40000000000014585, 0.6666666666666666, 2}
)

const (
	// Adding rounder to a small number rounds it to a whole k, and leaves the
	// exponent field of 2^k in the low bits.
	rounder = 1.5*(1<<52) + 1023
	ln2Rest = 2.3190468138462996e-17 // ln 2 less its nearest float64
)

func horner(coefficients []float64, x float64) float64 {
	p := coefficients[0]
	for _, c := range coefficients[1:] {
		p = math.FMA(p, x, c)
	}
	return p
}

// expReduced returns exp(x)/2^k and k+rounder.
func expReduced(x float64) (p, t float64) {
	t = math.FMA(x, math.Log2E, rounder)
	k := t - rounder
	return horner(expPoly[:], math.FMA(k, -ln2Rest, math.FMA(k, -math.Ln2, x))), t
}

// power returns 2^k from k+rounder.
func power(t float64) float64 { return math.Float64frombits(math.Float64bits(t) << 52) }

// Exp sets dst[i] = exp(x[i]), to about 1 ulp. dst may be x.
func Exp(dst, x []float64) {
	x = x[:len(dst)]
	if active != portable && len(x) > 0 {
		expVector(dst, x)
		return
	}
	for i, v := range x {
		p, t := expReduced(min(max(v, -746), 710))
		// 2^k is applied in halves, since it may be out of range when the result is not.
		half := math.FMA(t-rounder, 0.5, rounder)
		dst[i] = float64(p*power(half)) * power(t-(half-rounder))
	}
}

// Softplus sets dst[i] = log(1 + exp(-x[i])) + add[i]. The logarithm is good to
// a few ulp, and stays at exp(-200) for x above 200. dst may be x.
func Softplus(dst, x, add []float64) {
	x, add = x[:len(dst)], add[:len(dst)]
	if active != portable && len(x) > 0 {
		softplusVector(dst, x, add)
		return
	}
	for i, v := range x {
		p, t := expReduced(max(-math.Abs(v), -200))
		e := float64(p * power(t))
		r := e / (e + 2) // log(1+e) = 2 atanh(r)
		dst[i] = math.FMA(horner(atanhWide[:], r*r), r, -min(v, 0)) + add[i]
	}
}
