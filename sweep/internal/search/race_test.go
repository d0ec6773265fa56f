package search

import (
	"testing"

	"github.com/sweep/sweep/internal/rank"
	"github.com/sweep/sweep/store"
)

// tabulated answers from a table of losses, by configuration and seed.
type tabulated struct {
	Runner
	table  *rank.Table
	losses [][]float64
}

func (r tabulated) Seeds(configs []int, first, last int) error {
	for _, c := range configs {
		for seed := first; seed <= last; seed++ {
			r.table.Set(c, seed, store.OK, r.losses[c][seed-1])
		}
	}
	return nil
}

// The second configuration runs first and sets the bar at 5. The first ties with
// it, and ties go to the first. The third is out after one seed.
func TestARaceKeepsTiesAndDropsTheRest(t *testing.T) {
	series := &store.Series{Axes: []store.Axis{{Name: "a", Values: []store.Value{{Num: 1}, {Num: 2}, {Num: 3}}}}}
	table := rank.New(&store.Study{Seeds: store.Seeds{Tune: 3}}, &store.Problem{}, series)
	if err := (Race{}).Run(tabulated{table: table, losses: [][]float64{{5, 1, 1}, {1, 5, 1}, {6, 0, 0}}}, table, table.Configs); err != nil {
		t.Fatal(err)
	}
	if table.Winner() != 0 || !table.Finished() || table.Counts().Stored != 7 {
		t.Errorf("the winner is %d after %d runs, want 0 after 7", table.Winner(), table.Counts().Stored)
	}
}
