package problems

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/sweep/sweep/internal/digest"
	"github.com/sweep/sweep/internal/testenv"
	"github.com/sweep/sweep/solver"
)

// scoreOfStart returns F0 with its standard error.
func scoreOfStart(t *testing.T, name string, o Options) (mean, standardError float64) {
	t.Helper()
	p := loaded(t)(Builtin(name, o))
	in := p.Open(t.Context())
	if err := in.Score(p.X0, false, make([]float64, 1)); err != nil {
		t.Fatal(err)
	}
	return p.F0, in.Uncertainty().StandardError
}

func TestModelsMatchSimOpt(t *testing.T) {
	type sample struct{ Mean, SD, Replications float64 }
	var want struct {
		Models map[string]struct {
			Goal         string
			Budget       int64
			Lower, Upper []float64 // null reads as 0
			Points       []struct {
				sample
				X    []float64
				Port sample
			}
		}
	}
	reference(t, "simulation-models.json", &want)
	const samples = 10_000
	for _, name := range Simulations() {
		w, p := want.Models[name], loaded(t)(Builtin(name, Options{}))
		in := p.Open(t.Context())
		if p.Maximize != (w.Goal == "max") || p.Budget != w.Budget || !slices.Equal(p.X0, w.Points[0].X) ||
			!slices.Equal(in.Lower, w.Lower) || (in.Upper != nil || w.Upper[0] != 0) && !slices.Equal(in.Upper, w.Upper) {
			t.Errorf("%s is %+v within %v and %v, want %+v", name, p, in.Lower, in.Upper, w)
		}
		for _, point := range w.Points {
			mean, se := scoreOfStart(t, name, Options{X0: point.X, ScoreSamples: samples})
			for _, s := range []sample{point.sample, point.Port} {
				if math.Abs(mean-s.Mean) > 4*math.Hypot(se, s.SD/math.Sqrt(s.Replications)) {
					t.Errorf("%s at %v: mean %v ± %v, want %+v", name, point.X, mean, se, s)
				}
			}
			if sd := se * math.Sqrt(samples); math.Abs(sd-point.Port.SD) > 0.06*point.Port.SD {
				t.Errorf("%s at %v: standard deviation %v, want %v", name, point.X, sd, point.Port.SD)
			}
		}
	}
}

// These means come from integrals, by quadrature.
func TestModelsMatchTheirKnownMeans(t *testing.T) {
	for _, c := range []struct {
		name string
		x    []float64
		want float64
	}{{"newsvendor", []float64{0.18779}, 0.463943}, {"gamma-fit", []float64{2, 5}, -4.628714}, {"gamma-fit", []float64{1, 1}, -9.111111}} {
		if mean, se := scoreOfStart(t, c.name, Options{X0: c.x, ScoreSamples: 200_000}); math.Abs(mean-c.want) > 4*se {
			t.Errorf("%s at %v: mean %v ± %v, want %v", c.name, c.x, mean, se, c.want)
		}
	}
}

// twoPoints returns a point beside the start, and one that is 1% further out.
func twoPoints(p *Problem) *solver.Points {
	x := slices.Concat(p.X0, p.X0)
	for i := range x {
		x[i] = (x[i] + 0.1) * (1 + float64(0.01*float64(i/p.D)))
	}
	return &solver.Points{Dim: p.D, Dense: x}
}

func TestCommonRandomNumbersShrinkADifference(t *testing.T) {
	for _, name := range Simulations() {
		variance := func(independent bool) float64 {
			p := loaded(t)(Builtin(name, Options{Independent: independent}))
			var differences []float64
			for pair := range slices.Chunk(values(t, p.Open(t.Context()), twoPoints(p), solver.Samples{Stream: 3, To: 1000}), 2) {
				differences = append(differences, pair[1]-pair[0])
			}
			return stat.Variance(differences, nil)
		}
		if common, independent := variance(false), variance(true); !(common > 0 && common < independent/3) {
			t.Errorf("%s: a difference has the variance %v with common random numbers, and %v without", name, common, independent)
		}
	}
}

func TestModelsDoNotAllocate(t *testing.T) {
	for _, name := range Simulations() {
		p := loaded(t)(Builtin(name, Options{}))
		objective, points, out := p.Open(t.Context()).Objective, twoPoints(p), make([]float64, 20)
		if n := testing.AllocsPerRun(5, func() {
			if objective.SetPoints(points) != nil || objective.Values(solver.Samples{To: 10}, out) != nil {
				t.Error("it failed")
			}
		}); n > 0 {
			t.Errorf("%s allocates %v times", name, n)
		}
	}
}

func TestBoundsNarrowAModel(t *testing.T) {
	p := loaded(t)(Builtin("gamma-fit", Options{Lower: []float64{2, math.Inf(-1)}, Upper: []float64{math.Inf(1), 4}}))
	if in := p.Open(t.Context()); !slices.Equal(slices.Concat(in.Lower, in.Upper, p.X0), []float64{2, 0.1, 10, 4, 2, 1}) {
		t.Errorf("the bounds are %v and %v, and the start is %v", in.Lower, in.Upper, p.X0)
	}
}

// A line may change only together with its key: raise the family's version, and run with -update.
func TestBitsHaveNotDrifted(t *testing.T) {
	var lines []testenv.GoldenLine
	add := func(name string, o Options) {
		p := loaded(t)(Builtin(name, o))
		in, samples := p.Open(t.Context()), solver.Samples{Stream: 9, From: 3, To: 50}
		all := values(t, in, twoPoints(p), samples)
		if in.Residuals > 0 {
			all = append(all, residualVectors(t, in, twoPoints(p), samples)...)
		}
		lines = append(lines, testenv.GoldenLine{Key: p.Name + " " + p.Key[:8], Bits: fmt.Sprint(p.F0, " ", digest.Of(all)[:8])})
	}
	for _, name := range Simulations() {
		add(name, Options{})
	}
	for _, name := range []string{"cube-abs-1e-1", "chebyquad-rel-1e-1", "bdqrtic-abs-1e-1", "mancino_5-rel-1e-1"} {
		for _, o := range []Options{{}, {D: 12}, {Loss: "l1"}, {Tails: 3}, {D: 9, Loss: "l1", Tails: 2.5, Independent: true}} {
			add(name, o)
		}
	}
	add("chebyquad-abs-1e-1", Options{D: 300})
	testenv.Golden(t, "testdata/bits.txt", lines)
}
