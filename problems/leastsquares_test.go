package problems

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/sweep/sweep/internal/testenv"
	"github.com/sweep/sweep/problems/internal/morewild"
	"github.com/sweep/sweep/solver"
)

// loaded takes what a constructor returns, and loads it with an empty cache.
func loaded(t *testing.T) func(*Problem, error) *Problem {
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	t.Setenv("HOME", t.TempDir())
	return func(p *Problem, err error) *Problem {
		t.Helper()
		if err == nil {
			err = p.Load(t.Context(), nil)
		}
		if err != nil {
			t.Fatal(err)
		}
		return p
	}
}

func values(t *testing.T, in *Instance, p *solver.Points, s solver.Samples) []float64 {
	t.Helper()
	out := make([]float64, p.Len()*(s.To-s.From))
	if err := in.Objective.SetPoints(p); err != nil {
		t.Fatal(err)
	}
	if err := in.Objective.Values(s, out); err != nil {
		t.Fatal(err)
	}
	return out
}

func reference(t *testing.T, name string, into any) {
	t.Helper()
	text, err := os.ReadFile(testenv.Shared(t, "reference/"+name))
	if err == nil {
		err = json.Unmarshal(text, into)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestLeastSquaresMatchTheReference(t *testing.T) {
	var want map[string]struct {
		X0        []float64
		F0, FStar float64
	}
	reference(t, "paper-nlls.json", &want)
	for function, w := range want {
		p := loaded(t)(Builtin(function+"-rel-1e-3", Options{}))
		if !slices.Equal(p.X0, w.X0) || math.Abs(p.F0/w.F0-1) > 1e-13 || math.Abs(p.Minimum.F-w.FStar) > 1e-15*w.FStar {
			t.Errorf("%s: F0 = %v and F* = %v, want %+v", function, p.F0, p.Minimum.F, w)
		}
	}
}

// The plain formulas in morewild are themselves tested against the reference.
func TestVectorResidualsMatchTheFormulas(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, f := range append(morewild.Paper(), morewild.All()...) {
		vector := residualsOf(f)
		for _, points := range []int{35, 1, 3} {
			var x []float64
			for i := range points * f.D {
				x = append(x, f.X0[i%f.D]*(1+0.01*rng.NormFloat64()))
			}
			got, want := slices.Repeat([]float64{math.NaN()}, points*f.P), make([]float64, f.P)
			vector(got, x, points)
			for j := range points {
				f.Residuals(want, x[j*f.D:][:f.D])
				if d := floats.Distance(got[j*f.P:][:f.P], want, 1); !(d <= 1e-12*max(1, floats.Norm(want, 1))) {
					t.Fatalf("%s, point %d of %d: off by %v", f.Name, j, points, d)
				}
			}
		}
	}
}

// Rosenbrock's residuals at its start are −4.4 and 2.2. For normal ζ,
// Var (a + ζ)² = 4a²σ² + 2σ⁴.
func TestNoiseHasItsMeanAndVariance(t *testing.T) {
	const samples, s2, a2, b2 = 400_000, 0.25, 4.4 * 4.4, 2.2 * 2.2
	for name, variance := range map[string]float64{
		"rosenbrock-abs-0.5": 4*(a2+b2)*s2 + 2*2*s2*s2,
		"rosenbrock-rel-0.5": (a2*a2 + b2*b2) * (4*s2 + 2*s2*s2) / (1 + s2) / (1 + s2),
		"rosenbrock-abs-0":   0,
	} {
		p := loaded(t)(Builtin(name, Options{}))
		mean, got := stat.MeanVariance(values(t, p.Open(t.Context()), &solver.Points{Dim: 2, Dense: p.X0}, solver.Samples{Stream: 5, To: samples}), nil)
		if math.Abs(mean-(a2+b2)) > 4*math.Sqrt(variance/samples)+1e-9 || math.Abs(got-variance) > 0.015*variance+1e-12 {
			t.Errorf("%s: mean %v and variance %v, want %v and %v", name, mean, got, a2+b2, variance)
		}
	}
}

func TestPointsShareTheirSamplesUnlessAskedNotTo(t *testing.T) {
	for _, independent := range []bool{false, true} {
		p := loaded(t)(Builtin("cube-rel-0.1", Options{Independent: independent}))
		twice := &solver.Points{Dim: p.D, Dense: slices.Concat(p.X0, p.X0)}
		all := values(t, p.Open(t.Context()), twice, solver.Samples{Stream: 1, To: 100})
		if part := values(t, p.Open(t.Context()), twice, solver.Samples{Stream: 1, From: 37, To: 38}); !slices.Equal(part, all[74:76]) {
			t.Errorf("sample 37 is %v alone and %v among others", part, all[74:76])
		}
		if (all[0] != all[1]) != independent || all[0] == all[2] {
			t.Errorf("independent = %v: values %v", independent, all[:4])
		}
	}
}

func TestKeysFollowContent(t *testing.T) {
	key := func(name string, o Options) string {
		p, err := Builtin(name, o)
		if err != nil {
			t.Fatal(err)
		}
		return p.Key
	}
	if key("osborne-abs-1e-3", Options{}) != key("osborne2-abs-0.001", Options{Lower: []float64{math.Inf(-1)}}) ||
		key("mushroom", Options{}) != key("mushroom", Options{Radius: new(0.1), DataDir: "elsewhere"}) {
		t.Error("one problem has two keys")
	}
	keys := []string{key("mushroom", Options{Radius: new(1.0)}), key("mushroom", Options{Replace: true}),
		key("mushroom", Options{Independent: true}), key("mushroom", Options{Lower: []float64{0}}), key("mushroom", Options{Upper: []float64{0}}),
		key("rosenbrock-abs-1", Options{}), key("rosenbrock_far-abs-1", Options{})}
	for _, name := range Names() {
		keys = append(keys, key(name, Options{}))
	}
	if slices.Sort(keys); len(slices.Compact(slices.Clone(keys))) != len(keys) {
		t.Error("two problems have one key")
	}
}

// Stored runs have these keys. They may be reused only where the gradient methods take x as it is.
func TestOnlyAScaleOrAnUnevenStartMovesAKey(t *testing.T) {
	for _, c := range []struct {
		name    string
		options Options
		before  string
		moves   bool
	}{
		{"rosenbrock-abs-0", Options{}, "ad242c78", false},
		{"rosenbrock-abs-0", Options{Scale: []float64{2}}, "6a493b3b", true},
		{"rosenbrock-abs-0", Options{X0: []float64{1, 1e-4}}, "38710161", true},
		{"rosenbrock-abs-0", Options{X0: []float64{1, 1e-4}, Lower: []float64{0.5}}, "e0b735b7", false},
		{"meyer-abs-0", Options{}, "0b739613", true},
		{"meyer-abs-0", Options{Independent: true}, "b66509c2", false},
	} {
		p, err := Builtin(c.name, c.options)
		if err != nil {
			t.Fatal(err)
		}
		if moved := p.Key[:8] != c.before; moved != c.moves {
			t.Errorf("%s with %+v has the key %s, and had %s", c.name, c.options, p.Key[:8], c.before)
		}
	}
}
