package execute

import (
	"slices"
	"testing"
)

func TestCheckpointsSuitBothAxes(t *testing.T) {
	for _, budget := range []int64{1, 7, 1e6, 61600000, 1 << 53} {
		c := checkpoints(budget)
		if c[0] != 0 || c[len(c)-1] != budget || len(c) > 101 || budget >= 1e6 && len(c) < 90 {
			t.Errorf("budget %d: %v", budget, c)
		}
		for _, share := range []int64{2, 20, 100, 100000} {
			if !slices.Contains(c, budget/share) {
				t.Errorf("budget %d lacks 1/%d", budget, share)
			}
		}
	}
}
