package problems

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/sweep/sweep/internal/random"
	"github.com/sweep/sweep/solver"
)

func residualVectors(t *testing.T, in *Instance, p *solver.Points, s solver.Samples) []float64 {
	t.Helper()
	out := make([]float64, p.Len()*(s.To-s.From)*in.Residuals)
	s.Residuals = true
	if err := in.Objective.SetPoints(p); err != nil {
		t.Fatal(err)
	}
	if err := in.Objective.Values(s, out); err != nil {
		t.Fatal(err)
	}
	return out
}

func TestEveryFormIsMadeOfTheSameNoisyResiduals(t *testing.T) {
	for name, constant := range map[string]float64{"bdqrtic-abs-0.5": 92 * 0.25, "bdqrtic-rel-0.5": 0} {
		for _, o := range []Options{{}, {Tails: 3}, {Independent: true}} {
			p, samples := loaded(t)(Builtin(name, o)), solver.Samples{Stream: 4, From: 5, To: 75}
			o.Loss = "l1"
			l1 := loaded(t)(Builtin(name, o))
			squares, sizes := values(t, p.Open(t.Context()), twoPoints(p), samples), values(t, l1.Open(t.Context()), twoPoints(p), samples)
			all := residualVectors(t, p.Open(t.Context()), twoPoints(p), samples)
			for i := range squares {
				r := all[i*92:][:92]
				if math.Abs((floats.Dot(r, r)-constant)/squares[i]-1) > 1e-12 || math.Abs(floats.Norm(r, 1)/sizes[i]-1) > 1e-12 {
					t.Fatalf("%s %+v: the values %v and %v do not belong to the residuals %v", name, o, squares[i], sizes[i], r)
				}
			}
			if l1.Traits().Residuals != 0 {
				t.Error("l1 offers residuals, whose squares do not sum to it")
			}
		}
	}
}

func TestValuesAndResidualsMayAlternate(t *testing.T) {
	p := loaded(t)(Builtin("cube-rel-0.1", Options{}))
	in, samples := p.Open(t.Context()), solver.Samples{To: 1}
	first, again := values(t, in, twoPoints(p), samples), make([]float64, 2)
	if in.Objective.Values(solver.Samples{To: 1, Residuals: true}, make([]float64, 2*in.Residuals)) != nil ||
		in.Objective.Values(samples, again) != nil || !slices.Equal(first, again) {
		t.Errorf("the values were %v, and are %v after the residuals", first, again)
	}
}

// By Kolmogorov and Smirnov's test, at the level 0.001.
func TestHeavyTailsAreStudents(t *testing.T) {
	const count = 50_000
	for _, nu := range []float64{2.5, 3, 30} {
		z := slices.Sorted(slices.Values((&noise{tails: nu}).draw(1, 7, count)))
		student := distuv.StudentsT{Sigma: math.Sqrt((nu - 2) / nu), Nu: nu}
		for i := 0; i < count; i += 50 {
			if share := float64(i) / count; math.Abs(student.CDF(z[i])-share) > 1.95/math.Sqrt(count) {
				t.Fatalf("with %v degrees of freedom, %v lie below %v, want %v", nu, share, z[i], student.CDF(z[i]))
			}
		}
	}
}

// The values are worked out by hand from the formulas.
func TestStartsAndMinimaOfChangedProblems(t *testing.T) {
	unknown := math.NaN()
	for _, c := range []struct {
		function  string
		o         Options
		f0, fStar float64
	}{
		{"cube", Options{D: 10_000}, 0.25 + 9999*3.75*3.75, 0},
		{"cube", Options{D: 1}, 0.25, 0},
		{"cube", Options{D: 200, X0: []float64{1}, Tails: 3}, 0, 0},
		{"bdqrtic", Options{D: 10_000}, 9996 * (1 + 225), unknown},
		{"bdqrtic", Options{D: 8}, 4 * 226, 10.238973421317434},
		{"linear_full_rank", Options{D: 100}, 100*0.4*0.4 + 400*1.4*1.4, 400},
		{"linear_rank1", Options{D: 1}, 0 + 1 + 4 + 9 + 16, 5 - 15.0*15/55},
		{"linear_rank1_zero_far", Options{D: 3, X0: []float64{0}}, 15, 15 - 91.0*91/819},
		{"brown_almost_linear", Options{D: 3}, 4 + 4 + 0.875*0.875, 0},
		{"watson", Options{D: 20, X0: []float64{0}}, 30, unknown},
		{"rosenbrock", Options{Loss: "l1"}, 4.4 + 2.2, 0},
		{"bdqrtic", Options{Loss: "l1", D: 5}, 1 + 15, unknown},
		{"brown_almost_linear", Options{Loss: "l1", D: 2, X0: []float64{-5, 1}}, 2 + 1, 0}, // at (0, 1)
	} {
		p, fStar := loaded(t)(Builtin(c.function+"-abs-1e-3", c.o)), unknown
		if p.Minimum != nil {
			fStar = p.Minimum.F
		}
		if math.Abs(p.F0-c.f0) > 1e-12*c.f0 || differ(fStar, c.fStar, 1e-14) {
			t.Errorf("%s %+v: F0 = %v and F* = %v, want %v and %v", c.function, c.o, p.F0, fStar, c.f0, c.fStar)
		}
	}
}

func TestManyPointsKeepTheirBitsInBlocks(t *testing.T) {
	const d = 2200
	p := loaded(t)(Builtin("cube-rel-0.1", Options{D: d}))
	in, samples := p.Open(t.Context()), solver.Samples{Stream: 2, To: 3}
	all := values(t, in, &solver.Points{Dim: d, Base: p.X0, Coord: random.Identity(d), Value: make([]float64, d)}, samples)
	if held := cap(in.evaluator.(*inBlocks).exactEvaluator.(*leastSquaresEvaluator).phi); held > blockNumbers {
		t.Errorf("it holds %d residuals", held)
	}
	for _, j := range []int32{0, 59, 1234, d - 1} {
		alone := values(t, in, &solver.Points{Dim: d, Base: p.X0, Coord: []int32{j}, Value: []float64{0}}, samples)
		if among := []float64{all[j], all[d+j], all[2*d+j]}; !slices.Equal(alone, among) {
			t.Errorf("point %d has %v alone, and %v among the others", j, alone, among)
		}
	}
}
