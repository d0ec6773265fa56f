package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// normals follows normalPair in ../normals.go. A block is 8 counters, which give
// 8 cosine and then 8 sine variates. Each of three passes leaves its results in
// dst: one pass for all would have registers for too few vectors at a time, and
// wait on their latency.
func (s isa) normals() {
	s.begin("normals", "dst *float64, blocks int, stream, counter uint64")
	counter := arg("counter")
	s.pass(map[int][]int{4: {1}, 8: {6, 3, 2, 1}}, func(vectors int, _ func(int) bundle) (a, b bundle) {
		return s.philox(counter, vectors)
	})
	s.pass(map[int][]int{4: {1}, 8: {7, 4, 2, 1}}, func(_ int, load func(int) bundle) (radius, same bundle) {
		return s.radius(load(0)), nil
	})
	s.pass(map[int][]int{4: {2, 1}, 8: {6, 3, 2, 1}}, func(_ int, load func(int) bundle) (cos, sin bundle) {
		return s.rotate(load)
	})
	s.end()
}

// pass replaces the two halves of each block, several blocks at a time.
func (s isa) pass(steps map[int][]int, f func(vectors int, load func(half int) bundle) (first, second bundle)) {
	dst, blocks := arg("dst"), arg("blocks")
	at := func(v, half int) Mem {
		lane := v * s.lanes
		return Mem{Base: dst, Disp: 8 * (lane/8*16 + 8*half + lane%8)}
	}
	for _, step := range steps[s.lanes] {
		countDown(blocks, step, func() {
			vectors := step * 8 / s.lanes
			first, second := f(vectors, func(half int) bundle {
				x := make(bundle, vectors)
				for v := range x {
					x[v] = s.load(at(v, half), nil)
				}
				return x
			})
			for half, results := range []bundle{first, second} {
				for v, result := range results {
					s.store(result, at(v, half), nil)
				}
			}
			ADDQ(U32(128*step), dst)
		})
	}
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

func (s isa) oneToTwo(x bundle) bundle { return s.op(VORPD, s.shift(VPSRLQ, x, 12), s.f(1)) }

func (s isa) radius(a bundle) bundle {
	one, rootHalf := math.Float64bits(1), math.Float64bits(math.Sqrt2/2)
	u := s.op(VSUBPD, s.repeat(len(a), 2), s.oneToTwo(a))
	u = s.op(VPADDQ, u, s.u(one-rootHalf))
	m := s.op(VPADDQ, s.op(VANDPD, u, s.u(1<<52-1)), s.u(rootHalf))
	r, unit := make(bundle, len(m)), s.f(1)
	for i := range m {
		r[i] = s.op(VDIVPD, s.op(VSUBPD, m[i:i+1], unit), s.op(VADDPD, m[i:i+1], unit))[0]
	}
	e := s.op(VORPD, s.shift(VPSRLQ, u, 52), s.f(1<<52))
	e = s.op(VSUBPD, e, s.f(1<<52+1023))
	log := s.op(VMULPD, s.horner("atanhNarrow", 8, s.op(VMULPD, r, r)), r)
	addProduct(log, e, s.f(math.Ln2))
	radius := s.op(VMULPD, log, s.f(-2))
	for _, v := range radius {
		VSQRTPD(v, v)
	}
	return radius
}

// rotate turns radii and random bits into variates.
func (s isa) rotate(load func(half int) bundle) (cos, sin bundle) {
	t := s.op(VSUBPD, s.oneToTwo(load(1)), s.f(1.5))
	z := s.op(VMULPD, t, t)
	sin = s.op(VMULPD, s.horner("sinPiPoly", 8, z), t)
	cos = s.op(VXORPD, s.horner("cosPiPoly", 9, z), s.shift(VPSLLQ, load(1), 63))
	radius := load(0)
	return s.op(VMULPD, cos, radius), s.op(VMULPD, sin, radius)
}
