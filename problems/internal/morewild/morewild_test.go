package morewild

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"sync"
	"testing"

	"github.com/sweep/sweep/internal/testenv"
)

// evaluate starts from NaNs, so that a residual left unwritten shows.
func evaluate(in Instance, x []float64) []float64 {
	r := slices.Repeat([]float64{math.NaN()}, in.P)
	in.Residuals(r, x)
	return r
}

func value(in Instance, x []float64) (f float64) {
	for _, v := range evaluate(in, x) {
		f += v * v
	}
	return f
}

func within(tolerance float64) func(a, b float64) bool {
	return func(a, b float64) bool { return math.Abs(a-b) <= tolerance }
}

func readReference(t *testing.T, name string, into any) {
	t.Helper()
	data, err := os.ReadFile(testenv.Shared(t, "reference/"+name))
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(data, into); err != nil {
		t.Fatal(err)
	}
}

type reference struct {
	Name, Function       string
	D, P                 int
	F0, FStar            float64
	X0, X1, R1, XStar, Y []float64
}

func checkStart(t *testing.T, in Instance, want reference) {
	t.Helper()
	if !slices.EqualFunc(in.X0, want.X0, func(a, b float64) bool { return within(1e-15*math.Abs(b))(a, b) }) {
		t.Errorf("%s: x0 = %v, want %v", in.Name, in.X0, want.X0)
	}
	if f := value(in, in.X0); !within(1e-12*want.F0)(f, want.F0) {
		t.Errorf("%s: f(x0) = %v, want %v", in.Name, f, want.F0)
	}
	if in.FStar != want.FStar {
		t.Errorf("%s: F* = %v, want %v", in.Name, in.FStar, want.FStar)
	}
}

func TestBenchmarkMatchesReference(t *testing.T) {
	var references []reference
	readReference(t, "more-wild.json", &references)
	all := All()
	if len(all) != len(references) {
		t.Fatalf("%d instances, want %d", len(all), len(references))
	}
	for i, want := range references {
		in := all[i]
		if in.Name != want.Name || in.Function != want.Function || in.D != want.D || in.P != want.P {
			t.Fatalf("instance %d is %+v, want %+v", i+1, in, want)
		}
		checkStart(t, in, want)
		size := max(1, slices.Max(want.R1), -slices.Min(want.R1))
		if r := evaluate(in, want.X1); !slices.EqualFunc(r, want.R1, within(1e-12*size)) {
			t.Errorf("%s: r(x1) = %v, want %v", in.Name, r, want.R1)
		}
		if f := value(in, want.XStar); !within(1e-9*want.FStar+1e-19)(f, want.FStar) {
			t.Errorf("%s: f(x*) = %v, want %v", in.Name, f, want.FStar)
		}
	}
}

func TestPaperMatchesReference(t *testing.T) {
	var references map[string]reference
	readReference(t, "paper-nlls.json", &references)
	for _, in := range Paper() {
		checkStart(t, in, references[in.Name])
	}
	if !slices.Equal(Osborne2Y, references["osborne"].Y) {
		t.Errorf("Osborne2Y = %v", Osborne2Y)
	}
}

func TestClosedForms(t *testing.T) {
	for _, c := range []struct {
		name    string
		x, want []float64
	}{
		{"rosenbrock", []float64{2, 3}, []float64{-10, -1}},
		{"freudenstein_roth", []float64{5, 4}, []float64{0, 0}},
		{"powell_singular", []float64{3, -1, 0, 1}, []float64{-7, -math.Sqrt(5), 1, 4 * math.Sqrt(10)}},
		{"helical_valley", []float64{1, 1, 0}, []float64{-12.5, 10 * (math.Sqrt2 - 1), 0}},
		{"helical_valley", []float64{-1, -1, 0}, []float64{-62.5, 10 * (math.Sqrt2 - 1), 0}},
		{"helical_valley", []float64{0, -1, 0}, []float64{-25, 0, 0}},
		{"helical_valley", []float64{0, 0, 1}, []float64{10, -10, 1}},
		{"box3d", []float64{1, 10, 1}, make([]float64, 10)},
		{"brown_almost_linear", filled(1)(10), make([]float64, 10)},
		{"cube", filled(1)(20), make([]float64, 30)},
		{"bdqrtic", filled(1)(50), append(filled(-1)(46), filled(15)(46)...)},
		// Tᵢ(2) is 2, 7, 26, 97, …
		{"chebyquad_7", filled(1.5)(7), []float64{2, 7 + 1.0/3, 26, 97 + 1.0/15, 362, 1351 + 1.0/35, 5042}},
	} {
		in, _ := Lookup(c.name)
		if r := evaluate(in, c.x); !slices.EqualFunc(r, c.want, within(1e-12)) {
			t.Errorf("%s at %v: got %v, want %v", c.name, c.x, r, c.want)
		}
	}
}

func TestLookup(t *testing.T) {
	var sizes []string
	for _, in := range Paper() {
		sizes = append(sizes, fmt.Sprintf("%s %s %d %d", in.Name, in.Function, in.D, in.P))
	}
	want := []string{"chebyquad chebyquad 30 45", "osborne osborne2 11 65", "bdqrtic bdqrtic 50 92", "cube cube 20 30"}
	if len(All()) != 53 || !slices.Equal(sizes, want) {
		t.Errorf("%d instances, and the paper's are %q", len(All()), sizes)
	}
	for _, in := range append(All(), Paper()...) {
		x0 := slices.Clone(in.X0)
		clear(in.X0)
		if found, ok := Lookup(in.Name); !ok || found.P != in.P || len(x0) != found.D || !slices.Equal(found.X0, x0) {
			t.Errorf("Lookup(%q) = %+v, %v", in.Name, found, ok)
		}
	}
	if _, ok := Lookup("watson"); ok {
		t.Error("found watson, which needs a size")
	}
}

func TestResidualsKeepNoState(t *testing.T) {
	for _, in := range append(All(), Paper()...) {
		r := make([]float64, in.P)
		if n := testing.AllocsPerRun(5, func() { in.Residuals(r, in.X0) }); n != 0 {
			t.Errorf("%s allocates %v times", in.Name, n)
		}
		var group sync.WaitGroup
		for _, x := range [][]float64{in.X0, filled(0.25)(in.D)} {
			want := evaluate(in, x)
			group.Go(func() {
				for range 100 {
					if !slices.Equal(evaluate(in, x), want) {
						t.Errorf("%s changes under concurrent use", in.Name)
						return
					}
				}
			})
		}
		group.Wait()
	}
}

func TestBitsArePinned(t *testing.T) {
	var all []byte
	record := func(values []float64) {
		for _, v := range values {
			all = binary.LittleEndian.AppendUint64(all, math.Float64bits(v))
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	for _, in := range append(All(), Paper()...) {
		record(in.X0)
		x := make([]float64, in.D)
		for range 100 {
			for j, v := range in.X0 {
				u := mad(float64(random.Uint64()>>11), 0x1p-53, -0.5)
				x[j] = mad(u, math.Abs(v)+0.1, v)
			}
			record(evaluate(in, x))
		}
	}
	if got, want := fmt.Sprintf("%.8x", sha256.Sum256(all)), "22beff88dacd28c0"; got != want {
		t.Errorf("hash %s, want %s", got, want)
	}
}

func BenchmarkResiduals(b *testing.B) {
	for _, in := range append(All(), Paper()...) {
		b.Run(in.Name, func(b *testing.B) {
			r := make([]float64, in.P)
			for b.Loop() {
				in.Residuals(r, in.X0)
			}
		})
	}
}
