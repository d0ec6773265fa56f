package kernel

import (
	"golang.org/x/sys/cpu"
)

// The assembly is called by name, not through a table: an indirect call would
// move the callers' scalars to the heap.

func supported() level {
	switch x := &cpu.X86; {
	case !x.HasAVX2 || !x.HasFMA:
		return portable
	case x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512VL:
		return avx512
	}
	return avx2
}

func mulAddVector(rows, cols int, dst, a, b, c View) {
	d, x, y, z := dst.first(rows, cols), a.first(rows, cols), b.first(rows, cols), c.first(rows, cols)
	if active == avx512 {
		mulAddAVX512(rows, cols, d, dst.Stride, x, a.Stride, y, b.Stride, z, c.Stride)
	} else {
		mulAddAVX2(rows, cols, d, dst.Stride, x, a.Stride, y, b.Stride, z, c.Stride)
	}
}

func mulSubVector(rows, cols int, dst, a, b, c View) {
	d, x, y, z := dst.first(rows, cols), a.first(rows, cols), b.first(rows, cols), c.first(rows, cols)
	if active == avx512 {
		mulSubAVX512(rows, cols, d, dst.Stride, x, a.Stride, y, b.Stride, z, c.Stride)
	} else {
		mulSubAVX2(rows, cols, d, dst.Stride, x, a.Stride, y, b.Stride, z, c.Stride)
	}
}

func scaleAddVector(rows, cols int, dst, a, b, c View) {
	d, x, y, z := dst.first(rows, cols), a.first(rows, 1), b.first(rows, cols), c.first(rows, cols)
	if active == avx512 {
		scaleAddAVX512(rows, cols, d, dst.Stride, x, a.Stride, y, b.Stride, z, c.Stride)
	} else {
		scaleAddAVX2(rows, cols, d, dst.Stride, x, a.Stride, y, b.Stride, z, c.Stride)
	}
}

func deviationsVector(rows int, dst, a View, shift []float64) {
	cols := len(shift)
	d, x := dst.first(rows, cols), a.first(rows, cols)
	if active == avx512 {
		deviationsAVX512(rows, cols, d, dst.Stride, x, a.Stride, &shift[0])
	} else {
		deviationsAVX2(rows, cols, d, dst.Stride, x, a.Stride, &shift[0])
	}
}

func rowDotsVector(rows, cols int, dst, a, b View) {
	d, x, y := dst.first(rows, 1), a.first(rows, cols), b.first(rows, cols)
	if active == avx512 {
		rowDotsAVX512(rows, cols, d, dst.Stride, x, a.Stride, y, b.Stride)
	} else {
		rowDotsAVX2(rows, cols, d, dst.Stride, x, a.Stride, y, b.Stride)
	}
}

func copyVector(rows, cols int, dst, src View) {
	copyAVX2(rows, cols, dst.first(rows, cols), dst.Stride, src.first(rows, cols), src.Stride)
}

func expVector(dst, x []float64) {
	if active == avx512 {
		expAVX512(&dst[0], &x[0], len(dst))
	} else {
		expAVX2(&dst[0], &x[0], len(dst))
	}
}

func softplusVector(dst, x, add []float64) {
	if active == avx512 {
		softplusAVX512(&dst[0], &x[0], &add[0], len(dst))
	} else {
		softplusAVX2(&dst[0], &x[0], &add[0], len(dst))
	}
}

func normalsVector(dst []float64, stream, counter uint64) {
	if active == avx512 {
		normalsAVX512(&dst[0], len(dst)/Block, stream, counter)
	} else {
		normalsAVX2(&dst[0], len(dst)/Block, stream, counter)
	}
}

// stripWidth is the most columns that one call of a strip kernel takes.
func stripWidth(withAVX2 int) int {
	if active == avx2 {
		return withAVX2
	}
	return 32
}

