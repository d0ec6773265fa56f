package gp

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/stat/distuv"
)

func TestTheFitsGradientIsThatOfItsValue(t *testing.T) {
	words := []bool{false, false, true}
	checkGradient(t, Kind{Words: words}, []float64{1, -0.5, 0.2, 0.3, -2})
	checkGradient(t, Kind{Words: words, Wary: true, Grouped: true}, []float64{1, -0.5, 0.2, 0.3, -2, -1, -0.7})
}

func checkGradient(t *testing.T, kind Kind, logs []float64) {
	t.Helper()
	rng := rand.New(rand.NewPCG(1, 1))
	f := posterior{shape: Shape{kind: kind, used: []int{0, 1, 2}}}
	f.priors = f.shape.priors()
	for i := range 25 {
		f.all = append(f.all, Observation{Group: i / 4})
		f.points = append(f.points, []float64{rng.Float64(), rng.Float64(), float64(rng.IntN(3))})
		f.targets = append(f.targets, rng.NormFloat64())
	}
	_, got := f.evaluate(logs)
	want := fd.Gradient(nil, func(x []float64) float64 { v, _ := f.evaluate(x); return v }, logs, &fd.Settings{Formula: fd.Central})
	for k := range want {
		if math.Abs(got[k]-want[k]) > 1e-5*(1+math.Abs(want[k])) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestImprovementIsNearItsClosedForm(t *testing.T) {
	for z := -12.0; z < 6; z += 0.37 {
		want := 2 * (z*distuv.UnitNormal.CDF(z) + distuv.UnitNormal.Prob(z))
		if got := math.Exp(logImprovement(2*z, 2)); math.Abs(got/want-1) > 0.1 {
			t.Errorf("at z = %.2f it is %v, want %v", z, got, want)
		}
	}
}

// The losses ±1 at 0 and 1 are their own targets. With a correlation ρ between the
// two, and k₀ and k₁ to a third point, the mean there is (k₁ − k₀)/(1 + noise − ρ).
func TestTwoObservationsGiveTheClosedForm(t *testing.T) {
	const noise = 0.1
	matern := func(r float64) float64 { return (1 + math.Sqrt(5)*r + 5*r*r/3) * math.Exp(-math.Sqrt(5)*r) }
	shape := Shape{warp: WholeRange(1), kind: Kind{Words: []bool{false}}, used: []int{0}, weights: []float64{1}, signal: 1, noise: noise}
	model := NewModel(shape, []Observation{{[]float64{0}, -1, 1, 0}, {[]float64{1}, 1, 1, 0}}, nil)
	rho, k0, k1, own := matern(1), matern(0.25), matern(0.75), 1+noise
	wantMean := (k1 - k0) / (own - rho)
	wantVariance := 1 - (own*(k0*k0+k1*k1)-2*rho*k0*k1)/(own*own-rho*rho)
	if mean, deviation := model.Predict([]float64{0.25}); math.Abs(mean-wantMean) > 1e-12 || math.Abs(deviation*deviation-wantVariance) > 1e-12 {
		t.Errorf("got %v ± %v, want %v ± %v", mean, deviation, wantMean, math.Sqrt(wantVariance))
	}
}

func TestEvidenceTellsWhichCoordinateMatters(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	var all []Observation
	for range 30 {
		point := []float64{rng.Float64(), rng.Float64()}
		all = append(all, Observation{point, math.Sin(4*point[0]) + 0.05*rng.NormFloat64(), 1, 0})
	}
	both := Fit(all, []bool{false, false}, WholeRange(10))
	first, second := both.WithWeight(0, 1).Refit(all), both.WithWeight(0, 0).Refit(all)
	if first.Weights()[1] != 0 || first.Evidence < both.Evidence-1 || second.Evidence > both.Evidence-20 {
		t.Errorf("the evidence is %v for both, %v for the first and %v for the second", both.Evidence, first.Evidence, second.Evidence)
	}
}

// Each group has a large shift of its own, which hides the slope from a process that ignores groups.
func TestGroupsShareTheirNoise(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	var all []Observation
	for group := range 8 {
		shift := 5 * rng.NormFloat64()
		for range 3 {
			x := rng.Float64()
			all = append(all, Observation{[]float64{x}, 4*(x-0.3)*(x-0.3) + shift, 1, group})
		}
	}
	model := NewModel(Kind{Words: []bool{false}, Grouped: true}.Fit(all, WholeRange(1000)), all, nil)
	if low := model.Mean([]float64{0.3}); low > model.Mean([]float64{0.2}) || low > model.Mean([]float64{0.4}) {
		t.Errorf("the least mean is at %v, want 0.3", model.BestPoints(1))
	}
}

func TestChosenPointsKeepApart(t *testing.T) {
	shape := Shape{warp: WholeRange(1), kind: Kind{Words: []bool{false}}, used: []int{0}, weights: []float64{25}, signal: 1, noise: leastNoise}
	model := NewModel(shape, []Observation{{[]float64{0}, 1, 1, 0}, {[]float64{0.5}, 0, 1, 0}, {[]float64{1}, 1, 1, 0}}, nil)
	points := [][]float64{{0.4}, {0.401}, {0.55}, {0.99}}
	if chosen := model.Choose(points, 2); chosen[0] > 1 || chosen[1] != 2 {
		t.Errorf("it chose %v of %v", chosen, points)
	}
}
