package exact

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"
)

type source func(*rand.Rand) float64

func uniform(lo, hi float64) source {
	return func(r *rand.Rand) float64 { return mad(float64(r.Uint64()>>11)/(1<<53), hi-lo, lo) }
}

// binades draws numbers of either sign with exponents from lo to hi.
func binades(lo, hi int) source {
	return func(r *rand.Rand) float64 {
		exponent := uint64(lo+exponentBias) + r.Uint64()%uint64(hi-lo+1)
		return math.Float64frombits(r.Uint64()&(1<<63|fractionMask) | exponent<<fractionBits)
	}
}

func anyBits(r *rand.Rand) float64 { return math.Float64frombits(r.Uint64()) }

// ulps counts the float64 values from a to b.
func ulps(a, b float64) uint64 {
	x, y := math.Float64bits(a), math.Float64bits(b)
	if math.IsNaN(b) {
		y = math.Float64bits(math.NaN())
	}
	return max(x, y) - min(x, y)
}

// The sources avoid what package math gets wrong on some machines: Exp just
// below overflow, Log of a subnormal, and Sin and Cos next to their zeros.
var functions = []struct {
	name      string
	ours, std func(float64) float64
	sources   []source
	hash      string
}{
	{"Exp", Exp, math.Exp, []source{uniform(-750, 709), uniform(-2, 2), binades(-70, 5)}, "4668b162d3a7312f"},
	{"Log", Log, math.Log, []source{uniform(0, 4), uniform(0.999, 1.001), binades(-1022, 1023)}, "e7b7edf4b985f4a7"},
	{"Log1p", Log1p, math.Log1p, []source{uniform(-1, 4), binades(-70, 70), anyBits}, "9ae9f81831491bcb"},
	{"Sin", Sin, math.Sin, []source{uniform(-3, 3), uniform(3.3, 6), binades(-70, 0)}, "e35c8a69b10e9dae"},
	{"Cos", Cos, math.Cos, []source{uniform(-1.5, 1.5), uniform(1.7, 4.6), binades(-70, -1)}, "682c369efbe29f31"},
	{"Atan", Atan, math.Atan, []source{uniform(-3, 3), binades(-70, 70), anyBits}, "88123dbc66ac4e49"},
}

func TestAgreesWithMath(t *testing.T) {
	for _, f := range functions {
		r := rand.New(rand.NewPCG(1, 2))
		for i := range 150_000 {
			x := f.sources[i%len(f.sources)](r)
			if got, want := f.ours(x), f.std(x); ulps(got, want) > 3 {
				t.Fatalf("%s(%v) = %v, want %v", f.name, x, got, want)
			}
		}
	}
}

func TestSincosAtEveryExponent(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 50_000 {
		x := binades(-1, 1023)(r)
		sin, cos := Sincos(x)
		if !(math.Abs(sin-math.Sin(x)) < 1e-15 && math.Abs(cos-math.Cos(x)) < 1e-15) {
			t.Fatalf("Sincos(%v) = %v, %v, want %v, %v", x, sin, cos, math.Sin(x), math.Cos(x))
		}
	}
}

var special = []float64{
	0, math.Copysign(0, -1), 1, -1, math.Inf(1), math.Inf(-1), math.NaN(), -math.NaN(),
	0x1p1023, -0x1p1023, 0x1p-1022, -0x1p-1074,
}

func TestSpecialCases(t *testing.T) {
	for _, x := range special {
		for _, f := range functions {
			got, want := f.ours(x), f.std(x)
			tolerance := uint64(3)
			if want == 0 || math.Abs(want) == 1 || math.IsInf(want, 0) || math.IsNaN(want) {
				tolerance = 0
			}
			if ulps(got, want) > tolerance {
				t.Errorf("%s(%v) = %v, want %v", f.name, x, got, want)
			}
		}
		for _, y := range special {
			if got, want := Pow(math.Abs(x), y), math.Pow(math.Abs(x), y); ulps(got, want) > 0 {
				t.Errorf("Pow(%v, %v) = %v, want %v", math.Abs(x), y, got, want)
			}
		}
	}
}

