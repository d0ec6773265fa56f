package solver

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func normal(seed uint64) float64 { return rand.New(rand.NewPCG(seed, 3)).NormFloat64() }

// inTens returns a problem that starts at 1, and whose coordinates go from 0 to 10.
func inTens(d int, f func(x []float64, seed uint64) float64) Problem {
	return Problem{Objective: Sampled(f), X0: slices.Repeat([]float64{1}, d), Lower: make([]float64, d), Upper: slices.Repeat([]float64{10}, d)}
}

func TestFewCallsFindTheMinimum(t *testing.T) {
	want := []float64{3, 7, 4}
	bowl := func(x []float64) float64 { return distance2(x, want) }
	walled := func(wall float64) func([]float64, uint64) float64 {
		return func(x []float64, _ uint64) float64 {
			if x[0]+x[2] > 8 {
				return wall
			}
			return bowl(x)
		}
	}
	for name, f := range map[string]func(x []float64, seed uint64) float64{
		"common noise far above the gap": func(x []float64, seed uint64) float64 { return bowl(x) + 100*normal(seed) },
		"unseeded noise":                 func(x []float64, seed uint64) float64 { return bowl(x) + normal(seed+math.Float64bits(bowl(x))) },
		"values over many decades":       func(x []float64, _ uint64) float64 { return math.Pow(1+bowl(x), 4) },
		"crashes beyond a wall":          walled(math.NaN()),
		"a penalty beyond a wall":        walled(1e12),
		"crashes on some seeds":          func(x []float64, seed uint64) float64 { return bowl(x) + 0*math.Sqrt(1.3-normal(seed)) },
	} {
		for _, method := range []string{"bayes", "auto"} {
			if r := runNamed(t, method, inTens(3, f), nil, 70); !(bowl(r.X) < 1) || r.Evals > 70 {
				t.Errorf("%s, %s: it ended at %v after %d calls, want %v", method, name, r.X, r.Evals, want)
			}
		}
	}
}

func TestFewCallsRepeatOnlyTwoPointsWithoutNoise(t *testing.T) {
	for _, method := range []string{"bayes"} {
		points, lowest := map[string]bool{}, math.Inf(1)
		f := func(x []float64, _ uint64) float64 {
			value := distance2(x, []float64{3, 7.5})
			points[fmt.Sprint(math.Round(x[0]), x[1])], lowest = true, min(lowest, value)
			return value
		}
		p := inTens(2, f)
		p.Integer = []int{0}
		r := runNamed(t, method, p, nil, 60)
		if repeats := int(r.Evals) - len(points); repeats > 2 || distance2(r.X, []float64{3, 7.5}) != lowest || lowest > 1e-3 {
			t.Errorf("%s repeated %d points and ended at %v; the lowest value was %v", method, repeats, r.X, lowest)
		}
	}
}

func TestBayesEndsWhenItHasTriedEveryPoint(t *testing.T) {
	p := inTens(1, func(x []float64, _ uint64) float64 { return math.Sin(7 * x[0]) })
	p.Integer = []int{0}
	if r := runNamed(t, "bayes", p, nil, 100); r.X[0] != 7 || r.Stop != StopConverged || r.Evals > 11+2 {
		t.Errorf("it ended at %v after %d calls, for %q", r.X, r.Evals, r.Stop)
	}
}

// The best word lies between the two worst, and has its own best number.
func TestEachWordGetsAFairTrial(t *testing.T) {
	cost, best := []float64{3, 4, 30, 0, 30, 5}, []float64{2, 1, 5, 7, 5, 3}
	p := inTens(2, func(x []float64, seed uint64) float64 {
		word := int(math.Round(x[0]))
		return cost[word] + (x[1]-best[word])*(x[1]-best[word])/2 + normal(seed)
	})
	p.Upper[0], p.Integer, p.Choices = 5, []int{0}, []int{0}
	for method, budget := range map[string]int64{"bayes": 80, "auto": 3000} {
		if r := runNamed(t, method, p, nil, budget); math.Round(r.X[0]) != 3 || math.Abs(r.X[1]-7) > 0.5 {
			t.Errorf("%s ended at %v", method, r.X)
		}
	}
}
