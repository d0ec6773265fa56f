package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

func ulps(got, want float64) float64 {
	if got == want || math.IsNaN(got) && math.IsNaN(want) {
		return 0
	}
	return math.Abs(got-want) / (math.Nextafter(want, math.Inf(1)) - want)
}

func TestExpAndSoftplusMatchTheStandardLibrary(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	x := []float64{0, -744, -800, 709, 711, math.Inf(1), math.Inf(-1), math.NaN()}
	for range 100000 {
		x = append(x, math.Ldexp(2*rng.Float64()-1, rng.IntN(20)-10))
	}
	atEachLevel(func() {
		exp, soft := make([]float64, len(x)), make([]float64, len(x))
		Exp(exp, x)
		Softplus(soft, x, soft)
		for i, v := range x {
			if e := ulps(exp[i], math.Exp(v)); !(e <= 2) {
				t.Fatalf("exp(%v) = %v, off by %v ulp", v, exp[i], e)
			}
			want := math.Log1p(math.Exp(-math.Abs(min(v, 200)))) + max(-v, 0)
			if e := ulps(soft[i], want); !(e <= 4) {
				t.Fatalf("softplus(%v) = %v, off by %v ulp", v, soft[i], e)
			}
		}
	})
}

func TestProductsMatchGonum(t *testing.T) {
	const rows, inner, cols = 9, 21, 43
	rng := rand.New(rand.NewPCG(3, 3))
	sparse := randomSparse(rng, rows, inner, 0.5)
	a, b, chosen := mat.NewDense(rows, inner, nil), mat.NewDense(inner, cols, nil), []int32{}
	for i := range int32(rows) {
		index, value := sparse.Row(i)
		for k, j := range index {
			a.Set(int(i), int(j), value[k])
		}
		chosen = append(chosen, i)
	}
	b.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, b)
	var want mat.Dense
	want.Mul(a, b)
	atEachLevel(func() {
		dense, sparseOut, dots := make([]float64, rows*cols), make([]float64, rows*cols), make([]float64, rows*cols)
		MatMul(rows, cols, inner, Rows(dense, cols), a.RawMatrix().Data, inner, 1, Rows(b.RawMatrix().Data, cols))
		var p Panels
		p.Reset(cols, inner)
		for j := range cols {
			p.Set(j, mat.Col(nil, j, b))
			RowDots(rows, inner, Rows(dots[j:], cols), Rows(a.RawMatrix().Data, inner), Row(mat.Col(nil, j, b)))
		}
		sparse.Mul(sparseOut, chosen, &p, true)
		for name, got := range map[string][]float64{"MatMul": dense, "Mul": sparseOut, "RowDots": dots} {
			if !mat.EqualApprox(mat.NewDense(rows, cols, got), &want, 1e-13) {
				t.Errorf("%s differs under %s", name, levelNames[active])
			}
		}
	})
}

// The expected words are Random123's known answer for philox4x32 with 7 rounds.
func TestPhiloxKnownAnswer(t *testing.T) {
	if a, b := philox(0, 0); a != 0x5f6fb709_0d893f64 || b != 0x4f121f81_4f730a48 {
		t.Errorf("got %x %x", a, b)
	}
}

func TestNormalsDoNotDependOnHowManyAreDrawn(t *testing.T) {
	all := Normals(make([]float64, 200+2*Block), 7, 0, 200)
	for from := range 100 {
		if got := Normals(make([]float64, 37+2*Block), 7, uint64(from), 37); !slices.Equal(got, all[from:from+37]) {
			t.Fatalf("from %d differs", from)
		}
	}
}

func TestNormalsAreNormal(t *testing.T) {
	const n, streams = 1 << 16, 256
	var edges []float64 // bins of 1/4 out to 4.5, where 57 are expected on each side
	for z := -4.5; z <= 4.5; z += 0.25 {
		edges = append(edges, z)
	}
	counts := make([]float64, len(edges)+1)
	buffer := make([]float64, n+2*Block)
	for stream := range uint64(streams) {
		for _, z := range Normals(buffer, stream, 0, n) {
			counts[int(min(max(4*z+19, 0), float64(len(edges))))]++
		}
	}
	chi2, below := 0.0, 0.0
	for i, edge := range append(edges, math.Inf(1)) {
		expected := n * streams * (distuv.UnitNormal.CDF(edge) - below)
		below = distuv.UnitNormal.CDF(edge)
		chi2 += (counts[i] - expected) * (counts[i] - expected) / expected
		if math.Abs(counts[i]-expected) > 4.5*math.Sqrt(expected) {
			t.Errorf("the bin below %v holds %v, expected %.0f", edge, counts[i], expected)
		}
	}
	if p := (distuv.ChiSquared{K: float64(len(edges))}).Survival(chi2); p < 0.001 {
		t.Errorf("χ² = %v, p = %v", chi2, p)
	}

	z := slices.Clone(Normals(buffer, 1, 0, n))
	others := map[string][]float64{"the next variate": z[1:], "its Box–Muller partner": z[8:], "the next stream": Normals(buffer, 2, 0, n)}
	for name, other := range others {
		if r := stat.Correlation(z[:n-8], other[:n-8], nil); math.Abs(r) > 4/math.Sqrt(n) {
			t.Errorf("correlation with %s is %v", name, r)
		}
	}
}

func TestBoxMullerMatchesItsFormula(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for i := range 10000 {
		a, b := ^(rng.Uint64() >> (i % 64)), rng.Uint64() // reaches the far tail
		radius := math.Sqrt(-2 * math.Log(1-float64(a>>12)/(1<<52)))
		wantSin, wantCos := math.Sincos(math.Pi * (float64(b>>12)/(1<<52) - 0.5))
		if cos, sin := normalPair(a, b); math.Abs(cos-radius*wantCos*(1-2*float64(b&1))) > 1e-14 || math.Abs(sin-radius*wantSin) > 1e-14 {
			t.Fatalf("normalPair(%x, %x) = %v, %v", a, b, cos, sin)
		}
	}
}
