package morewild

// Products go through mul, mad and sq, which round them, so that no compiler
// fuses one with a sum.

func mul(a, b float64) float64 { return float64(a * b) }

func mad(a, b, c float64) float64 { return float64(a*b) + c }

func sq(a float64) float64 { return float64(a * a) }

// times is the complex product, with each real product rounded.
func times(a, b complex128) complex128 {
	return complex(mul(real(a), real(b))-mul(imag(a), imag(b)), mul(real(a), imag(b))+mul(imag(a), real(b)))
}

func sum(x []float64) (s float64) {
	for _, v := range x {
		s += v
	}
	return s
}

// tabulate returns f(1), …, f(n).
func tabulate(n int, f func(i float64) float64) []float64 {
	table := make([]float64, n)
	for i := range table {
		table[i] = f(float64(i + 1))
	}
	return table
}
