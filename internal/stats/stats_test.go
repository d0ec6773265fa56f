package stats

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

var inf, nan = math.Inf(1), math.NaN()

func near(got, want float64) bool {
	return got == want || math.IsNaN(got) && math.IsNaN(want) || math.Abs(got/want-1) < 1e-12
}

func oneTo(n int) []float64 {
	xs := make([]float64, n)
	for i := range xs {
		xs[i] = float64(i + 1)
	}
	return xs
}

func TestPercentile(t *testing.T) {
	uneven := []float64{-3, 0.5, 0.7, 2, 11, 40, 1000}
	for _, c := range []struct {
		sorted  []float64
		p, want float64
	}{
		// From numpy.percentile.
		{oneTo(20), 35, 7.65}, {oneTo(20), 50, 10.5}, {oneTo(20), 65, 13.35},
		{uneven, 0, -3}, {uneven, 10, -0.9}, {uneven, 35, 0.83}, {uneven, 50, 2},
		{uneven, 65, 10.1}, {uneven, 99, 942.4}, {uneven, 100, 1000},

		{[]float64{7}, 35, 7},
		{[]float64{1, 2, inf}, 50, 2},
		{[]float64{1, 2, inf}, 51, inf},
		{[]float64{inf, inf}, 50, inf},
		{[]float64{-inf, 2, 3}, 49, -inf},
		{[]float64{-inf, 2, 3}, 50, 2},
		{[]float64{-inf, -inf}, 50, -inf},
		{[]float64{-inf, inf}, 50, inf},
		{[]float64{-1.5e308, 1.5e308}, 75, 0.75e308},
		// 0.07 × 100 is a little above 7 in floating point.
		{append(oneTo(8), slices.Repeat([]float64{inf}, 93)...), 7, 8},
		{nil, 50, nan}, {uneven, -1, nan}, {uneven, 101, nan}, {uneven, nan, nan},
	} {
		if got := Percentile(c.sorted, c.p); !near(got, c.want) {
			t.Errorf("Percentile(%v, %v) = %v, want %v", c.sorted, c.p, got, c.want)
		}
	}
}

// The ranks are from scipy.stats.quantile_test(x).confidence_interval(0.95).
func TestMedianInterval(t *testing.T) {
	for _, c := range [][3]int{{6, 1, 6}, {8, 1, 8}, {9, 2, 8}, {17, 5, 13}, {20, 6, 15}, {100, 40, 61}, {2000, 956, 1045}} {
		if low, high, ok := MedianInterval(oneTo(c[0])); !ok || low != float64(c[1]) || high != float64(c[2]) {
			t.Errorf("n = %d: got %v, %v, %v, want %v", c[0], low, high, ok, c[1:])
		}
	}
	for n := range 6 {
		if low, high, ok := MedianInterval(oneTo(n)); ok || low != -inf || high != inf {
			t.Errorf("n = %d: got %v, %v, %v, want no interval", n, low, high, ok)
		}
	}
}

// The p-values are from scipy.stats.binomtest, which refuses only 0 and 0.
func TestSignTest(t *testing.T) {
	for _, c := range []struct {
		wins, losses int
		want         float64
	}{
		{17, 0, 1.52587890625e-05}, {13, 4, 0.049041748046875}, {12, 5, 0.143463134765625},
		{9, 8, 1}, {5, 5, 1}, {1, 0, 1}, {6, 0, 0.03125}, {2, 9, 0.0654296875},
		{1050, 950, 0.026824146240280546}, {0, 0, 1},
	} {
		if got := SignTest(c.wins, c.losses); !near(got, c.want) {
			t.Errorf("SignTest(%d, %d) = %v, want %v", c.wins, c.losses, got, c.want)
		}
	}
}

func TestHolm(t *testing.T) {
	for _, c := range [][2][]float64{
		{{0.01, 0.04, 0.03, 0.005}, {0.03, 0.06, 0.06, 0.02}},
		{{0.02, 0.6, 0.02, 0.7}, {0.08, 1, 0.08, 1}},
		{{0.3}, {0.3}},
		{nil, nil},
	} {
		if got := Holm(c[0]); !slices.EqualFunc(got, c[1], near) {
			t.Errorf("Holm(%v) = %v, want %v", c[0], got, c[1])
		}
	}
}

