package morewild

import (
	"math"

	"github.com/sweep/sweep/internal/exact"
)

// The functions are in the order of their numbers in the benchmark.

func linearFullRank(r, x []float64) {
	s := mul(2, sum(x))/float64(len(r)) + 1
	for i := range r {
		r[i] = -s
	}
	for j, v := range x {
		r[j] += v
	}
}

func linearRank1(r, x []float64) {
	s := 0.0
	for j, v := range x {
		s = mad(float64(j+1), v, s)
	}
	for i := range r {
		r[i] = mad(float64(i+1), s, -1)
	}
}

func linearRank1Zero(r, x []float64) {
	s := 0.0
	for j := 1; j < len(x)-1; j++ {
		s = mad(float64(j+1), x[j], s)
	}
	for i := range r {
		r[i] = mad(float64(i), s, -1)
	}
	r[len(r)-1] = -1
}

func rosenbrock(r, x []float64) {
	r[0] = mul(10, x[1]-sq(x[0]))
	r[1] = 1 - x[0]
}

func helicalValley(r, x []float64) {
	turns := 0.0
	switch {
	case x[0] > 0:
		turns = exact.Atan(x[1]/x[0]) / (2 * math.Pi)
	case x[0] < 0:
		turns = exact.Atan(x[1]/x[0])/(2*math.Pi) + 0.5
	case x[1] != 0:
		turns = 0.25
	}
	r[0] = mul(10, mad(-10, turns, x[2]))
	r[1] = mul(10, math.Sqrt(sq(x[0])+sq(x[1]))-1)
	r[2] = x[2]
}

func powellSingular(r, x []float64) {
	r[0] = mad(10, x[1], x[0])
	r[1] = mul(math.Sqrt(5), x[2]-x[3])
	r[2] = sq(mad(-2, x[2], x[1]))
	r[3] = mul(math.Sqrt(10), sq(x[0]-x[3]))
}

func freudensteinRoth(r, x []float64) {
	r[0] = mad(mad(5-x[1], x[1], -2), x[1], x[0]-13)
	r[1] = mad(mad(1+x[1], x[1], -14), x[1], x[0]-29)
}

func bard(r, x []float64) {
	for i, y := range bardY {
		u, v := i+1, 15-i
		r[i] = y - x[0] - float64(u)/(mul(float64(v), x[1])+mul(float64(min(u, v)), x[2]))
	}
}

func kowalikOsborne(r, x []float64) {
	for i, u := range kowalikOsborneU {
		r[i] = kowalikOsborneY[i] - mul(x[0], mul(u, u+x[1]))/mad(u, u+x[2], x[3])
	}
}

func meyer(r, x []float64) {
	for i, y := range meyerY {
		r[i] = mad(x[0], exact.Exp(x[1]/(float64(50+5*i)+x[2])), -y)
	}
}

func newWatson(_, _ int) residuals {
	ts := tabulate(29, func(i float64) float64 { return i / 29 })
	return func(r, x []float64) {
		for i, t := range ts {
			// Horner's rule for the polynomial with coefficients x and its derivative.
			value, slope := x[len(x)-1], 0.0
			for j := len(x) - 2; j >= 0; j-- {
				value, slope = mad(value, t, x[j]), mad(slope, t, value)
			}
			r[i] = slope - sq(value) - 1
		}
		r[29] = x[0]
		r[30] = x[1] - sq(x[0]) - 1
	}
}

func newBox3D(_, p int) residuals {
	ts := tabulate(p, func(i float64) float64 { return i / 10 })
	cs := tabulate(p, func(i float64) float64 { return exact.Exp(-i/10) - exact.Exp(-i) })
	return func(r, x []float64) {
		for i, t := range ts {
			r[i] = exact.Exp(mul(-t, x[0])) - exact.Exp(mul(-t, x[1])) - mul(x[2], cs[i])
		}
	}
}

func jennrichSampson(r, x []float64) {
	for i := range r {
		t := float64(i + 1)
		r[i] = float64(2*i+4) - exact.Exp(mul(t, x[0])) - exact.Exp(mul(t, x[1]))
	}
}

func newBrownDennis(_, p int) residuals {
	points := make([]struct{ t, exp, sin, cos float64 }, p)
	for i := range points {
		c := &points[i]
		c.t = float64(i+1) / 5
		c.exp = exact.Exp(c.t)
		c.sin, c.cos = exact.Sincos(c.t)
	}
	return func(r, x []float64) {
		for i, c := range points {
			r[i] = sq(mad(c.t, x[1], x[0])-c.exp) + sq(mad(c.sin, x[3], x[2])-c.cos)
		}
	}
}

