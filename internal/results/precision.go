package results

import (
	"math"

	"github.com/sweep/sweep/internal/number"
)

const (
	// roundingError is the relative error that a computed objective is taken to have. It
	// is 512 units in the last place, twice the typical error of a sum of 60,000 terms.
	roundingError = 0x1p-43
	// residualError is the same for one residual. It is 8 units in the last place;
	// runs end up to 5 from F* on the functions of Meyer and of Watson.
	residualError = 0x1p-49
)

// Precision returns the least difference from a finite loss that is more than
// rounding in the objective, or than the doubt about F*.
//
// Near a minimum, residuals are small differences of terms that may still be as large
// as at the start. The error of a sum of squares F thus grows with √(F · descent), and
// where the residuals are all rounding, so are all the digits of F.
func (s Scale) Precision(loss float64) float64 {
	size := math.Abs(loss)
	if s.FStar != nil {
		size += math.Abs(*s.FStar)
	}
	descent := 0.0
	if s.F0 != nil && number.Finite(*s.F0) {
		descent = max(s.Loss(*s.F0)-loss, 0)
	}
	ofSum := roundingError * size
	ofResiduals := residualError * math.Sqrt(size) * math.Sqrt(descent)
	ofZero := roundingError * roundingError * descent
	return max(ofSum, ofResiduals, ofZero) + s.Slack
}

// Tied reports whether two losses are equal to within their precision.
func (s Scale) Tied(a, b float64) bool {
	return a == b || number.Finite(a) && number.Finite(b) && math.Abs(a-b) <= max(s.Precision(a), s.Precision(b))
}

// Below reports whether loss a is lower than b by more than their precision.
func (s Scale) Below(a, b float64) bool { return a < b && !s.Tied(a, b) }

// Pair returns two losses as they are compared. Tied ones are equal, and a gap that
// is tied with zero is zero, so that no win and no ratio rests on rounding.
func (s Scale) Pair(a, b float64) (float64, float64) {
	if s.Tied(a, b) {
		a = min(a, b)
		b = a
	}
	return s.zeroed(a), s.zeroed(b)
}

func (s Scale) zeroed(loss float64) float64 {
	if s.FStar != nil && s.Tied(loss, 0) {
		return 0
	}
	return loss
}