func TestCompare(t *testing.T) {
	for _, c := range []struct {
		name string
		a, b []float64
		want Comparison
	}{
		{
			"SciPy's binomtest and quantile_test",
			[]float64{1.2, 0.8, 3.1, 0.45, 2.2, 1.9, 0.7, 5.5, 1.1, 0.95, 2.8},
			[]float64{3.9, 2.1, 2.9, 1.8, 9.1, 4.4, 0.7, 12, 5.2, 1.3, 7.7},
			Comparison{Wins: 9, Losses: 1, Ties: 1, P: 0.021484375, Ratio: 2.625, HasRatio: true, Low: 1, High: 4.136363636363636, HasInterval: true},
		},
		{"no pairs", nil, nil, Comparison{P: 1, Ratio: 1, High: inf}},
		{"ties", []float64{inf, nan, 0, -1}, []float64{inf, inf, 0, -1}, Comparison{Ties: 4, P: 1, Ratio: 1, HasRatio: true, High: inf}},
		{"B diverges", []float64{1, 0, -1}, []float64{inf, inf, nan}, Comparison{Wins: 3, P: 0.25, Ratio: inf, HasRatio: true, High: inf}},
		{"each diverges once", []float64{1, inf}, []float64{inf, 1}, Comparison{Wins: 1, Losses: 1, P: 1, Ratio: 1, HasRatio: true, High: inf}},
		{"even count", []float64{1, 1}, []float64{4, 16}, Comparison{Wins: 2, P: 0.5, Ratio: 8, HasRatio: true, High: inf}},
		{"a zero gap away from the median", []float64{0, 1, 1}, []float64{1, 2, 3}, Comparison{Wins: 3, P: 0.25, Ratio: 3, HasRatio: true, NonPositive: 1, High: inf}},
		{"negative gaps", []float64{-2, -1, 0}, []float64{-1, 1, 1}, Comparison{Wins: 3, P: 0.25, Ratio: inf, NonPositive: 3, High: inf}},
	} {
		got := Compare(c.a, c.b)
		if near(got.Ratio, c.want.Ratio) {
			got.Ratio = c.want.Ratio
		}
		if got != c.want {
			t.Errorf("%s:\n got %+v\nwant %+v", c.name, got, c.want)
		}
	}
}

func TestSwappingInvertsAComparison(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	pool := []float64{-inf, -2, -1, 0, 1e-9, 0.5, 1, 2, 3, 7, 1e11, inf, nan}
	for range 3000 {
		var a, b []float64
		for range r.IntN(21) {
			a, b = append(a, pool[r.IntN(len(pool))]), append(b, pool[r.IntN(len(pool))])
		}
		ab, ba := Compare(a, b), Compare(b, a)
		counts := ab.Wins == ba.Losses && ab.Wins+ab.Losses+ab.Ties == len(a) && ab.P == ba.P
		ratios := near(ab.Ratio, 1/ba.Ratio) && near(ab.Low, 1/ba.High) && ab.HasRatio == ba.HasRatio
		if !counts || !ratios || !(ab.Low <= ab.Ratio && ab.Ratio <= ab.High) {
			t.Fatalf("a = %v, b = %v:\n%+v\n%+v", a, b, ab, ba)
		}
	}
}

func sameSteps(a, b []Profile) bool {
	return slices.EqualFunc(a, b, func(a, b Profile) bool { return slices.Equal(a.X, b.X) && slices.Equal(a.Share, b.Share) })
}

func TestProfiles(t *testing.T) {
	costs := [][]float64{{30, 60, inf}, {100, 25, nan}, {40, 40, inf}, {inf, inf, inf}}
	data := DataProfiles(costs, []int{2, 4, 3, 9})
	want := []Profile{
		{X: []float64{10, 20}, Share: []float64{0.5, 0.75}},
		{X: []float64{5, 10, 20}, Share: []float64{0.25, 0.5, 0.75}},
		{},
	}
	if !sameSteps(data, want) {
		t.Errorf("data profiles %v, want %v", data, want)
	}
	for _, c := range [][2]float64{{9, 0}, {10, 0.5}, {19, 0.5}, {inf, 0.75}} {
		if got := data[0].At(c[0]); got != c[1] {
			t.Errorf("At(%v) = %v, want %v", c[0], got, c[1])
		}
	}
	want = []Profile{{X: []float64{1, 4}, Share: []float64{0.5, 0.75}}, {X: []float64{1, 2}, Share: []float64{0.5, 0.75}}, {}}
	if got := PerformanceProfiles(costs); !sameSteps(got, want) {
		t.Errorf("performance profiles %v, want %v", got, want)
	}
	want = []Profile{{X: []float64{1}, Share: []float64{1}}, {}}
	if got := PerformanceProfiles([][]float64{{0, 5}}); !sameSteps(got, want) {
		t.Errorf("with a cost of 0: %v, want %v", got, want)
	}
	if got := PerformanceProfiles(nil); len(got) != 0 {
		t.Errorf("with no problems: %v", got)
	}
}

// Half of 40 problems are solved, on each of their 5 seeds. The band is then the
// binomial's for 40 trials, 14 to 26, and not the narrower one for 200.
func TestBandDrawsWholeProblems(t *testing.T) {
	var costs [][]float64
	var problems []int
	for row := range 200 {
		costs, problems = append(costs, []float64{[]float64{7, inf}[row/100]}), append(problems, row/5)
	}
	low, high := PerformanceProfiles(costs)[0].Band(problems)
	if math.Abs(low[0]*40-14) > 1.01 || math.Abs(high[0]*40-26) > 1.01 {
		t.Errorf("the band is %v to %v", low, high)
	}
}
