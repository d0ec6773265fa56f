package stats

import (
	"math"
	"slices"
	"testing"
)

// The expected values in this file are those of SciPy 1.18.

func TestFriedman(t *testing.T) {
	scores := [][]float64{{1, 2, 3, 4}, {2, 1, inf, inf}, {1, 1, 3, 2}, {0.5, 3, 2, 4}, {1, 2, 4, 3}, {2, 2, 2, 2}}
	if got := MeanRanks(scores); !slices.EqualFunc(got, []float64{1.5, 2, 19.0 / 6, 20.0 / 6}, near) {
		t.Errorf("mean ranks %v", got)
	}
	if statistic, p := Friedman(scores); !near(statistic, 10.75) || !near(p, 0.013157459419443598) {
		t.Errorf("χ² = %v, p = %v", statistic, p)
	}
	if _, p := Friedman(scores[5:]); p != 1 {
		t.Errorf("with nothing but ties, p = %v", p)
	}
}

// The case of 53 is with method="exact". SciPy has no exact test for the 30 with ties,
// whose value comes from counting all the patterns of signs.
func TestWilcoxon(t *testing.T) {
	for _, c := range []struct {
		n, modulus int // a small modulus gives ties and zeros
		want       float64
	}{
		{6, 99, 0.84375}, {20, 99, 0.1230926513671875}, {50, 99, 0.02616696817119646}, {53, 99, 0.02256731247951671},
		{12, 5, 0.787109375}, {30, 7, 0.25441956520080566}, {300, 7, 4.529887402048716e-06}, {4, 1, 1},
	} {
		var differences []float64
		for i := 1; i <= c.n; i++ {
			differences = append(differences, float64(i%c.modulus)*[]float64{-1, 1, 1}[i%3])
		}
		if got, _ := Wilcoxon(differences); !near(got, c.want) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

// n straight wins have p = 2/2ⁿ, which Holm's correction multiplies by the count.
func TestSeedsNeeded(t *testing.T) {
	for comparisons, want := range map[int]int{0: 6, 1: 6, 2: 7, 3: 7, 6: 8, 7: 9, 15: 10, 91: 12} {
		if got := SeedsNeeded(comparisons); got != want {
			t.Errorf("%d comparisons need %d seeds, not %d", comparisons, want, got)
		}
	}
}

func TestScoringError(t *testing.T) {
	for blocks, want := range map[int]float64{0: 1.95996398, 2: 12.70620474, 4: 3.18244631, 20: 2.09302405} {
		if got := (ScoringError{1, blocks}).Margin(); math.Abs(got-want) > 1e-8 {
			t.Errorf("the margin for %d blocks is %v, want %v", blocks, got, want)
		}
	}
	// The outer two take no part. The rest average to the blocks 1 and 5.
	got := MedianError([]Blocked{{90, []float64{0, 180}}, {2, []float64{0, 4}}, {-9, []float64{-18, 0}}, {4, []float64{2, 6}}})
	if got != (ScoringError{2, 2}) {
		t.Errorf("got %+v", got)
	}
	if low, high := (ScoringError{Standard: 4 / 1.959963984540054}).Widen(7, 10, 10); !near(low, 5) || !near(high, 14) {
		t.Errorf("widened to %v and %v", low, high)
	}
}
