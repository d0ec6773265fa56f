package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// eachRow runs body on every row of the named operands, whose strides are
// arguments too. body gets the address of each operand's row.
func eachRow(names []string, body func(row []Register)) {
	rows := arg("rows")
	var row, stride []Register
	for _, name := range names {
		row, stride = append(row, arg(name)), append(stride, bytesArg(name+"Stride"))
	}
	countDown(rows, 1, func() {
		body(row)
		for i := range row {
			ADDQ(stride[i], row[i])
		}
	})
}

// split returns the columns in whole steps, and those left over.
func split(step int) (whole, rest Register) {
	whole = arg("cols")
	rest = clone(whole)
	ANDQ(U32(step-1), rest)
	SUBQ(rest, whole)
	return whole, rest
}

// along runs body for i = 0, step, ... below whole, and returns i.
func along(whole Register, step int, body func(i Register)) Register {
	i, top := GP64(), label("along")
	XORQ(i, i)
	unlessZero(whole, func() {
		Label(top)
		body(i)
		ADDQ(U32(step), i)
		CMPQ(i, whole)
		JLT(LabelRef(top))
	})
	return i
}

func element(base, i Register) Mem { return Mem{Base: base, Index: i, Scale: 8} }

// elementwise writes dst = a*b ± c. With scalar, a has one value a row.
func (s isa) elementwise(name string, scalar bool, fused func(...Op)) {
	s.begin(name, "rows, cols int, dst *float64, dstStride int, a *float64, aStride int, "+
		"b *float64, bStride int, c *float64, cStride int")
	whole, rest := split(s.lanes)
	tail := s.mask(rest, 0)
	eachRow([]string{"dst", "a", "b", "c"}, func(row []Register) {
		var a VecVirtual
		if scalar {
			a = s.broadcast(Mem{Base: row[1]})
		}
		one := func(i, mask Register) {
			if !scalar {
				a = s.load(element(row[1], i), mask)
			}
			b := s.load(element(row[2], i), mask)
			fused(s.load(element(row[3], i), mask), a, b)
			s.store(b, element(row[0], i), mask)
		}
		i := along(whole, s.lanes, func(i Register) { one(i, nil) })
		unlessZero(rest, func() { one(i, tail) })
	})
	s.end()
}

// deviations takes from each value the first of its row, and then its column's shift.
func (s isa) deviations() {
	s.begin("deviations", "rows, cols int, dst *float64, dstStride int, a *float64, aStride int, shift *float64")
	whole, rest := split(s.lanes)
	tail, shift := s.mask(rest, 0), arg("shift")
	eachRow([]string{"dst", "a"}, func(row []Register) {
		first := s.broadcast(Mem{Base: row[1]})
		one := func(i, mask Register) {
			x := s.load(element(row[1], i), mask)
			VSUBPD(first, x, x)
			VSUBPD(s.load(element(shift, i), mask), x, x)
			s.store(x, element(row[0], i), mask)
		}
		i := along(whole, s.lanes, func(i Register) { one(i, nil) })
		unlessZero(rest, func() { one(i, tail) })
	})
	s.end()
}

// copyColumns goes down 4, 2 and then 1 columns at a time. It serves AVX-512 too.
func copyColumns() {
	s := isa{"AVX2", 4, false}
	s.begin("copy", "rows, cols int, dst *float64, dstStride int, src *float64, srcStride int")
	cols, at := arg("cols"), GP64()
	XORQ(at, at)
	for _, width := range []int{4, 2, 1} {
		countDown(cols, width, func() {
			eachRow([]string{"dst", "src"}, func(row []Register) {
				move, v := VMOVUPD, isa{lanes: max(width, 2)}.vec()
				if width == 1 {
					move = VMOVSD
				}
				move(element(row[1], at), v)
				move(v, element(row[0], at))
			})
			ADDQ(U32(width), at)
		})
	}
	s.end()
}

// rowDots keeps eight partial sums at any width, for 4, 2 and then 1 rows at a time.
func (s isa) rowDots() {
	s.begin("rowDots", "rows, cols int, dst *float64, dstStride int, a *float64, aStride int, b *float64, bStride int")
	_, rest := split(8)
	tails := []Register{s.mask(rest, 0)}
	if s.lanes == 4 {
		none := GP64()
		XORQ(none, none)
		SUBQ(Imm(4), rest)
		CMOVQLT(none, rest)
		tails = append(tails, s.mask(rest, 0))
	}
	rows, dst, a, b := arg("rows"), arg("dst"), arg("a"), arg("b")
	aStride, bStride := newStride("aStride"), newStride("bStride")
	for _, height := range []int{4, 2, 1} {
		countDown(rows, height, func() {
			sums := make([][]VecVirtual, height)
			for r := range sums {
				for range tails {
					sums[r] = append(sums[r], s.zero())
				}
			}
			ak, bk, left := clone(a), clone(b), arg("cols")
			eight := func(masks []Register) {
				for r := range sums {
					for v, sum := range sums[r] {
						x, y := s.load(aStride.row(ak, r).Offset(v*s.size()), masks[v]), bStride.row(bk, r).Offset(v*s.size())
						if masks[v] == nil {
							VFMADD231PD(y, x, sum)
						} else {
							VFMADD231PD(s.load(y, masks[v]), x, sum)
						}
					}
				}
				ADDQ(Imm(64), ak)
				ADDQ(Imm(64), bk)
			}
			countDown(left, 8, func() { eight(make([]Register, 2)) })
			unlessZero(left, func() { eight(tails) })
			dstStride := bytesArg("dstStride")
			for _, sum := range sums {
				VMOVSD(s.sumOfEight(sum), Mem{Base: dst})
				ADDQ(dstStride, dst)
			}
			aStride.advance(a, height)
			bStride.advance(b, height)
		})
	}
	s.end()
}

