package problems

import (
	"math"

	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/solver"
)

// A noise-free value is compared with the mean of firstCheck samples. While it lies
// over doubtful standard errors away, the samples are doubled up to lastCheck, as
// a rare cost may not have shown yet. It is wrong if it is then plain errors away.
const (
	firstCheck, lastCheck = 16, 1024
	// Fewer samples than leastCheck tell too little of their own spread.
	leastCheck      = 8
	doubtful, plain = 3, 6
	// singlePrecision is the share of a value by which rounding may change it.
	singlePrecision = 1e-5
)

// CheckExact fails if a simulator's noise-free value at x is plainly not the mean of its
// samples, of which it takes at most calls. It does nothing on any other problem.
func (in *Instance) CheckExact(x []float64, exact float64, calls int) error {
	last := min(calls, lastCheck)
	if !in.checksExact || last < leastCheck || !(math.Abs(exact) <= math.MaxFloat64) {
		return nil
	}
	if err := in.evaluator.SetPoints(&solver.Points{Dim: len(x), Dense: x}); err != nil {
		return err
	}
	spread := newScoreSpread(last)
	for part := scoring(false, min(firstCheck, last)); ; part.From, part.To = part.To, min(2*part.To, last) {
		values := make([]float64, part.To-part.From)
		if err := in.evaluator.Values(part, values); err != nil {
			return err
		}
		for _, v := range values {
			spread.add(v)
		}
		excess := math.Abs(spread.mean-exact) - singlePrecision*max(math.Abs(exact), singlePrecision)
		switch standardError := spread.standardError(); {
		case !(excess > doubtful*standardError), part.To == last && excess <= plain*standardError:
			return nil
		case part.To == last:
			return usage.Errorf("the noise-free value at x = %.6g is %.6g, but %d samples there have the mean %.6g, with a standard error of %.2g; "+
				"it must be the mean of the samples", x[:min(len(x), 10)], exact, last, spread.mean, standardError)
		}
	}
}
