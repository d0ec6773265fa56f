package kernel

import "math"

// MulAdd sets dst = a*b + c, element by element, with one rounding. Rows are
// done in order, so an operand may be dst itself or earlier rows of it.
func MulAdd(rows, cols int, dst, a, b, c View) {
	if rows == 0 || cols == 0 {
		return
	}
	if active != portable {
		mulAddVector(rows, cols, dst, a, b, c)
		return
	}
	for i := range rows {
		d, x, y, z := dst.row(i, cols), a.row(i, cols), b.row(i, cols), c.row(i, cols)
		for j := range d {
			d[j] = math.FMA(x[j], y[j], z[j])
		}
	}
}

// MulSub is MulAdd for dst = a*b - c.
func MulSub(rows, cols int, dst, a, b, c View) {
	if rows == 0 || cols == 0 {
		return
	}
	if active != portable {
		mulSubVector(rows, cols, dst, a, b, c)
		return
	}
	for i := range rows {
		d, x, y, z := dst.row(i, cols), a.row(i, cols), b.row(i, cols), c.row(i, cols)
		for j := range d {
			d[j] = math.FMA(x[j], y[j], -z[j])
		}
	}
}

// ScaleAdd is MulAdd with one factor a row: dst[i][j] = s[i][0]*b[i][j] + c[i][j].
func ScaleAdd(rows, cols int, dst, s, b, c View) {
	if rows == 0 || cols == 0 {
		return
	}
	if active != portable {
		scaleAddVector(rows, cols, dst, s, b, c)
		return
	}
	for i := range rows {
		d, x, y, z := dst.row(i, cols), s.Data[i*s.Stride], b.row(i, cols), c.row(i, cols)
		for j := range d {
			d[j] = math.FMA(x, y[j], z[j])
		}
	}
}

// Axpy sets dst = s*x + y.
func Axpy(dst []float64, s float64, x, y []float64) {
	factor := [1]float64{s}
	ScaleAdd(1, len(dst), Row(dst), Row(factor[:]), Row(x), Row(y))
}

// RowDots sets dst[i][0] to the dot product of row i of a and of b. Element j
// goes to partial sum j mod 8. cols must be positive.
func RowDots(rows, cols int, dst, a, b View) {
	if rows == 0 {
		return
	}
	if active != portable {
		rowDotsVector(rows, cols, dst, a, b)
		return
	}
	for i := range rows {
		var s [8]float64
		x, y := a.row(i, cols), b.row(i, cols)
		for j := range x {
			s[j&7] = math.FMA(x[j], y[j], s[j&7])
		}
		for j := cols; j&7 != 0; j++ {
			s[j&7] += 0 // as an idle lane does; it turns -0 into 0
		}
		dst.Data[i*dst.Stride] = ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]))
	}
}

// Dot returns the dot product of two vectors, as RowDots does.
func Dot(a, b []float64) float64 {
	var out [1]float64
	RowDots(1, len(a), Row(out[:]), Row(a), Row(b))
	return out[0]
}

// MatMul adds a·b to c, which is rows × cols. Element (i, k) of a is
// a[i*aRow+k*aCol], so it may be a transpose. Each sum runs over k in order.
func MatMul(rows, cols, inner int, c View, a []float64, aRow, aCol int, b View) {
	if rows == 0 || cols == 0 || inner == 0 {
		return
	}
	_ = a[(rows-1)*aRow+(inner-1)*aCol]
	if active != portable {
		matMulVector(rows, cols, inner, c, a, aRow, aCol, b)
		return
	}
	for i := range rows {
		sums := c.row(i, cols)
		for k := range inner {
			x, y := a[i*aRow+k*aCol], b.row(k, cols)
			for j := range sums {
				sums[j] = math.FMA(x, y[j], sums[j])
			}
		}
	}
}

// SumDiffs sets dst[j] to the sum over i of a[i][j] - a[i][0], and returns that of
// a[i][0]. Both run in order. rows must be positive.
func SumDiffs(rows int, dst []float64, a View) (baseSum float64) {
	if active != portable {
		return sumDiffsVector(rows, dst, a)
	}
	clear(dst)
	for i := range rows {
		x := a.row(i, len(dst))
		baseSum += x[0]
		for j := range dst {
			dst[j] += x[j] - x[0]
		}
	}
	return baseSum
}

// Deviations sets dst[i][j] to (a[i][j] - a[i][0]) - shift[j]. dst and a must not
// overlap, and rows must be positive.
func Deviations(rows int, dst, a View, shift []float64) {
	if active != portable {
		deviationsVector(rows, dst, a, shift)
		return
	}
	for i := range rows {
		d, x := dst.row(i, len(shift)), a.row(i, len(shift))
		for j := range d {
			d[j] = (x[j] - x[0]) - shift[j]
		}
	}
}

// Copy sets dst to src, which must not overlap. It is for rows that are too short
// for the built-in copy to pay. rows and cols must be positive.
func Copy(rows, cols int, dst, src View) {
	if active != portable {
		copyVector(rows, cols, dst, src)
		return
	}
	for i := range rows {
		copy(dst.row(i, cols), src.row(i, cols))
	}
}
