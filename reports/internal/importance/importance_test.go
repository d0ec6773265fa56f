package importance

import (
	"math"
	"math/rand/v2"
	"testing"
)

func cube(parameters int) Space {
	return Space{Words: make([]bool, parameters), Draw: func(u []float64) Point { return u }}
}

// estimate tries 60 points. With crowd, all but 15 lie close together, as a
// search leaves them.
func estimate(seed uint64, crowd bool, f func(u []float64) float64) []Influence {
	random := rand.New(rand.NewPCG(seed, 1))
	var points []Point
	var losses []float64
	for i := range 60 {
		u := []float64{random.Float64(), random.Float64(), random.Float64()}
		if crowd && i >= 15 {
			u = []float64{0.48 + u[0]/25, u[1] / 25, 0.9 + u[2]/25}
		}
		points, losses = append(points, u), append(losses, f(u)+0.01*random.NormFloat64())
	}
	return Estimate(points, losses, cube(3))
}

// The variance of 4(x − ½)² is 4/45, and that of y/2 is 1/48, so x has 81% of their sum.
func TestSharesOfAKnownFunction(t *testing.T) {
	for seed := range uint64(6) {
		got := estimate(seed, seed%2 == 0, func(u []float64) float64 { return 4*(u[0]-0.5)*(u[0]-0.5) + u[1]/2 })
		if math.Abs(got[0].Share-0.81) > 0.1 || !got[0].Clear || !got[1].Clear || got[2].Clear {
			t.Errorf("seed %d: %+v", seed, got)
		}
	}
}

func TestParametersThatActOnlyTogether(t *testing.T) {
	got := estimate(1, false, func(u []float64) float64 { return (u[0] - 0.5) * (u[1] - 0.5) })
	if math.Abs(got[0].Share-0.5) > 0.1 || !got[0].Clear || !got[1].Clear || got[2].Clear {
		t.Errorf("got %+v", got)
	}
}

func TestNothingMattersToNoise(t *testing.T) {
	for seed := range uint64(6) {
		for p, got := range estimate(seed, seed%2 == 0, func([]float64) float64 { return 0 }) {
			if got.Clear {
				t.Errorf("seed %d: parameter %d has %+v", seed, p, got)
			}
		}
	}
}

func TestSharpEffectsAreNotTakenForNoise(t *testing.T) {
	for seed := range uint64(4) {
		got := estimate(seed, false, func(u []float64) float64 { return math.Sin(14*u[0]) + 2*u[1] })
		// The variances are about 1/2 and 1/3.
		if math.Abs(got[0].Share-0.6) > 0.1 || !got[0].Clear || !got[1].Clear || got[2].Clear {
			t.Errorf("seed %d: %+v", seed, got)
		}
	}
}

// The work is counted in draws from the space, each of which costs a prediction.
func TestThreeOfAHundredParameters(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var points []Point
	var losses []float64
	for range 80 {
		u := make([]float64, 100)
		for p := range u {
			u[p] = random.Float64()
		}
		points, losses = append(points, u), append(losses, u[7]+u[50]-u[99]+0.01*random.NormFloat64())
	}
	space, drawn := cube(100), 0
	space.Draw = func(u []float64) Point { drawn++; return u }
	for p, got := range Estimate(points, losses, space) {
		if matters := p == 7 || p == 50 || p == 99; got.Clear != matters || matters && math.Abs(got.Share-1.0/3) > 0.1 {
			t.Errorf("parameter %d has %+v", p, got)
		}
	}
	if drawn > 10*draws {
		t.Errorf("it drew %d points", drawn)
	}
}
