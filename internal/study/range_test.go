package study

import (
	"math"
	"testing"
)

// The odds of the ends are 1/9 and 9³, so each quarter of the range multiplies them by 9.
func TestALogitRangeIsEvenInTheOdds(t *testing.T) {
	r := Range{Low: 0.1, High: 729.0 / 730, Logit: true}
	for i, want := range []float64{0.1, 0.5, 0.9, 81.0 / 82, 729.0 / 730} {
		if share := float64(i) / 4; math.Abs(r.At(share)-want) > 1e-12 || math.Abs(r.Share(want)-share) > 1e-12 {
			t.Errorf("at %v lies %v, want %v, whose share is %v", share, r.At(share), want, r.Share(want))
		}
	}
}