func matMulVector(rows, cols, inner int, c View, a []float64, aRow, aCol int, b View) {
	c.first(rows, cols)
	b.first(inner, cols)
	j := 0
	for ; active == avx2 && cols-j >= 12 && cols-j != 16; j += 12 { // 16 are best done as 8 and 8
		matMul12AVX2(rows, 12, inner, &c.Data[j], c.Stride, &a[0], aRow, aCol, &b.Data[j], b.Stride)
	}
	for width := stripWidth(8); j < cols; j += width {
		n, to, from := min(width, cols-j), &c.Data[j], &b.Data[j]
		switch {
		case active == avx2 && n <= 4:
			matMul4AVX2(rows, n, inner, to, c.Stride, &a[0], aRow, aCol, from, b.Stride)
		case active == avx2:
			matMul8AVX2(rows, n, inner, to, c.Stride, &a[0], aRow, aCol, from, b.Stride)
		case n <= 8:
			matMul8AVX512(rows, n, inner, to, c.Stride, &a[0], aRow, aCol, from, b.Stride)
		case n <= 16:
			matMul16AVX512(rows, n, inner, to, c.Stride, &a[0], aRow, aCol, from, b.Stride)
		case n <= 24:
			matMul24AVX512(rows, n, inner, to, c.Stride, &a[0], aRow, aCol, from, b.Stride)
		default:
			matMul32AVX512(rows, n, inner, to, c.Stride, &a[0], aRow, aCol, from, b.Stride)
		}
	}
}

func sumDiffsVector(rows int, dst []float64, a View) (baseSum float64) {
	base := a.first(rows, len(dst))
	for j, width := 0, stripWidth(8); j < len(dst); j += width {
		n := min(width, len(dst)-j)
		switch {
		case active == avx2 && n <= 4:
			sumDiffs4AVX2(rows, n, &dst[j], &baseSum, &a.Data[j], base, a.Stride)
		case active == avx2:
			sumDiffs8AVX2(rows, n, &dst[j], &baseSum, &a.Data[j], base, a.Stride)
		case n <= 8:
			sumDiffs8AVX512(rows, n, &dst[j], &baseSum, &a.Data[j], base, a.Stride)
		case n <= 16:
			sumDiffs16AVX512(rows, n, &dst[j], &baseSum, &a.Data[j], base, a.Stride)
		case n <= 24:
			sumDiffs24AVX512(rows, n, &dst[j], &baseSum, &a.Data[j], base, a.Stride)
		default:
			sumDiffs32AVX512(rows, n, &dst[j], &baseSum, &a.Data[j], base, a.Stride)
		}
	}
	return baseSum
}

type sparseKernel func(rows, cols int, dst *float64, dstStride int, chosen, start, index *int32, value, x *float64, xStride, fetch int)

// sparseKernels lists those of each level by the most columns that they take.
// Their operands are on the heap anyway.
var sparseKernels = [...][]struct {
	cols         int
	plain, coded sparseKernel
}{
	avx2: {{2, sparseMul2AVX2, codedMul2AVX2}, {4, sparseMul4AVX2, codedMul4AVX2},
		{8, sparseMul8AVX2, codedMul8AVX2}, {12, sparseMul12AVX2, codedMul12AVX2}},
	avx512: {{2, sparseMul2AVX512, codedMul2AVX512}, {4, sparseMul4AVX512, codedMul4AVX512},
		{8, sparseMul8AVX512, codedMul8AVX512}, {16, sparseMul16AVX512, codedMul16AVX512},
		{24, sparseMul24AVX512, codedMul24AVX512}, {32, sparseMul32AVX512, codedMul32AVX512}},
}

func (a *Sparse) mulVector(dst View, chosen []int32, x View, cols int, prefetch, coded bool) {
	fetch, kernels := 0, sparseKernels[active]
	if prefetch {
		fetch = min(max(256/(a.longest+1), 2), 6) // short rows pass quickly
	}
	for kernels[0].cols < cols {
		kernels = kernels[1:]
	}
	kernel, index, value := kernels[0].plain, a.index, a.value
	if coded {
		kernel, index, value = kernels[0].coded, a.coded, a.table
	}
	kernel(len(chosen), cols, &dst.Data[0], dst.Stride, &chosen[0], &a.start[0], &index[0], &value[0], &x.Data[0], x.Stride, fetch)
}