// The expected values are correctly rounded.
func TestEdges(t *testing.T) {
	for _, c := range []struct {
		name      string
		got, want float64
	}{
		{"largest Exp", Exp(709.782712893384), 1.7976931348622732e308},
		{"first overflow", Exp(709.7827128933841), math.Inf(1)},
		{"smallest Exp", Exp(-745.1332191019411), 5e-324},
		{"first underflow", Exp(-745.1332191019412), 0},
		{"Log of a subnormal", Log(5e-324), -744.4400719213812},
		{"Sin(π)", Sin(math.Pi), 1.2246467991473532e-16},
		{"Cos(π/2)", Cos(math.Pi / 2), 6.123233995736766e-17},
		{"Sin(1e22)", Sin(1e22), -0.8522008497671888},
		{"largest Sin", Sin(math.MaxFloat64), 0.004961954789184062},
		{"nearest of all to a zero of Cos", Cos(6381956970095103 * 0x1p797), -4.687165924254628e-19},
		{"negative base", Pow(-2, 2), math.NaN()},
		{"huge exponent", Pow(1+0x1p-52, 0x1p52), 2.718281828459045},
	} {
		if ulps(c.got, c.want) > 0 {
			t.Errorf("%s: got %v, want %v", c.name, c.got, c.want)
		}
	}
}

func TestPowIsCorrectlyRounded(t *testing.T) {
	check := func(x, y, want float64) {
		t.Helper()
		if got := Pow(x, y); got != want {
			t.Fatalf("Pow(%v, %v) = %v, want %v", x, y, got, want)
		}
	}
	for k := -1080; k <= 1030; k++ {
		check(2, float64(k), math.Ldexp(1, k))
	}
	for k := -307; k <= 308; k++ {
		want, err := strconv.ParseFloat(fmt.Sprintf("1e%d", k), 64)
		if err != nil {
			t.Fatal(err)
		}
		check(10, float64(k), want)
	}
	r := rand.New(rand.NewPCG(5, 6))
	for range 5000 {
		x := math.Abs(binades(-1023, 1023)(r))
		check(x, 0.5, math.Sqrt(x))

		x = uniform(0.5, 2)(r)
		power := big.NewFloat(x).SetPrec(300)
		for range 9 {
			power.Mul(power, power)
		}
		want, _ := power.Float64()
		check(x, 512, want)
	}
}

func TestPowAgreesWithMath(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	for range 20_000 {
		x, y := uniform(0, 10)(r), uniform(-3, 3)(r)
		if got, want := Pow(x, y), math.Pow(x, y); ulps(got, want) > 8 {
			t.Fatalf("Pow(%v, %v) = %v, want %v", x, y, got, want)
		}
	}
}

func TestBitsArePinned(t *testing.T) {
	check := func(name, want string, f func(*rand.Rand, int) float64) {
		r := rand.New(rand.NewPCG(9, 10))
		var all []byte
		for i := range 50_000 {
			all = binary.LittleEndian.AppendUint64(all, math.Float64bits(f(r, i)))
		}
		if got := fmt.Sprintf("%.8x", sha256.Sum256(all)); got != want {
			t.Errorf("%s: hash %s, want %s", name, got, want)
		}
	}
	for _, f := range functions {
		sources := append([]source{anyBits, uniform(-800, 800)}, f.sources...)
		check(f.name, f.hash, func(r *rand.Rand, i int) float64 { return f.ours(sources[i%len(sources)](r)) })
	}
	check("Pow", "f904a03807a92e3a", func(r *rand.Rand, _ int) float64 { return Pow(uniform(0, 20)(r), binades(-8, 8)(r)) })
}

func BenchmarkFunctions(b *testing.B) {
	run := func(name string, f func(float64) float64) {
		b.Run(name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				f(float64(i&1023+1) / 128)
			}
		})
	}
	for _, f := range functions {
		run(f.name, f.ours)
		run("math."+f.name, f.std)
	}
	run("Pow", func(x float64) float64 { return Pow(x, 0.3) })
}
