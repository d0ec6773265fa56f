package polytope

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sweep/sweep/internal/kernel"
)

// The nearest point of the simplex is max(x − τ, 0), with the τ that makes the sum 1.
func TestTheSimplexHasItsKnownProjection(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	p := New(6, []Row{{kernel.Filled(6, 1), 1, 1}}, make([]float64, 6), nil, nil, nil)
	for range 200 {
		x := make([]float64, 6)
		for i := range x {
			x[i] = 2 * random.NormFloat64()
		}
		low, high := -20.0, 20.0
		for range 100 {
			sum := 0.0
			for _, v := range x {
				sum += max(v-(low+high)/2, 0)
			}
			if sum > 1 {
				low = (low + high) / 2
			} else {
				high = (low + high) / 2
			}
		}
		got := slices.Clone(x)
		ok := p.Project(got)
		for i, v := range x {
			if !ok || math.Abs(got[i]-max(v-low, 0)) > 1e-9 {
				t.Fatalf("%v goes to %v", x, got)
			}
		}
	}
}

func TestSnapFindsAWholePointJustWhereThereIsOne(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	whole := func(n int) float64 { return float64(random.IntN(2*n+1) - n) }
	for range 300 {
		sum := whole(12)
		rows := []Row{{[]float64{whole(4), whole(4), whole(4)}, sum, sum}, {[]float64{whole(3), whole(3), whole(3)}, math.Inf(-1), whole(5)}}
		exists := false
		for i := range 125 {
			x := []float64{float64(i % 5), float64(i / 5 % 5), float64(i / 25)}
			exists = exists || rows[0].Holds(x) && rows[1].Holds(x)
		}
		x := []float64{whole(9) / 3, whole(9) / 3, whole(9) / 3}
		found := New(3, rows, make([]float64, 3), kernel.Filled(3, 4), []int{0, 1, 2}, nil).Snap(x, 10_000)
		isOff := func(v float64) bool { return v != math.Round(v) || v < 0 || v > 4 }
		if found != exists || found && (!rows[0].Holds(x) || !rows[1].Holds(x) || slices.ContainsFunc(x, isOff)) {
			t.Fatalf("for %v it found %v: %v, want %v", rows, x, found, exists)
		}
	}
}

// From (3, 3) the nearest point with 2x ≤ 2 and x + y ≤ 3 is (1, 2), and (2, 1) = ½·(2, 0) + 1·(1, 1).
func TestMultipliersSumTheRowsToTheMove(t *testing.T) {
	none, x := math.Inf(-1), []float64{3, 3}
	got := New(2, []Row{{[]float64{2, 0}, none, 2}, {[]float64{0, 1}, none, 9}, {[]float64{1, 1}, none, 3}}, nil, nil, nil, nil).Multipliers(x)
	for i, want := range []float64{1, 2, 0.5, 0, 1} {
		if all := append(x, got...); math.Abs(all[i]-want) > 1e-12 {
			t.Fatalf("got the point %v and the multipliers %v", x, got)
		}
	}
}
