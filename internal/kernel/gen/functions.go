package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// The functions here follow their twins in ../functions.go step by step.

// A bundle is several vectors that take each step together, which hides the
// latency of a polynomial.
type bundle []VecVirtual

// op returns the bundle of instruction(y[i], x[i]). A y of one vector serves all.
func (s isa) op(instruction func(...Op), x, y bundle) bundle {
	out := make(bundle, len(x))
	for i := range x {
		out[i] = s.vec()
		instruction(y[i%len(y)], x[i], out[i])
	}
	return out
}

// fma sets x to x*y + z.
func fma(x, y, z bundle) {
	for i := range x {
		VFMADD213PD(z[i%len(z)], y[i%len(y)], x[i])
	}
}

// addProduct adds y*z to x.
func addProduct(x, y, z bundle) {
	for i := range x {
		VFMADD231PD(z[i%len(z)], y[i], x[i])
	}
}

func (s isa) shift(instruction func(...Op), x bundle, by uint64) bundle {
	out := make(bundle, len(x))
	for i := range x {
		out[i] = s.vec()
		instruction(Imm(by), x[i], out[i])
	}
	return out
}

func (s isa) f(c float64) bundle { return bundle{s.float(c)} }
func (s isa) u(c uint64) bundle  { return bundle{s.bits(c)} }

// repeat returns n vectors that hold c.
func (s isa) repeat(n int, c float64) bundle {
	out := make(bundle, n)
	for i := range out {
		out[i] = s.float(c)
	}
	return out
}

// horner evaluates the polynomial whose coefficients are the named Go array.
func (s isa) horner(array string, length int, x bundle) bundle {
	coefficient := func(k int) VecVirtual { return s.broadcast(NewDataAddr(Symbol{Name: "·" + array}, 8*k)) }
	p := make(bundle, len(x))
	for i := range p {
		p[i] = coefficient(0)
	}
	for k := 1; k < length; k++ {
		fma(p, x, bundle{coefficient(k)})
	}
	return p
}

const rounder = 1.5*(1<<52) + 1023

// A parked bundle is one that is needed again later. It gives its i-th vector.
type parked func(i int) VecVirtual

// park keeps a bundle, on the stack if three such would not fit in the registers.
func (s isa) park(x bundle) parked {
	if s.evex || len(x) <= 4 {
		return func(i int) VecVirtual { return x[i] }
	}
	places := s.scratch(len(x))
	save(x, places)
	return func(i int) VecVirtual { return s.load(places[i], nil) }
}

// first returns the first n vectors.
func (p parked) first(n int) bundle {
	x := make(bundle, n)
	for i := range x {
		x[i] = p(i)
	}
	return x
}

// expReduced overwrites x, and returns exp(x)/2^k and k+rounder.
func (s isa) expReduced(x bundle) (p, t bundle) {
	t = s.repeat(len(x), rounder)
	addProduct(t, x, s.f(math.Log2E))
	later := s.park(t)
	k := s.op(VSUBPD, t, s.f(rounder))
	addProduct(x, k, s.f(-math.Ln2))
	addProduct(x, k, s.f(-2.3190468138462996e-17))
	return s.horner("expPoly", 12, x), later.first(len(x))
}

// operands loads the vectors of a named argument.
type operands func(name string) bundle

// A twoStepFunction writes its first steps for a bundle, and returns what writes the rest.
type twoStepFunction func(operands) (finish func() bundle)

func (s isa) exp(load operands) func() bundle {
	return func() bundle { return s.wholeExp(load) }
}

func (s isa) wholeExp(load operands) bundle {
	x := load("x")
	x = s.op(VMAXPD, s.repeat(len(x), -746), x)
	x = s.op(VMINPD, s.repeat(len(x), 710), x)
	p, t := s.expReduced(x)
	round := s.f(rounder)
	if s.evex { // one instruction rounds as the two halves do
		return s.op(VSCALEFPD, p, s.op(VSUBPD, t, round))
	}
	for i := range p { // one at a time, to fit in 16 registers
		half := s.op(VSUBPD, t[i:i+1], round)
		fma(half, s.f(0.5), round)
		other := s.op(VSUBPD, t[i:i+1], s.op(VSUBPD, half, round))
		VMULPD(s.shift(VPSLLQ, half, 52)[0], p[i], p[i])
		VMULPD(s.shift(VPSLLQ, other, 52)[0], p[i], p[i])
	}
	return p
}

// softplus leaves all that follows its slow division to the function that it returns.
func (s isa) softplus(load operands) func() bundle {
	x := s.op(VORPD, load("x"), s.u(1<<63))
	p, t := s.expReduced(s.op(VMAXPD, x, s.f(-200)))
	e := s.op(VMULPD, p, s.shift(VPSLLQ, t, 52))
	r := s.op(VDIVPD, e, s.op(VADDPD, e, s.f(2)))
	later := s.park(r)
	return func() bundle {
		r := later.first(len(r))
		q := s.horner("atanhWide", 11, s.op(VMULPD, r, r))
		zero := s.zero()
		for i, x := range load("x") {
			VMINPD(x, zero, x)
			VFMSUB213PD(x, later(i), q[i])
		}
		return s.op(VADDPD, q, load("add"))
	}
}

// A round lists the sizes of bundles that are all started before any is finished,
// so that one's division runs beside the work of another.
type round []int

// pointwise maps a function over n elements, in the largest rounds that fit.
func (s isa) pointwise(name, signature string, f twoStepFunction, rounds []round) {
	s.begin(name, signature)
	n, at := arg("n"), GP64()
	XORQ(at, at)
	do := func(sizes round, mask Register) {
		var finishers []func() bundle
		started := 0
		for _, vectors := range sizes {
			first := started
			finishers = append(finishers, f(func(name string) bundle {
				base, x := arg(name), make(bundle, vectors)
				for v := range x {
					x[v] = s.load(element(base, at).Offset((first+v)*s.size()), mask)
				}
				return x
			}))
			started += vectors
		}
		stored := 0
		for _, finish := range finishers {
			results, dst := finish(), arg("dst")
			for _, result := range results {
				s.store(result, element(dst, at).Offset(stored*s.size()), mask)
				stored++
			}
		}
		ADDQ(U32(stored*s.lanes), at)
	}
	for _, sizes := range rounds {
		vectors := 0
		for _, size := range sizes {
			vectors += size
		}
		countDown(n, vectors*s.lanes, func() { do(sizes, nil) })
	}
	unlessZero(n, func() { do(round{1}, s.mask(n, 0)) })
	s.end()
}
