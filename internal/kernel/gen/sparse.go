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
	products := k.sumsAtOnce
	if !s.evex && vectors > 3 { // four sums of each would not fit in the registers
		products = k.sumsInTurn
	}
	countDown(rows, 1, func() {
		k.prefetch(rows)
		sums := products()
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

// addTerms goes along a row, step entries at a time while n has that many. It adds
// entry i of each step to sums[i], unless that is nil.
func (k sparseKernel) addTerms(index, value, n Register, step int, sums []bundle) {
	countDown(n, step, func() {
		for i, sum := range sums {
			if sum == nil {
				continue
			}
			at, place := GP64(), Mem{Base: value, Disp: 8 * i}
			if k.coded {
				code := GP64()
				MOVWQZX(Mem{Base: index, Disp: 4 * i}, at)
				MOVWQZX(Mem{Base: index, Disp: 4*i + 2}, code)
				place = element(value, code)
			} else {
				MOVL(Mem{Base: index, Disp: 4 * i}, at.As32())
			}
			IMULQ(k.xStride, at)
			factor := k.broadcast(place)
			for v := range sum {
				VFMADD231PD(Mem{Base: k.x, Index: at, Scale: 1, Disp: v * k.size()}, factor, sum[v])
			}
		}
		ADDQ(U32(4*step), index)
		if !k.coded {
			ADDQ(U32(8*step), value)
		}
	})
}

// sumsAtOnce returns the products of the next row, from one walk along it.
func (k sparseKernel) sumsAtOnce() bundle {
	sums := []bundle{k.zeros(), k.zeros(), k.zeros(), k.zeros()}
	index, value, n := k.row(Mem{Base: k.chosen})
	k.addTerms(index, value, n, 4, sums)
	k.addTerms(index, value, n, 1, sums[:1])
	for v := range k.vectors {
		VADDPD(sums[1][v], sums[0][v], sums[0][v])
		VADDPD(sums[3][v], sums[2][v], sums[2][v])
		VADDPD(sums[2][v], sums[0][v], sums[0][v])
	}
	return sums[0]
}

// sumsInTurn does the same with one walk for each partial sum, the last one first.
// An entry is then loaded once for a whole panel, and not once for each strip.
func (k sparseKernel) sumsInTurn() bundle {
	saved := k.scratch(2 * k.vectors)
	high, second := saved[:k.vectors], saved[k.vectors:]
	index, value, n := k.row(Mem{Base: k.chosen})
	walk := func(part int, add ...[]Mem) bundle {
		sums := make([]bundle, part+1)
		sums[part] = k.zeros()
		if part > 0 {
			k.addTerms(clone(index), clone(value), clone(n), 4, sums)
		} else {
			k.addTerms(index, value, n, 4, sums)
			k.addTerms(index, value, n, 1, sums)
		}
		for _, places := range add {
			for v, sum := range sums[part] {
				VADDPD(places[v], sum, sum)
			}
		}
		return sums[part]
	}
	save(walk(3), high)
	save(walk(2, high), high)
	save(walk(1), second)
	return walk(0, second, high)
}
