package kernel

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

// bench times f under each kind of kernel, and reports millions of units a second.
func bench(b *testing.B, name string, units int, unit string, f func()) {
	atEachLevel(func() {
		b.Run(name+"/"+levelNames[active], func(b *testing.B) {
			for b.Loop() {
				f()
			}
			b.ReportMetric(float64(units)*float64(b.N)/b.Elapsed().Seconds()/1e6, "M"+unit+"/s")
		})
	})
}

func BenchmarkKernels(b *testing.B) {
	const rows, cols = 16, 64
	const n = rows * cols
	dst, x, y := Filled(n+2*Block, 0), Filled(n, 0.3), Filled(n, -1.7)
	d, u, v := Rows(dst, cols), Rows(x, cols), Rows(y, cols)
	bench(b, "MulAdd", n, "fma", func() { MulAdd(rows, cols, d, u, v, u) })
	bench(b, "MulSub", n, "fma", func() { MulSub(rows, cols, d, u, v, u) })
	bench(b, "ScaleAdd", n, "fma", func() { ScaleAdd(rows, cols, d, u, v, u) })
	bench(b, "RowDots", n, "fma", func() { RowDots(rows, cols, d, u, v) })
	bench(b, "SumDiffs", n, "values", func() { SumDiffs(rows, dst[:cols], u) })
	bench(b, "Exp", n, "values", func() { Exp(dst[:n], x) })
	bench(b, "Softplus", n, "values", func() { Softplus(dst[:n], x, y) })
	bench(b, "Normals", n, "values", func() { Normals(dst, 1, 0, n) })

	big, product := Filled(128*256, 1e-3), Filled(256*256, 0)
	bench(b, "MatMul", 256*256*128, "fma", func() { MatMul(256, 256, 128, Rows(product, 256), big, 1, 256, Rows(big, 256)) })

	chosen := make([]int32, 128)
	for i := range chosen {
		chosen[i] = int32(i)
	}
	for _, dim := range []int{112, 784} { // as mushroom and mnist
		a := randomSparse(rand.New(rand.NewPCG(1, 1)), len(chosen), dim, 0.19)
		for _, points := range []int{2, 64} {
			var p Panels
			p.Reset(points, dim)
			bench(b, fmt.Sprintf("SparseMul/d=%d/points=%d", dim, points), len(a.index)*points, "fma", func() { a.Mul(product, chosen, &p, false) })
		}
	}
}

// BenchmarkClock gives the clock rate that the kernels' peak is worked out from.
// A 64-bit multiplication takes three cycles on current amd64 processors.
func BenchmarkClock(b *testing.B) {
	x := uint64(3)
	for range b.N {
		x *= x
		x *= x
		x *= x
		x *= x
	}
	b.ReportMetric(float64(12+x>>63)*float64(b.N)/b.Elapsed().Seconds()/1e9, "GHz")
}
