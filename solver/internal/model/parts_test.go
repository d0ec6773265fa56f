package model

import (
	"math"
	"math/rand/v2"
	"testing"
)

func wantNear(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance) {
			t.Errorf("%s is %v, want %v", what, got, want)
			return
		}
	}
}

// fitTo fits f at some moves, in the unit ball.
func fitTo(t *testing.T, p prior, earlier []float64, f func(x, y float64) float64, moves ...[]float64) polynomial {
	t.Helper()
	var sites []site
	var values []float64
	for _, m := range moves {
		sites, values = append(sites, site{move: m, samples: 1}), append(values, f(m[0], m[1]))
	}
	var fitter fitter
	if fitter.place(newEllipsoid([]float64{1, 1}), sites); !fitter.assume(p) {
		t.Fatal("there is no fit")
	}
	return fitter.fit(values, earlier, 1)
}

func TestAFitChangesTheHessianLeast(t *testing.T) {
	f := func(x, y float64) float64 { return x - 2*y + 3*x*x + 5*x*y + 4*y*y }
	powell, cross := prior{slope: 1e6, curvature: 1}, [][]float64{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}

	// A cross shows the diagonal, and leaves the rest as it was.
	p := fitTo(t, powell, []float64{1, 7, 7, 1}, f, cross...)
	wantNear(t, "the gradient", p.gradient, []float64{1, -2}, 1e-5)
	wantNear(t, "the Hessian from a cross", p.hessian, []float64{6, 7, 7, 8}, 1e-5)

	p = fitTo(t, powell, []float64{1, 7, 7, 1}, f, append(cross, []float64{1, 1})...)
	wantNear(t, "the Hessian from five points", p.hessian, []float64{6, 5, 5, 8}, 1e-4)

	p = fitTo(t, powell, []float64{600, 100, 100, 800}, f, cross...)
	wantNear(t, "the Hessian after a far steeper one", p.hessian, []float64{6, 1, 1, 8}, 1e-4)
}

// The least-squares line through the origin and (−2, −1), (−1, −3), (1, 3), (2, 1) has the slope Σxy/Σx² = 1.
func TestAFitWithNoiseIsARegression(t *testing.T) {
	f := func(x, _ float64) float64 { return map[float64]float64{-2: -1, -1: -3, 1: 3, 2: 1}[x] }
	p := fitTo(t, prior{slope: 1e7, noise: 1}, make([]float64, 4), f, []float64{-2, 0}, []float64{-1, 0}, []float64{1, 0}, []float64{2, 0})
	wantNear(t, "the gradient", p.gradient, []float64{1, 0}, 1e-5)
}

// The model is convex, so the best step of 0.9 radii has at least 0.9 of the best gain.
func TestAStepIsNearlyAsGoodAsTheBestOfAGrid(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		a, b, c := math.Abs(rng.NormFloat64()), rng.NormFloat64(), math.Abs(rng.NormFloat64())
		model := polynomial{[]float64{rng.NormFloat64(), rng.NormFloat64()}, []float64{a + b*b, b, b, 1 + c}}
		p := subproblem{model: model, region: newEllipsoid([]float64{1, 0.5}),
			lower: []float64{-rng.Float64(), -1}, upper: []float64{1, max(rng.NormFloat64(), 0)}}
		allowed := func(x, y float64) bool {
			return x*x+4*y*y <= 1+1e-12 && x >= p.lower[0] && y >= p.lower[1] && x <= p.upper[0] && y <= p.upper[1]
		}
		f := func(x, y float64) float64 {
			return model.gradient[0]*x + model.gradient[1]*y + (a+b*b)*x*x/2 + b*x*y + (1+c)*y*y/2
		}
		best := 0.0
		for k := range 51 * 51 {
			if x, y := float64(k/51-25)/25, float64(k%51-25)/50; allowed(x, y) {
				best = min(best, f(x, y))
			}
		}
		if s := p.solve(); !allowed(s[0], s[1]) || f(s[0], s[1]) > 0.9*best {
			t.Fatalf("the step %v gives %v, and the grid %v, on %+v", s, f(s[0], s[1]), best, model)
		}
	}
}

func TestAStepFollowsNegativeCurvature(t *testing.T) {
	p := subproblem{model: polynomial{[]float64{-0.01, 0}, []float64{-1, 0, 0, 1}}, region: newEllipsoid([]float64{2, 2}),
		lower: []float64{-9, -9}, upper: []float64{9, 9}}
	wantNear(t, "the step", p.solve(), []float64{1.9, 0}, 0.1)
}

// The Hessian has the eigenvalues 9 and −1 along the diagonals, so the metric comes to rest at |H|/3.
func TestARegionTakesTheShapeOfTheHessian(t *testing.T) {
	e := newEllipsoid([]float64{1, 1})
	for range 100 {
		e.adapt([]float64{4, 5, 5, 4}, 0.2)
	}
	wantNear(t, "the metric", e.metric, []float64{5.0 / 3, 4.0 / 3, 4.0 / 3, 5.0 / 3}, 1e-6)
}
