package solve

import (
	"testing"

	"github.com/sweep/sweep/solver"
)

func TestALongHistoryKeepsEvenlySpacedVisits(t *testing.T) {
	var h history
	for i := range int64(5000) { // two points on two samples each
		x := float64(2 * i)
		h.add(&solver.Points{Dim: 1, Dense: []float64{x, x + 1}}, solver.Samples{To: 2}, []float64{x, 0, x + 2, 0}, 4*i, 4*i+4)
	}
	if len(h.visits) != 1250 {
		t.Fatalf("it has %d of 10000 visits, want every eighth", len(h.visits))
	}
	for i, v := range h.visits {
		if x := float64(8 * i); v.X[0] != x || v.Value != x+1 || v.Calls != int64(2*x)+2 {
			t.Fatalf("visit %d is %+v", i, v)
		}
	}
}
