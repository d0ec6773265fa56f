package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// A sparseKernel multiplies chosen sparse rows by a strip of a padded panel, with
// four partial sums. If coded, each index holds a column in its low half, and in
// its high half the place of its value in a table.
type sparseKernel struct {
	isa
	vectors            int
	coded              bool
	chosen, x, xStride Register
}

// sparseMul writes a sparseKernel.
func (s isa) sparseMul(vectors int, coded bool) {
	name := map[bool]string{false: "sparseMul", true: "codedMul"}[coded]
	s.begin(fmt.Sprintf("%s%d", name, vectors*s.lanes), "rows, cols int, dst *float64, dstStride int, "+
		"chosen, start, index *int32, value, x *float64, xStride, fetch int")
	var tail Register
	if s.evex {
		tail = s.strip(vectors)[vectors-1]
	}
	rows, dst := arg("rows"), arg("dst")
	k := sparseKernel{s, vectors, coded, arg("chosen"), arg("x"), bytesArg("xStride")}
	countDown(rows, 1, func() {
		k.prefetch(rows)
		sums := k.products()
		for v, sum := range sums[:vectors-1] {
			s.store(sum, Mem{Base: dst, Disp: v * s.size()}, nil)
		}
		s.storeTail(sums[vectors-1], Mem{Base: dst, Disp: (vectors - 1) * s.size()}, tail)
		ADDQ(bytesArg("dstStride"), dst)
		ADDQ(Imm(4), k.chosen)
	})
	s.end()
}

// row returns the indexes, values and length of the row whose number is at a place.
func (k sparseKernel) row(place Mem) (index, value, n Register) {
	id, first, start := GP64(), GP64(), arg("start")
	length := GP64()
	MOVL(place, id.As32())
	MOVL(Mem{Base: start, Index: id, Scale: 4}, first.As32())
	MOVL(Mem{Base: start, Index: id, Scale: 4, Disp: 4}, length.As32())
	SUBQ(first, length)
	index, value = arg("index"), arg("value")
	LEAQ(Mem{Base: index, Index: first, Scale: 4}, index)
	if !k.coded {
		LEAQ(Mem{Base: value, Index: first, Scale: 8}, value)
	}
	return index, value, length
}

// prefetch keeps the cache ahead by as many rows as the argument fetch says, unless
// that is 0. At the first row it fetches all of those, and later the farthest.
func (k sparseKernel) prefetch(rows Register) {
	next, fetched := label("fetch"), label("fetched")
	ahead := arg("fetch")
	TESTQ(ahead, ahead)
	JZ(LabelRef(fetched))
	CMPQ(rows, ahead)
	JLE(LabelRef(fetched))
	Label(next)
	index, value, n := k.row(Mem{Base: k.chosen, Index: ahead, Scale: 4})
	ADDQ(Imm(30), n) // a row need not start a cache line
	countDown(n, 16, func() {
		PREFETCHT0(Mem{Base: index})
		ADDQ(U32(64), index)
		if !k.coded {
			PREFETCHT0(Mem{Base: value})
			PREFETCHT0(Mem{Base: value, Disp: 64})
			ADDQ(U32(128), value)
		}
	})
	CMPQ(rows, arg("rows"))
	JNE(LabelRef(fetched))
	DECQ(ahead)
	JNZ(LabelRef(next))
	Label(fetched)
}

func (k sparseKernel) zeros() bundle {
	sums := make(bundle, k.vectors)
	for v := range sums {
		sums[v] = k.zero()
	}
	return sums
}

// addTerm adds a factor times the strip's row at an offset to a sum.
func (k sparseKernel) addTerm(sum bundle, factor VecVirtual, offset Register) {
	for v := range sum {
		VFMADD231PD(Mem{Base: k.x, Index: offset, Scale: 1, Disp: v * k.size()}, factor, sum[v])
	}
}

// addEntry adds the i-th entry from index and value on to a sum.
func (k sparseKernel) addEntry(sum bundle, index, value Register, i int) {
	column, place := GP64(), Mem{Base: value, Disp: 8 * i}
	if k.coded {
		code := GP64()
		MOVWQZX(Mem{Base: index, Disp: 4 * i}, column)
		MOVWQZX(Mem{Base: index, Disp: 4*i + 2}, code)
		place = element(value, code)
	} else {
		MOVL(Mem{Base: index, Disp: 4 * i}, column.As32())
	}
	IMULQ(k.xStride, column)
	k.addTerm(sum, k.broadcast(place), column)
}

// addPair does the same for entries i and i+1, and two sums. It takes them apart in
// registers, since the number of loads is what bounds the AVX2 kernels.
func (k sparseKernel) addPair(sums []bundle, index, value Register, i int) {
	both := GP64()
	MOVQ(Mem{Base: index, Disp: 4 * i}, both)
	bitsLeft := 64
	next := func(bits int) Register {
		if bitsLeft -= bits; bitsLeft == 0 {
			return both
		}
		field := GP64()
		if bits == 16 {
			MOVWQZX(both.As16(), field)
		} else {
			MOVL(both.As32(), field.As32())
		}
		SHRQ(Imm(uint64(bits)), both)
		return field
	}
	if k.coded {
		for _, sum := range sums {
			column := next(16)
			IMULQ(k.xStride, column)
			k.addTerm(sum, k.broadcast(element(value, next(16))), column)
		}
		return
	}
	IMULQ(k.xStride, both) // NewSparse sees to it that each offset fits in its half
	values, first := k.vec(), k.vec()
	if k.lanes == 2 {
		VMOVUPD(Mem{Base: value, Disp: 8 * i}, values)
	} else {
		VBROADCASTF128(Mem{Base: value, Disp: 8 * i}, values)
	}
	VUNPCKLPD(values, values, first)
	VUNPCKHPD(values, values, values)
	k.addTerm(sums[0], first, next(32))
	k.addTerm(sums[1], values, next(32))
}

// products multiplies the next row by the strip's points.
func (k sparseKernel) products() bundle {
	sums := []bundle{k.zeros(), k.zeros(), k.zeros(), k.zeros()}
	index, value, n := k.row(Mem{Base: k.chosen})
	advance := func(entries int) {
		ADDQ(U32(4*entries), index)
		if !k.coded {
			ADDQ(U32(8*entries), value)
		}
	}
	countDown(n, 4, func() {
		if k.evex {
			for i, sum := range sums {
				k.addEntry(sum, index, value, i)
			}
		} else {
			k.addPair(sums[:2], index, value, 0)
			k.addPair(sums[2:], index, value, 2)
		}
		advance(4)
	})
	countDown(n, 1, func() {
		k.addEntry(sums[0], index, value, 0)
		advance(1)
	})
	for v := range k.vectors {
		VADDPD(sums[1][v], sums[0][v], sums[0][v])
		VADDPD(sums[3][v], sums[2][v], sums[2][v])
		VADDPD(sums[2][v], sums[0][v], sums[0][v])
	}
	return sums[0]
}
