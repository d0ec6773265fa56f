package solver

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// missesOfAuto returns how far the answers of some seeds lie from want in their worst coordinate, in order.
func missesOfAuto(t *testing.T, p Problem, want float64, seeds int64) (misses []float64) {
	t.Helper()
	for seed := range seeds {
		r, err := Run(t.Context(), Lookup("auto"), p, nil, RunOptions{Budget: 20000, Seed: seed})
		if err != nil {
			t.Fatal(err)
		}
		misses = append(misses, max(slices.Max(r.X)-want, want-slices.Min(r.X)))
	}
	slices.Sort(misses)
	return misses
}

// Each unit of stock costs 1, and a fine is due when a normal demand passes the stock.
// The mean is least where the fine times the demand's density is 1.
func TestAutoKeepsClearOfARareLargeCost(t *testing.T) {
	const fine = 1000
	want := 10 + 2*math.Sqrt(2*math.Log(fine/(2*math.Sqrt(2*math.Pi))))
	for _, failures := range []float64{0, 0.001} {
		f := func(x []float64, seed uint64) (cost float64) {
			rng := rand.New(rand.NewPCG(seed, 1))
			for _, stock := range x {
				if cost += stock; 10+2*rng.NormFloat64() > stock {
					cost += fine
				}
			}
			if rng.Float64() < failures {
				return math.NaN()
			}
			return cost
		}
		p := Problem{Objective: Sampled(f), X0: []float64{30, 30}, Lower: []float64{0, 0}}
		if misses := missesOfAuto(t, p, want, 15); !(misses[7] < 1) {
			t.Errorf("with a share %v of failures, the answers missed %.2f by %.2f", failures, want, misses)
		}
	}
}

func TestAutoDoesNotRetreatFromSpikesThatNoPointAvoids(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	f := func(x []float64, _ uint64) float64 {
		if rng.Float64() < 0.001 {
			return 1e5
		}
		return scatter(x, rng.Uint64())
	}
	if misses := missesOfAuto(t, Problem{Objective: Sampled(f), X0: []float64{1, 1, 1}}, 3, 200); !(misses[195] < 0.5) {
		t.Errorf("over 2%% of the answers missed by 0.5 or more: %.2f", misses[190:])
	}
}
