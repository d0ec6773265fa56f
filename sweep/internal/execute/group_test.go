package execute

import (
	"math"
	"testing"
	"time"
)

func TestTimeIsSharedByEvaluations(t *testing.T) {
	shares := timeShares{since: time.Now().Add(-4000 * time.Hour), evals: []int64{1e9, 3e9}, seconds: make([]float64, 2)}
	first := shares.settle(0) / 3600
	shares.since = shares.since.Add(-500 * time.Hour)
	if second := shares.settle(1) / 3600; math.Abs(first-1000) > 1 || math.Abs(second-3500) > 1 {
		t.Errorf("the runs took %v and %v hours, want 1000 and 3500", first, second)
	}
}
