// Command gen writes the AVX2 and AVX-512 kernels. Each is described once, for
// any vector width. It is a module of its own so that users do not fetch avo.
package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func main() {
	laneMasks = GLOBL("laneMasks", RODATA|NOPTR)
	for i := range 16 {
		DATA(8*i, U64(math.MaxUint64*uint64(1-i/8)))
	}
	laneNumbers = GLOBL("laneNumbers", RODATA|NOPTR)
	for i := range 8 {
		DATA(8*i, U64(i))
	}
	for _, s := range []isa{{"AVX2", 4, false}, {"AVX512", 8, true}} {
		s.elementwise("mulAdd", false, VFMADD213PD)
		s.elementwise("mulSub", false, VFMSUB213PD)
		s.elementwise("scaleAdd", true, VFMADD213PD)
		s.deviations()
		s.rowDots()
		for vectors := 1; vectors <= s.lanes/2; vectors++ {
			s.matMul(vectors)
			s.sumDiffs(vectors)
		}
		if !s.evex {
			s.matMul(3)
		}
		for _, coded := range []bool{false, true} {
			for width := 2; width < s.lanes; width *= 2 {
				isa{s.name, width, s.evex}.sparseMul(1, coded)
			}
			// Four sums of each vector must fit in the registers.
			for vectors := 1; vectors <= map[int]int{4: 3, 8: 4}[s.lanes]; vectors++ {
				s.sparseMul(vectors, coded)
			}
		}
		// A bundle is as large as the registers allow: at three for each vector, or
		// at two where softplus parks the third on the stack.
		s.pointwise("exp", "dst, x *float64, n int", s.exp,
			map[int][]round{4: {{4}, {2}, {1}}, 8: {{10}, {4}, {1}}}[s.lanes])
		s.pointwise("softplus", "dst, x, add *float64, n int", s.softplus,
			map[int][]round{4: {{7, 7}, {7}, {4}, {2}, {1}}, 8: {{10}, {4}, {1}}}[s.lanes])
		s.normals()
	}
	copyColumns()
	Generate()
}

var laneMasks, laneNumbers Mem

// An isa is an instruction set at one vector width.
type isa struct {
	name  string
	lanes int
	evex  bool // has mask registers
}

func (s isa) begin(name, signature string) {
	attributes := NOSPLIT
	if name == "softplus" && !s.evex { // its frame is too large for that
		attributes = 0
	}
	TEXT(name+s.name, attributes, "func("+signature+")")
	Pragma("noescape")
}

func (s isa) end() {
	VZEROUPPER()
	RET()
}

func (s isa) size() int { return 8 * s.lanes }

func (s isa) vec() VecVirtual {
	return map[int]func() VecVirtual{2: XMM, 4: YMM, 8: ZMM}[s.lanes]()
}

func (s isa) zero() VecVirtual {
	v := s.vec()
	VXORPD(v, v, v)
	return v
}

func (s isa) broadcast(m Mem) VecVirtual {
	v := s.vec()
	if s.lanes == 2 {
		VMOVDDUP(m, v)
	} else {
		VBROADCASTSD(m, v)
	}
	return v
}

var constants = map[uint64]Mem{}

// bits broadcasts a constant.
func (s isa) bits(c uint64) VecVirtual {
	if _, ok := constants[c]; !ok {
		constants[c] = ConstData(fmt.Sprintf("c%016x", c), U64(c))
	}
	return s.broadcast(constants[c])
}

func (s isa) float(c float64) VecVirtual { return s.bits(math.Float64bits(c)) }

// mask selects the first n+offset lanes, for 0 <= n+offset <= 8.
func (s isa) mask(n Register, offset int) Register {
	table, back, v := GP64(), GP64(), s.vec()
	LEAQ(laneMasks, table)
	MOVQ(n, back)
	NEGQ(back)
	VMOVUPD(Mem{Base: table, Index: back, Scale: 8, Disp: 64 - 8*offset}, v)
	if !s.evex {
		return v
	}
	k := K()
	VPMOVQ2M(v, k)
	return k
}

// load reads the lanes under a mask, or all if it is nil. The rest are zero.
func (s isa) load(m Mem, mask Register) VecVirtual {
	v := s.vec()
	switch {
	case mask == nil:
		VMOVUPD(m, v)
	case s.evex:
		VMOVUPD_Z(m, mask, v)
	default:
		VMASKMOVPD(m, mask, v)
	}
	return v
}

func (s isa) store(v VecVirtual, m Mem, mask Register) {
	switch {
	case mask == nil:
		VMOVUPD(v, m)
	case s.evex:
		VMOVUPD(v, mask, m)
	default:
		VMASKMOVPD(v, mask, m)
	}
}

// storeTail stores the last vector of a row whose length is the argument cols.
// AVX2 takes branches in place of the mask, since its masked store is slow on AMD
// processors. That does not pay where a masked load soon reads the same place.
func (s isa) storeTail(v VecVirtual, m Mem, mask Register) {
	if s.evex {
		s.store(v, m, mask)
		return
	}
	cols, done := arg("cols"), label("stored")
	ANDQ(Imm(uint64(s.lanes-1)), cols)
	when := func(rest int, store func()) {
		other := label("other")
		CMPQ(cols, Imm(uint64(rest)))
		JNE(LabelRef(other))
		store()
		JMP(LabelRef(done))
		Label(other)
	}
	when(0, func() { VMOVUPD(v, m) })
	if s.lanes == 4 {
		when(2, func() { VMOVUPD(v.AsX(), m) })
		when(3, func() {
			high := XMM()
			VEXTRACTF128(Imm(1), v, high)
			VMOVUPD(v.AsX(), m)
			VMOVSD(high, m.Offset(16))
		})
	}
	VMOVSD(v.AsX(), m)
	Label(done)
}

// scratch returns aligned places on the stack for some vectors.
func (s isa) scratch(vectors int) []Mem {
	base := GP64()
	LEAQ(AllocLocal((vectors+1)*s.size()).Offset(s.size()), base)
	ANDQ(I8(-s.size()), base)
	places := make([]Mem, vectors)
	for v := range places {
		places[v] = Mem{Base: base, Disp: v * s.size()}
	}
	return places
}

func save(x bundle, places []Mem) {
	for v := range x {
		VMOVUPD(x[v], places[v])
	}
}

// strip returns the masks of a strip of vectors that holds cols columns: only
// the last vector has one.
func (s isa) strip(vectors int) []Register {
	masks := make([]Register, vectors)
	masks[vectors-1] = s.mask(arg("cols"), -s.lanes*(vectors-1))
	return masks
}

func arg(name string) Register { return Load(Param(name), GP64()) }

// bytesArg loads a count of float64s as a count of bytes.
func bytesArg(name string) Register {
	r := arg(name)
	SHLQ(Imm(3), r)
	return r
}

func clone(r Register) Register {
	c := GP64()
	MOVQ(r, c)
	return c
}

var labels int

func label(name string) string {
	labels++
	return fmt.Sprintf("%s%d", name, labels)
}

// countDown runs body while n >= step, taking step from n each time.
func countDown(n Register, step int, body func()) {
	top, done := label("loop"), label("done")
	CMPQ(n, U32(step))
	JLT(LabelRef(done))
	Label(top)
	body()
	SUBQ(U32(step), n)
	CMPQ(n, U32(step))
	JGE(LabelRef(top))
	Label(done)
}

// unlessZero runs body if n is not zero.
func unlessZero(n Register, body func()) {
	done := label("skip")
	TESTQ(n, n)
	JZ(LabelRef(done))
	body()
	Label(done)
}
