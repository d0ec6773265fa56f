package kernel

import (
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"unsafe"
)

// atEachLevel runs f under every kind of kernel that this processor has.
func atEachLevel(f func()) {
	defer func(old level) { active = old }(active)
	for active = portable; active <= supported(); active++ {
		f()
	}
}

// An arena deals out slices that end at a page which may not be touched.
type arena struct {
	rng    *rand.Rand
	wild   bool
	mapped [][]byte
}

func (a *arena) floats(n int) []float64 {
	page := os.Getpagesize()
	size := (8*n/page + 1) * page
	memory, err := syscall.Mmap(-1, 0, size+page, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err == nil {
		err = syscall.Mprotect(memory[size:], syscall.PROT_NONE)
	}
	if err != nil {
		panic(err)
	}
	a.mapped = append(a.mapped, memory)
	out := unsafe.Slice((*float64)(unsafe.Pointer(&memory[size-8*n])), n)
	odd := []float64{0, math.Copysign(0, -1), 5e-324, -1e-200, 1e-200, 1e300, -745, 709.7, math.Inf(1), math.Inf(-1), math.NaN()}
	for i := range out {
		out[i] = math.Ldexp(a.rng.NormFloat64(), a.rng.IntN(12)-6)
		if a.wild && a.rng.IntN(4) == 0 {
			out[i] = odd[a.rng.IntN(len(odd))]
		}
	}
	return out
}

func (a *arena) view(rows, cols int) View {
	stride := cols + a.rng.IntN(3)
	return Rows(a.floats((rows-1)*stride+cols), stride)
}

func randomSparse(rng *rand.Rand, rows, cols int, density float64) *Sparse {
	start, index, value := []int32{0}, []int32{}, []float64{}
	for range rows {
		for j := range cols {
			if rng.Float64() < density {
				index, value = append(index, int32(j)), append(value, rng.NormFloat64())
			}
		}
		start = append(start, int32(len(index)))
	}
	return NewSparse(cols, start, index, value)
}

func elementwiseCase(f func(int, int, View, View, View, View), scalar bool) func(*arena, int, int) []float64 {
	return func(a *arena, rows, cols int) []float64 {
		dst, x := a.view(rows, cols), a.view(rows, cols)
		if scalar {
			x = a.view(rows, 1)
		}
		f(rows, cols, dst, x, a.view(rows, cols), Row(a.floats(cols)))
		return dst.Data
	}
}

var twinCases = map[string]func(a *arena, rows, cols int) []float64{
	"MulAdd":   elementwiseCase(MulAdd, false),
	"MulSub":   elementwiseCase(MulSub, false),
	"ScaleAdd": elementwiseCase(ScaleAdd, true),
	"RowDots": func(a *arena, rows, cols int) []float64 {
		dst := a.view(rows, 1)
		RowDots(rows, cols, dst, a.view(rows, cols), a.view(rows, cols))
		return dst.Data
	},
	"MatMul": func(a *arena, rows, cols int) []float64 {
		inner := 1 + a.rng.IntN(9)
		c := a.view(rows, cols)
		MatMul(rows, cols, inner, c, a.floats(rows*inner), inner, 1, a.view(inner, cols))
		MatMul(rows, cols, inner, c, a.floats(rows*inner), 1, rows, a.view(inner, cols))
		return c.Data
	},
	"SumDiffs": func(a *arena, rows, cols int) []float64 {
		dst := a.floats(cols)
		baseSum := SumDiffs(rows, dst, a.view(rows, cols))
		return append([]float64{baseSum}, dst...)
	},
	"Deviations": func(a *arena, rows, cols int) []float64 {
		dst := a.view(rows, cols)
		Deviations(rows, dst, a.view(rows, cols), a.floats(cols))
		return dst.Data
	},
	"Copy": func(a *arena, rows, cols int) []float64 {
		dst := a.view(rows, cols)
		Copy(rows, cols, dst, a.view(rows, cols))
		return dst.Data
	},
	"SparseMul": func(a *arena, rows, cols int) []float64 {
		var p Panels
		p.Reset(cols, 20)
		for j := range cols {
			p.Set(j, a.floats(20))
		}
		chosen := make([]int32, rows)
		for i := range chosen {
			chosen[i] = a.rng.Int32N(12)
		}
		if a.rng.IntN(3) == 0 { // rows in order take a way of their own
			for i := range chosen {
				chosen[i] = int32(5 + i)
			}
		}
		dst := a.floats(rows * cols)
		m := randomSparse(a.rng, 12, 20, a.rng.Float64())
		if m.encode(); m.coded == nil {
			panic("not coded")
		}
		m.Mul(dst, chosen, &p, a.rng.IntN(2) == 0)
		return dst
	},
	"Exp": func(a *arena, rows, cols int) []float64 {
		dst := a.floats(rows * cols)
		Exp(dst, a.floats(rows*cols))
		return dst
	},
	"Softplus": func(a *arena, rows, cols int) []float64 {
		dst := a.floats(rows * cols)
		Softplus(dst, a.floats(rows*cols), a.floats(rows*cols))
		return dst
	},
	"Normals": func(a *arena, rows, cols int) []float64 {
		return Normals(a.floats(rows*cols+2*Block), a.rng.Uint64(), a.rng.Uint64()>>a.rng.IntN(64), rows*cols)
	},
}

func TestTwinsGiveTheSameBitsWithinBounds(t *testing.T) {
	if supported() == portable {
		t.Skip("skipped: this processor has no vector kernels")
	}
	for name, kernel := range twinCases {
		for seed := range 2 * 3 * 72 {
			rows, cols := []int{1, 2, 7}[seed/2%3], 1+seed/6
			var want []float64
			atEachLevel(func() {
				a := &arena{rng: rand.New(rand.NewPCG(1, uint64(seed))), wild: seed%2 == 1}
				got := kernel(a, rows, cols)
				if active == portable {
					want = append(want, got...)
				}
				for i := range want {
					if math.Float64bits(got[i]) != math.Float64bits(want[i]) && (!math.IsNaN(got[i]) || !math.IsNaN(want[i])) {
						t.Fatalf("%s, %s, seed %d, %d×%d: element %d is %v, portable %v", name, levelNames[active], seed, rows, cols, i, got[i], want[i])
					}
				}
				for _, memory := range a.mapped {
					_ = syscall.Munmap(memory)
				}
			})
		}
	}
}

// A large matrix is prefetched, and coded if its values are few.
func TestLargeMatricesGiveTheSameBits(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	wide := randomSparse(rng, 700, 800, 0.5)
	pixels := slices.Clone(wide.value)
	for i := range pixels {
		pixels[i] = float64(rng.IntN(511)-255) / 255
	}
	var p Panels
	p.Reset(3, 800)
	p.Set(2, wide.value)
	for _, m := range []*Sparse{wide, NewSparse(800, wide.start, wide.index, pixels)} {
		if supported() != portable && active != portable && (m.coded != nil) == (m == wide) {
			t.Error("the wrong matrix is coded")
		}
		var want []float64
		atEachLevel(func() {
			got := make([]float64, 3*5)
			if m.Mul(got, []int32{699, 0, 3, 699, 698}, &p, false); want == nil {
				want = got
			} else if !slices.Equal(got, want) {
				t.Errorf("%s: %v, portable %v", levelNames[active], got, want)
			}
		})
	}
}

// avo would hand out register 16 without a word, which only AVX-512 has.
func TestAVX2KernelsNeedNoAVX512(t *testing.T) {
	text, err := os.ReadFile("kernel_amd64.s")
	if err != nil {
		t.Fatal(err)
	}
	evex := regexp.MustCompile(`\b([XY](1[6-9]|[23]\d)|Z\d+|K\d)\b`)
	for _, function := range strings.Split(string(text), "\nTEXT ·")[1:] {
		if name, _, _ := strings.Cut(function, "("); strings.HasSuffix(name, "AVX2") && evex.MatchString(function) {
			t.Errorf("%s uses %s", name, evex.FindString(function))
		}
	}
}
