package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// normals follows normalPair in ../normals.go. A block is 8 counters, which give
// 8 cosine and then 8 sine variates.
func (s isa) normals() {
	s.begin("normals", "dst *float64, blocks int, stream, counter uint64")
	dst, blocks, counter := arg("dst"), arg("blocks"), arg("counter")
	steps := []int{1}
	if s.evex {
		steps = []int{4, 2, 1}
	}
	for _, step := range steps {
		countDown(blocks, step, func() {
			cos, sin := s.boxMuller(s.philox(counter, step*8/s.lanes))
			for v := range cos {
				lane := v * s.lanes
				at := Mem{Base: dst, Disp: 8 * (lane/8*16 + lane%8)}
				s.store(cos[v], at, nil)
				s.store(sin[v], at.Offset(64), nil)
			}
			ADDQ(U32(128*step), dst)
		})
	}
	s.end()
}

func (s isa) spread(r Register) VecVirtual {
	v := s.vec()
	VMOVQ(r, v.AsX())
	VPBROADCASTQ(v.AsX(), v)
	return v
}

// philox advances counter. Each 32-bit word has a 64-bit lane, whose upper half
// holds junk that VPMULUDQ ignores.
func (s isa) philox(counter Register, vectors int) (a, b bundle) {
	c0, c2 := make(bundle, vectors), make(bundle, vectors)
	for v := range vectors {
		c0[v], c2[v] = s.spread(counter), s.spread(arg("stream"))
		VPADDQ(laneNumbers, c0[v], c0[v])
		ADDQ(U32(s.lanes), counter)
	}
	c1, c3 := s.shift(VPSRLQ, c0, 32), s.shift(VPSRLQ, c2, 32)
	mix := func(word, product bundle, key uint32) {
		k := s.bits(uint64(key))
		for v := range word {
			high := s.shift(VPSRLQ, product[v:v+1], 32)[0]
			if s.evex {
				VPTERNLOGQ(Imm(0x96), k, high, word[v])
			} else {
				VPXOR(k, word[v], word[v])
				VPXOR(high, word[v], word[v])
			}
		}
	}
	for round := range uint32(7) {
		p0 := s.op(VPMULUDQ, c0, s.u(0xD2511F53))
		p1 := s.op(VPMULUDQ, c2, s.u(0xCD9E8D57))
		mix(c1, p1, round*0x9E3779B9)
		mix(c3, p0, round*0xBB67AE85)
		c0, c1, c2, c3 = c1, p1, c3, p0
	}
	join := func(high, low bundle) bundle {
		return s.op(VORPD, s.shift(VPSLLQ, high, 32), s.op(VANDPD, low, s.u(math.MaxUint32)))
	}
	return join(c0, c1), join(c2, c3)
}

func (s isa) boxMuller(a, b bundle) (cos, sin bundle) {
	one, rootHalf := math.Float64bits(1), math.Float64bits(math.Sqrt2/2)
	oneToTwo := func(x bundle) bundle { return s.op(VORPD, s.shift(VPSRLQ, x, 12), s.u(one)) }

	u := s.op(VSUBPD, s.repeat(len(a), 2), oneToTwo(a))
	u = s.op(VPADDQ, u, s.u(one-rootHalf))
	e := s.op(VORPD, s.shift(VPSRLQ, u, 52), s.f(1<<52))
	e = s.op(VSUBPD, e, s.f(1<<52+1023))
	m := s.op(VPADDQ, s.op(VANDPD, u, s.u(1<<52-1)), s.u(rootHalf))
	r := s.op(VDIVPD, s.op(VSUBPD, m, s.f(1)), s.op(VADDPD, m, s.f(1)))
	log := s.op(VMULPD, s.horner("atanhNarrow", 8, s.op(VMULPD, r, r)), r)
	addProduct(log, e, s.f(math.Ln2))
	radius := s.op(VMULPD, log, s.f(-2))
	for _, v := range radius {
		VSQRTPD(v, v)
	}

	t := s.op(VSUBPD, oneToTwo(b), s.f(1.5))
	z := s.op(VMULPD, t, t)
	sin = s.op(VMULPD, s.horner("sinPiPoly", 8, z), t)
	cos = s.op(VXORPD, s.horner("cosPiPoly", 9, z), s.shift(VPSLLQ, b, 63))
	return s.op(VMULPD, cos, radius), s.op(VMULPD, sin, radius)
}