// sumOfEight adds lanes that are 4 apart, then 2, then 1.
func (s isa) sumOfEight(lanes []VecVirtual) VecVirtual {
	four, two := YMM(), XMM()
	if s.lanes == 8 {
		VEXTRACTF64X4(Imm(1), lanes[0], four)
		VADDPD(four, lanes[0].AsY(), four)
	} else {
		VADDPD(lanes[1], lanes[0], four)
	}
	VEXTRACTF128(Imm(1), four, two)
	VADDPD(two, four.AsX(), two)
	VPERMILPD(Imm(1), two, four.AsX())
	VADDSD(four.AsX(), two, two)
	return two
}

// A stride addresses four rows from one pointer.
type stride struct{ one, three Register }

func newStride(name string) stride {
	s := stride{bytesArg(name), GP64()}
	LEAQ(Mem{Base: s.one, Index: s.one, Scale: 2}, s.three)
	return s
}

func (s stride) row(base Register, r int) Mem {
	return []Mem{{Base: base}, {Base: base, Index: s.one, Scale: 1}, {Base: base, Index: s.one, Scale: 2}, {Base: base, Index: s.three, Scale: 1}}[r]
}

func (s stride) advance(base Register, rows int) {
	LEAQ(Mem{Base: base, Index: s.one, Scale: uint8(rows)}, base)
}

// matMul adds a·b to a strip of c, in tiles of 4, 2 and 1 rows. The widest strip of
// AVX2 leaves no register for a mask, so it must be full.
func (s isa) matMul(vectors int) {
	s.begin(fmt.Sprintf("matMul%d", vectors*s.lanes), "rows, cols, inner int, c *float64, cStride int, "+
		"a *float64, aRow, aCol int, b *float64, bStride int")
	masks := make([]Register, vectors)
	if s.evex || vectors < 3 {
		masks = s.strip(vectors)
	}
	rows, c, cStride := arg("rows"), arg("c"), bytesArg("cStride")
	a, aRow, aCol, bStride := arg("a"), newStride("aRow"), bytesArg("aCol"), bytesArg("bStride")
	for _, height := range []int{4, 2, 1} {
		countDown(rows, height, func() {
			tile := make([][]VecVirtual, height)
			from := clone(c)
			for r := range tile {
				for v, mask := range masks {
					tile[r] = append(tile[r], s.load(Mem{Base: from, Disp: v * s.size()}, mask))
				}
				ADDQ(cStride, from)
			}
			ak, bk := clone(a), arg("b")
			countDown(arg("inner"), 1, func() {
				var b []VecVirtual
				for v, mask := range masks {
					b = append(b, s.load(Mem{Base: bk, Disp: v * s.size()}, mask))
				}
				for r := range tile {
					factor := s.broadcast(aRow.row(ak, r))
					for v := range b {
						VFMADD231PD(b[v], factor, tile[r][v])
					}
				}
				ADDQ(aCol, ak)
				ADDQ(bStride, bk)
			})
			for r := range tile {
				for v, mask := range masks {
					s.store(tile[r][v], Mem{Base: c, Disp: v * s.size()}, mask)
				}
				ADDQ(cStride, c)
			}
			aRow.advance(a, height)
		})
	}
	s.end()
}

// sumDiffs sums a[i][j] - base[i] over i for a strip of columns, and base[i] too.
func (s isa) sumDiffs(vectors int) {
	s.begin(fmt.Sprintf("sumDiffs%d", vectors*s.lanes), "rows, cols int, dst, baseSum, a, base *float64, stride int")
	masks := s.strip(vectors)
	sums := make([]VecVirtual, vectors)
	for v := range sums {
		sums[v] = s.zero()
	}
	baseSum := s.zero()
	a, base, stride := arg("a"), arg("base"), bytesArg("stride")
	countDown(arg("rows"), 1, func() {
		first := s.broadcast(Mem{Base: base})
		VADDPD(first, baseSum, baseSum)
		for v, mask := range masks {
			x := s.load(Mem{Base: a, Disp: v * s.size()}, mask)
			VSUBPD(first, x, x)
			VADDPD(x, sums[v], sums[v])
		}
		ADDQ(stride, a)
		ADDQ(stride, base)
	})
	VMOVSD(baseSum.AsX(), Mem{Base: arg("baseSum")})
	dst := arg("dst")
	for v, mask := range masks {
		s.store(sums[v], Mem{Base: dst, Disp: v * s.size()}, mask)
	}
	s.end()
}
