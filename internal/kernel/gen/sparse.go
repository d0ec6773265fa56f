package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// sparseMul multiplies chosen sparse rows by a strip of a padded panel, with
// four partial sums. While at least fetch rows are left, it prefetches the row
// after next. If coded, each index holds a column in its low half, and in its
// high half the place of its value in a table.
func (s isa) sparseMul(vectors int, coded bool) {
	name := map[bool]string{false: "sparseMul", true: "codedMul"}[coded]
	s.begin(fmt.Sprintf("%s%d", name, vectors*s.lanes), "rows, cols int, dst *float64, dstStride int, "+
		"chosen, start, index *int32, value, x *float64, xStride, fetch int")
	masks := s.strip(vectors)
	rows, dst, chosen := arg("rows"), arg("dst"), arg("chosen")
	x, xStride := arg("x"), bytesArg("xStride")
	// row returns the indexes, values and length of the row that is ahead rows on.
	row := func(ahead int) (index, value, n Register) {
		id, first, start := GP64(), GP64(), arg("start")
		length := GP64()
		MOVL(Mem{Base: chosen, Disp: 4 * ahead}, id.As32())
		MOVL(Mem{Base: start, Index: id, Scale: 4}, first.As32())
		MOVL(Mem{Base: start, Index: id, Scale: 4, Disp: 4}, length.As32())
		SUBQ(first, length)
		index, value = arg("index"), arg("value")
		LEAQ(Mem{Base: index, Index: first, Scale: 4}, index)
		if !coded {
			LEAQ(Mem{Base: value, Index: first, Scale: 8}, value)
		}
		return index, value, length
	}
	countDown(rows, 1, func() {
		fetched := label("fetched")
		CMPQ(rows, arg("fetch"))
		JLT(LabelRef(fetched))
		index, value, n := row(2)
		ADDQ(Imm(23), n) // a row need not start a cache line
		countDown(n, 16, func() {
			PREFETCHT0(Mem{Base: index})
			ADDQ(U32(64), index)
			if !coded {
				PREFETCHT0(Mem{Base: value})
				PREFETCHT0(Mem{Base: value, Disp: 64})
				ADDQ(U32(128), value)
			}
		})
		Label(fetched)

		var sums [4][]VecVirtual
		for k := range sums {
			for range vectors {
				sums[k] = append(sums[k], s.zero())
			}
		}
		index, value, n = row(0)
		for _, step := range []int{4, 1} {
			countDown(n, step, func() {
				for k := range step {
					at, place := GP64(), Mem{Base: value, Disp: 8 * k}
					if coded {
						code := GP64()
						MOVWQZX(Mem{Base: index, Disp: 4 * k}, at)
						MOVWQZX(Mem{Base: index, Disp: 4*k + 2}, code)
						place = element(value, code)
					} else {
						MOVL(Mem{Base: index, Disp: 4 * k}, at.As32())
					}
					IMULQ(xStride, at)
					factor := s.broadcast(place)
					for v := range vectors {
						VFMADD231PD(Mem{Base: x, Index: at, Scale: 1, Disp: v * s.size()}, factor, sums[k][v])
					}
				}
				ADDQ(U32(4*step), index)
				if !coded {
					ADDQ(U32(8*step), value)
				}
			})
		}
		for v, mask := range masks {
			VADDPD(sums[1][v], sums[0][v], sums[0][v])
			VADDPD(sums[3][v], sums[2][v], sums[2][v])
			VADDPD(sums[2][v], sums[0][v], sums[0][v])
			s.store(sums[0][v], Mem{Base: dst, Disp: v * s.size()}, mask)
		}
		ADDQ(bytesArg("dstStride"), dst)
		ADDQ(Imm(4), chosen)
	})
	s.end()
}