func newChebyquad(d, p int) residuals {
	offsets := make([]float64, p)
	for i := 2; i <= p; i += 2 {
		offsets[i-1] = 1 / float64(i*i-1)
	}
	return func(r, x []float64) {
		clear(r)
		for ; len(x) >= 3; x = x[3:] {
			addChebyshev3(r, mad(2, x[0], -1), mad(2, x[1], -1), mad(2, x[2], -1))
		}
		for _, v := range x {
			addChebyshev(r, mad(2, v, -1))
		}
		for i, c := range offsets {
			r[i] = r[i]/float64(d) + c
		}
	}
}

// addChebyshev adds Tᵢ₊₁(s) to each r[i].
func addChebyshev(r []float64, s float64) {
	last, t, twice := 1.0, s, s+s
	for i := range r {
		r[i] += t
		last, t = t, mul(twice, t)-last
	}
}

// addChebyshev3 gives the bits of three calls of addChebyshev. Each step of a
// recurrence waits for the last, so the CPU runs three in about the time of one.
func addChebyshev3(r []float64, a, b, c float64) {
	lastA, lastB, lastC := 1.0, 1.0, 1.0
	twiceA, twiceB, twiceC := a+a, b+b, c+c
	for i := range r {
		r[i] = r[i] + a + b + c
		lastA, a = a, mul(twiceA, a)-lastA
		lastB, b = b, mul(twiceB, b)-lastB
		lastC, c = c, mul(twiceC, c)-lastC
	}
}

func brownAlmostLinear(r, x []float64) {
	s, product := sum(x)-float64(len(x)+1), 1.0
	for j, v := range x {
		r[j] = v + s
		product = mul(product, v)
	}
	r[len(x)-1] = product - 1
}

func osborne1(r, x []float64) {
	for i, y := range osborne1Y {
		t := float64(10 * i)
		r[i] = y - x[0] - mul(x[1], exact.Exp(mul(-t, x[3]))) - mul(x[2], exact.Exp(mul(-t, x[4])))
	}
}

func newOsborne2(_, p int) residuals {
	ts := tabulate(p, func(i float64) float64 { return (i - 1) / 10 })
	return func(r, x []float64) {
		for i, t := range ts {
			r[i] = Osborne2Y[i] - mul(x[0], exact.Exp(mul(-t, x[4])))
		}
		for k := 1; k <= 3; k++ {
			height, rate, centre := x[k], x[k+4], x[k+7]
			for i, t := range ts {
				r[i] -= mul(height, exact.Exp(mul(-rate, sq(t-centre))))
			}
		}
	}
}

func bdqrtic(r, x []float64) {
	n := len(x) - 4
	last := mul(5, sq(x[n+3]))
	for i := range n {
		r[i] = mad(-4, x[i], 3)
		r[n+i] = sq(x[i]) + mul(2, sq(x[i+1])) + mul(3, sq(x[i+2])) + mul(4, sq(x[i+3])) + last
	}
}

// cube has one residual for each variable. Any further ones are zero.
func cube(r, x []float64) {
	r[0] = x[0] - 1
	for i := 1; i < len(x); i++ {
		r[i] = mul(10, x[i]-mul(sq(x[i-1]), x[i-1]))
	}
	clear(r[len(x):])
}

func mancino(r, x []float64) {
	for i := range x {
		s := 0.0
		for j := range x {
			v := math.Sqrt(sq(x[i]) + float64(i+1)/float64(j+1))
			sin, cos := exact.Sincos(exact.Log(v))
			s = mad(v, mul(sq(sq(sin)), sin)+mul(sq(sq(cos)), cos), s)
		}
		k := i + 1 - 50
		r[i] = mad(1400, x[i], float64(k*k*k)) + s
	}
}

// heart8 matches the moments a·vᵏ + b·wᵏ, for k from 0 to 3, to the data.
func heart8(r, x []float64) {
	a, b := complex(x[0], x[2]), complex(x[1], x[3])
	v, w := complex(x[4], x[6]), complex(x[5], x[7])
	for i := 0; i < len(heart8Y); i += 2 {
		r[i], r[i+1] = real(a+b)-heart8Y[i], imag(a+b)-heart8Y[i+1]
		a, b = times(a, v), times(b, w)
	}
}
