package problems

import (
	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/morewild"
)

// residuals sets the rows of phi from those of x. It serves one goroutine.
type residuals func(phi, x []float64, points int)

// residualsOf composes the two costly functions of the paper from vector
// kernels. The rest are cheap enough point by point.
func residualsOf(f morewild.Instance) residuals {
	switch f.Function {
	case "chebyquad":
		return chebyquad(f.D, f.P)
	case "osborne2":
		return osborne2()
	}
	return func(phi, x []float64, points int) {
		for j := range points {
			f.Residuals(phi[j*f.P:][:f.P], x[j*f.D:][:f.D])
		}
	}
}

// inGroups hands the points to f at most size at a time.
func inGroups(size, d, p int, f residuals) residuals {
	return func(phi, x []float64, points int) {
		for j := 0; j < points; j += size {
			f(phi[j*p:], x[j*d:], min(size, points-j))
		}
	}
}

func wholeVectors(n int) int { return (n + 7) &^ 7 }

// chebyquad is φᵢ = (1/d) Σⱼ Tᵢ(2xⱼ − 1) + cᵢ. Row i of its table holds Tᵢ for a
// group of points.
func chebyquad(d, p int) residuals {
	width := wholeVectors(d)
	group := 64 / min(width, 32)
	stride := group * width
	table, twice := kernel.Grow(nil, (p+1)*stride), kernel.Grow(nil, stride)
	copy(table, kernel.Filled(stride, 1))
	ones, twos := kernel.Row(table), kernel.Row(kernel.Filled(stride, 2))
	share, offsets := kernel.Row(kernel.Filled(p, 1/float64(d))), make([]float64, p)
	for i := 2; i <= p; i += 2 {
		offsets[i-1] = 1 / float64(i*i-1)
	}
	row := func(i int) kernel.View { return kernel.Rows(table[i*stride:], stride) }
	return inGroups(group, d, p, func(phi, x []float64, n int) {
		first := table[stride:]
		kernel.MulSub(n, d, kernel.Rows(first, width), twos, kernel.Rows(x, d), ones)
		kernel.Axpy(twice, 1, first, first)
		kernel.MulSub(p-1, n*width, row(2), kernel.Row(twice), row(1), row(0))
		for j := range n {
			kernel.RowDots(p, d, kernel.Rows(phi[j*p:], 1), kernel.Rows(first[j*width:], stride), ones)
		}
		kernel.MulAdd(n, p, kernel.Rows(phi, p), kernel.Rows(phi, p), share, kernel.Row(offsets))
	})
}

// osborne2 is φᵢ = yᵢ − x₁exp(−t x₅) − Σₖ xₖ exp(−xₖ₊₄(t − xₖ₊₇)²), k = 2, 3, 4.
func osborne2() residuals {
	const d, p, width, group = 11, 65, 72, 8
	t := kernel.Grow(nil, width)
	for i := range p {
		t[i] = float64(i) / 10
	}
	ones, zeros := kernel.Row(kernel.Filled(width, 1)), kernel.Row(kernel.Grow(nil, width))
	y := kernel.Row(kernel.Grow(nil, width))
	copy(y.Data, morewild.Osborne2Y)
	terms, minus := kernel.Grow(nil, 4*group*width), make([]float64, group*d)
	return inGroups(group, d, p, func(phi, x []float64, n int) {
		for i, v := range x[:n*d] {
			minus[i] = -v
		}
		minusX := func(k int) kernel.View { return kernel.Rows(minus[k:], d) }
		term := func(k int) kernel.View { return kernel.Rows(terms[k*n*width:], width) }
		kernel.ScaleAdd(n, width, term(0), minusX(4), kernel.Row(t), zeros)
		for k := 1; k < 4; k++ {
			kernel.ScaleAdd(n, width, term(k), minusX(k+7), ones, kernel.Row(t))
		}
		kernel.MulAdd(3*n, width, term(1), term(1), term(1), zeros)
		for k := 1; k < 4; k++ {
			kernel.ScaleAdd(n, width, term(k), minusX(k+4), term(k), zeros)
		}
		kernel.Exp(terms[:4*n*width], terms)
		sum := y
		for k := range 3 {
			kernel.ScaleAdd(n, width, term(k), minusX(k), term(k), sum)
			sum = term(k)
		}
		kernel.ScaleAdd(n, p, kernel.Rows(phi, p), minusX(3), term(3), sum)
	})
}
