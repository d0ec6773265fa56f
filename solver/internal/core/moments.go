package core

import "github.com/sweep/sweep/internal/kernel"

// moments sums the differences from the first point, and their products about
// the first chunk's mean.
type moments struct {
	variances, covariance bool

	minusTotals                     []float64 // of the values; one point's NaN must not reach another's mean
	sums, part, shift, squares, out []float64
	values, work, minusOnes         []float64
}

func (m *moments) reset(r Request, n int) {
	m.variances, m.covariance, m.minusTotals = r.Variances, r.Covariance, kernel.Grow(m.minusTotals, n)
	if len(m.sums) != n {
		m.sums, m.part, m.shift, m.minusOnes = make([]float64, n), make([]float64, n), make([]float64, n), kernel.Filled(n, -1)
	}
	if m.squares = kernel.Grow(m.squares, n-1); r.Covariance {
		m.squares = kernel.Grow(m.squares, (n-1)*(n-1))
	}
	clear(m.minusTotals)
	clear(m.sums)
	clear(m.squares)
}

func (m *moments) add(rows int, first bool) {
	n := len(m.sums)
	v := kernel.Rows(m.values, n)
	kernel.MulAdd(rows, n, kernel.Row(m.minusTotals), v, kernel.Row(m.minusOnes), kernel.Row(m.minusTotals))
	kernel.SumDiffs(rows, m.part, v)
	for j, sum := range m.part {
		if m.sums[j] += sum; first {
			m.shift[j] = sum / float64(rows)
		}
	}
	if !m.variances && !m.covariance {
		return
	}
	m.work = kernel.Grow(m.work, rows*n)
	kernel.Deviations(rows, kernel.Rows(m.work, n), v, m.shift)
	diffs := kernel.Rows(m.work[1:], n)
	if m.covariance {
		kernel.MatMul(n-1, n-1, rows, kernel.Rows(m.squares, n-1), diffs.Data, 1, n, diffs)
	} else {
		kernel.MulAdd(rows, n-1, kernel.Row(m.squares), diffs, diffs, kernel.Row(m.squares))
	}
}

func (m *moments) answer(samples int) Answer {
	n, count := len(m.sums), float64(samples)
	m.out = kernel.Grow(m.out, 2*n-1)
	a := Answer{Means: m.out[:n], Differences: m.sums[1:]}
	for j, total := range m.minusTotals {
		a.Means[j] = (0 - total) / count
	}
	for j := 1; j < n; j++ {
		m.sums[j] /= count
		m.shift[j] -= m.sums[j]
	}
	// centred finishes the product of differences j and k, which lies at a place.
	centred := func(j, k, at int) float64 {
		return (m.squares[at] - float64(count*(m.shift[j+1]*m.shift[k+1]))) / max(count-1, 1)
	}
	for j := 0; m.variances && j < n-1; j++ {
		at := j
		if m.covariance {
			at = j * n
		}
		m.out[n+j] = max(centred(j, j, at), 0)
	}
	if m.variances {
		a.Variances = m.out[n:]
	}
	if m.covariance {
		for at := range m.squares {
			m.squares[at] = centred(at/(n-1), at%(n-1), at)
		}
		a.Covariance = m.squares
	}
	return a
}
