package random

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

func TestOddsMatchGonum(t *testing.T) {
	for _, law := range []distuv.Binomial{{N: 33, P: 0.5}, {N: 1000, P: 0.017}, {N: 1e6, P: 1.0 / 60000}, {N: 1e5, P: 0.25}} {
		mode := math.Floor((law.N + 1) * law.P)
		for _, k := range []float64{0, 1, mode - 3, mode, mode + 1, 2*mode - 1} {
			want := law.LogProb(k) - law.LogProb(mode)
			if got := logOddsToMode(law.N, law.P, k); math.Abs(got-want) > 1e-8 {
				t.Errorf("%+v at %v: %v, want %v", law, k, got, want)
			}
		}
	}
}

// Pearson's test, on classes that each expect at least a hundredth of the draws.
func TestBinomialHasItsDistribution(t *testing.T) {
	const draws = 200_000
	for _, law := range []distuv.Binomial{{N: 33, P: 0.5}, {N: 1e6, P: 1.0 / 60000}, {N: 5e4, P: 0.01}, {N: 3e9, P: 1.0 / 60000}} {
		numbers, seen := sequence{stream: 7}, map[float64]float64{}
		for range draws {
			seen[binomial(&numbers, law.N, law.P)]++
		}
		got, want := []float64{0}, []float64{0}
		for k := 0.0; k < law.Mean()+8*law.StdDev() && k <= law.N; k++ {
			if last := len(want) - 1; want[last] > draws/100 && floats.Sum(want) < draws*0.99 {
				got, want = append(got, 0), append(want, 0)
			}
			got[len(got)-1] += seen[k]
			want[len(want)-1] += draws * law.Prob(k)
		}
		p := distuv.ChiSquared{K: float64(len(want) - 1)}.Survival(stat.ChiSquare(got, want))
		if floats.Sum(got) != draws || p < 0.001 {
			t.Errorf("%+v: %v draws in range, p = %v", law, floats.Sum(got), p)
		}
	}
}

// A multinomial count has the mean np and the variance np(1−p), and two counts have
// the covariance −np². The sizes reach single draws, binomials, and a mixture.
func TestCountsHaveTheMomentsOfAMultinomial(t *testing.T) {
	const places, repeats, p = 5, 20_000, 1.0 / 5
	for _, n := range []int{12, binomialFrom*places + 3, 1000, 1e9} {
		var columns [places][]float64
		for k := range int64(repeats) {
			counts := make([]float64, places)
			AddCounts(counts, Stream(1, Samples, k), 0, n)
			AddCounts(counts, Stream(1, Samples, k), n, 2*n)
			if floats.Sum(counts) != float64(2*n) {
				t.Fatalf("%d draws gave %v", 2*n, counts)
			}
			for i, count := range counts {
				columns[i] = append(columns[i], count)
			}
		}
		total := float64(2 * n)
		variance := total * p * (1 - p)
		slack := 4 * variance * math.Sqrt(2.0/repeats)
		for i, column := range columns {
			mean, spread := stat.MeanVariance(column, nil)
			covariance := stat.Covariance(column, columns[(i+1)%places], nil)
			if math.Abs(mean-total*p) > 4*math.Sqrt(variance/repeats) || math.Abs(spread-variance) > slack || math.Abs(covariance+total*p*p) > slack {
				t.Errorf("place %d of %v draws: mean %v, variance %v, covariance %v", i, total, mean, spread, covariance)
			}
		}
	}
}

func TestFewDrawsAreThoseOfBelow(t *testing.T) {
	got, want := make([]float64, 7), make([]float64, 7)
	AddCounts(got, 5, 3, 3+7*binomialFrom)
	for i := range 7 * binomialFrom {
		want[Below(5, 3+i, 7)]++
	}
	if !slices.Equal(got, want) {
		t.Errorf("%v, want %v", got, want)
	}
}
