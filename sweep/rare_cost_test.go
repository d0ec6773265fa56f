package sweep

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/sweep/sweep/problems"
)

// A fined is a bowl about (1.1, 2.7), with a fine of 50 that has some chance.
type fined struct {
	chance func(x []float64) float64
	calls  []string
}

func (*fined) bowl(x []float64) float64 { return (x[0]-1.1)*(x[0]-1.1) + (x[1]-2.7)*(x[1]-2.7) }

func (f *fined) mean(x []float64) float64 { return f.bowl(x) + 50*f.chance(x) }

func (f *fined) solve(t *testing.T, budget int, o SolveOptions) *Solution {
	t.Helper()
	f.calls = nil
	p, err := problems.FromFunc(problems.Func{Name: "f", X0: []float64{3.14159, 2}, Sample: func(x []float64, seed uint64) float64 {
		if f.calls = append(f.calls, fmt.Sprint(x)); rand.New(rand.NewPCG(seed, 0)).Float64() < f.chance(x) {
			return f.bowl(x) + 50
		}
		return f.bowl(x)
	}}, problems.Options{})
	if err != nil {
		t.Fatal(err)
	}
	g, err := Parse("g.yaml", fmt.Sprintf("problems: [{name: f, lower: 0, upper: 4, budget: %d}]\nmethods: [auto]", budget),
		Env{Problems: map[string]*problems.Problem{"f": p}})
	if err != nil {
		t.Fatal(err)
	}
	s, err := SolveWith(t.Context(), g, o)
	if err != nil || len(f.calls) > budget {
		t.Fatalf("%d calls of %d: %v", len(f.calls), budget, err)
	}
	return s
}

func TestARareCostIsNotTakenForNoNoise(t *testing.T) {
	for budget, chance := range map[int]float64{150: 0.05, 2000: 0.015} {
		f := fined{chance: func([]float64) float64 { return chance }}
		for seed := range int64(5) {
			if s := f.solve(t, budget, SolveOptions{Seed: seed + 1}); !(math.Abs(s.Value-f.mean(s.X)) < 4*s.StandardError) {
				t.Errorf("budget %d, seed %d: got %v ± %v, want %v", budget, seed+1, s.Value, s.StandardError, f.mean(s.X))
			}
		}
	}
}

// The mean is 2.08 at the bottom of the bowl, and its minimum is 0.45.
func TestAutoBacksAwayFromARareCostOnASmoothFunction(t *testing.T) {
	f := fined{chance: func(x []float64) float64 { return 0.05 / (1 + math.Exp(8*(x[0]-1.3))) }}
	for seed := range int64(5) {
		if s := f.solve(t, 20000, SolveOptions{Seed: seed + 1}); f.mean(s.X) > 0.8 {
			t.Errorf("seed %d: the mean at %v is %v", seed+1, s.X, f.mean(s.X))
		}
	}
}

func TestLookingForARareCostTakesFewRepeats(t *testing.T) {
	f := fined{chance: func([]float64) float64 { return 0 }}
	s, points := f.solve(t, 3000, SolveOptions{Seed: 1}), map[string]bool{}
	for _, x := range f.calls {
		points[x] = true
	}
	if repeats := len(f.calls) - len(points); repeats > 3000/20 || s.StandardError != 0 {
		t.Errorf("%d repeats gave the error %v", repeats, s.StandardError)
	}
}

func TestTheJournalReplaysTheSearchForARareCost(t *testing.T) {
	f := fined{chance: func([]float64) float64 { return 0.02 }}
	o := SolveOptions{Seed: 1, Journal: filepath.Join(t.TempDir(), "journal")}
	first, again := f.solve(t, 150, o), f.solve(t, 150, o)
	if len(f.calls) > 0 || first.StandardError != again.StandardError || !reflect.DeepEqual(first.History, again.History) {
		t.Errorf("%d more calls gave %v ± %v, want %v ± %v", len(f.calls), again.Value, again.StandardError, first.Value, first.StandardError)
	}
}
