package problems

import (
	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/problems/internal/morewild"
)

// residuals sets the rows of phi from those of x. It serves one goroutine.
type residuals func(phi, x []float64, points int)

// residualsOf composes the paper's functions from vector kernels. The rest go
// point by point.
func residualsOf(f morewild.Instance) residuals {
	switch f.Function {
	case "chebyquad":
		if f.D <= 256 { // its table grows as d²
			return chebyquad(f.D, f.P)
		}
	case "osborne2":
		return osborne2()
	case "bdqrtic":
		return bdqrtic(f.D)
	case "cube":
		return cube(f.D, f.P)
	}
	return func(phi, x []float64, points int) {
		for j := range points {
			f.Residuals(phi[j*f.P:][:f.P], x[j*f.D:][:f.D])
		}
	}
}

// atPositivePart returns f at max(x, 0).
func atPositivePart(d int, f residuals) residuals {
	var clipped []float64
	return func(phi, x []float64, points int) {
		clipped = kernel.Grow(clipped, points*d)
		for i := range clipped {
			clipped[i] = max(x[i], 0)
		}
		f(phi, clipped, points)
	}
}

// groupOf returns how many points of d coordinates make a group that stays in the cache.
func groupOf(most, d int) int { return max(min(most, 4096/d), 1) }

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

// bdqrtic is φᵢ = 3 − 4xᵢ and φₘ₊ᵢ = xᵢ² + 2xᵢ₊₁² + 3xᵢ₊₂² + 4xᵢ₊₃² + 5x_d², with m = d − 4.
// It takes a group of points as one long vector, and drops the sums that straddle two.
func bdqrtic(d int) residuals {
	group, m := groupOf(16, d), d-4
	squares, sums, zeros := kernel.Grow(nil, group*d+8), kernel.Grow(nil, group*d), kernel.Grow(nil, group*d)
	threes, fives, minusFours := kernel.Filled(m, 3), kernel.Filled(m, 5), kernel.Filled(m, -4)
	return inGroups(group, d, 2*m, func(phi, x []float64, n int) {
		kernel.MulAdd(1, n*d, kernel.Row(squares), kernel.Row(x), kernel.Row(x), kernel.Row(zeros))
		kernel.Axpy(sums[:n*d], 2, squares[1:], squares)
		kernel.MulAdd(n, m, kernel.Rows(phi, 2*m), kernel.Row(minusFours), kernel.Rows(x, d), kernel.Row(threes))
		kernel.Axpy(sums[:n*d], 3, squares[2:], sums)
		kernel.Axpy(sums[:n*d], 4, squares[3:], sums)
		kernel.ScaleAdd(n, m, kernel.Rows(phi[m:], 2*m), kernel.Rows(squares[d-1:], d), kernel.Row(fives), kernel.Rows(sums, d))
	})
}

// cube is φ₁ = x₁ − 1 and φᵢ = 10(xᵢ − xᵢ₋₁³) up to i = d. Any further ones are zero.
func cube(d, p int) residuals {
	group := groupOf(32, d)
	squares, excess, zeros := kernel.Grow(nil, group*d), kernel.Grow(nil, group*d), kernel.Grow(nil, group*d)
	minusTens := kernel.Filled(d, -10)
	return inGroups(group, d, p, func(phi, x []float64, n int) {
		clear(phi[:n*p])
		kernel.MulAdd(1, n*d, kernel.Row(squares), kernel.Row(x), kernel.Row(x), kernel.Row(zeros))
		kernel.MulSub(1, n*d-1, kernel.Row(excess), kernel.Row(squares), kernel.Row(x), kernel.Row(x[1:]))
		kernel.MulAdd(n, d-1, kernel.Rows(phi[1:], p), kernel.Row(minusTens), kernel.Rows(excess, d), kernel.Row(zeros))
		for j := range n {
			phi[j*p] = x[j*d] - 1
		}
	})
}
