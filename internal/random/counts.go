package random

import (
	"math"

	"github.com/sweep/sweep/internal/exact"
)

// binomialFrom is the mean count from which one binomial for an item is cheaper
// than its draws one by one. binomial needs it to be at least 10.
const binomialFrom = 48

// AddCounts makes the draws from to to-1 of a stream, each uniform on the places of
// counts, and adds to each place how often it came up. The cost is bounded by a
// multiple of len(counts), however many draws there are.
//
// Up to binomialFrom draws for each place are the very draws of Below. More than
// that have the same multinomial distribution, but depend on both from and to.
func AddCounts(counts []float64, stream uint64, from, to int) {
	// The binomials take their numbers from a stream that no draw of Below uses.
	numbers := sequence{stream: Word(^stream, uint64(from))}
	for len(counts) > 1 && to-from > binomialFrom*len(counts) {
		count := binomial(&numbers, float64(to-from), 1/float64(len(counts)))
		counts[0] += count
		counts, from = counts[1:], from+int(count)
	}
	if len(counts) == 1 {
		counts[0] += float64(to - from)
		return
	}
	for i := from; i < to; i++ {
		counts[Below(stream, i, len(counts))]++
	}
}

// A sequence hands out the numbers of a stream in turn.
type sequence struct {
	stream uint64
	used   int
}

func (s *sequence) uniform() float64 {
	s.used++
	return Uniform(s.stream, s.used)
}

// binomial returns the successes in n trials of chance p, for p ≤ 1/2 and np ≥ 10.
//
// It is the exact rejection method BTRS, with the constants and letters of W. Hörmann,
// "The generation of binomial random variates" (1993). gonum's binomial would give
// other bits on other machines.
func binomial(numbers *sequence, n, p float64) float64 {
	mean := float64(n * p)
	deviation := math.Sqrt(mean * (1 - p))
	b := 1.15 + float64(2.53*deviation)
	a := -0.0873 + float64(0.0248*b) + float64(0.01*p)
	surelyBelow := 0.92 - 4.2/b
	for {
		u, v := numbers.uniform()-0.5, numbers.uniform()
		margin := 0.5 - math.Abs(u)
		k := math.Floor(float64((2*a/margin+b)*u) + mean + 0.5)
		if k < 0 || k > n {
			continue
		}
		if margin >= 0.07 && v <= surelyBelow {
			return k
		}
		height := v * (2.83 + 5.1/b) * deviation / (a/(margin*margin) + b)
		if exact.Log(height) <= logOddsToMode(n, p, k) {
			return k
		}
	}
}

// logOddsToMode returns log(P(k)/P(mode)) for n trials of chance p.
func logOddsToMode(n, p, k float64) float64 {
	mode := math.Floor((n + 1) * p)
	return logFactorialRatio(mode, k) + logFactorialRatio(n-mode, n-k) + float64((k-mode)*exact.Log(p/(1-p)))
}

// stirlingFrom is where the first term that stirlingRest leaves out falls below 10⁻¹³.
const stirlingFrom = 30

// logFactorialRatio returns log(a!/b!), with no cancellation when both are large.
func logFactorialRatio(a, b float64) float64 {
	raisedA, raisedB := 1.0, 1.0 // the factors that bring a and b up to where the series holds
	for ; a < stirlingFrom; a++ {
		raisedA *= a + 1
	}
	for ; b < stirlingFrom; b++ {
		raisedB *= b + 1
	}
	return float64((a+0.5)*exact.Log1p((a-b)/b)) + float64((a-b)*(exact.Log(b)-1)) +
		stirlingRest(a) - stirlingRest(b) + exact.Log(raisedB/raisedA)
}

// stirlingRest returns log x! − log(√(2πx)·(x/e)ˣ).
func stirlingRest(x float64) float64 {
	square := x * x
	return (1.0/12 - (1.0/360-1.0/1260/square)/square) / x
}
