package search

import (
	"iter"
	"testing"

	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
)

// tabulated answers from a table of losses, by configuration and seed.
type tabulated struct {
	losses [][]float64
}

func (tabulated) Workers() int { return 1 }

func (r tabulated) Start(jobs iter.Seq[Job]) func() error {
	for j := range jobs {
		j.Done(study.Run{Status: study.OK, Value: r.losses[int(j.Params[0].Num)-1][j.Seed-1]})
	}
	return func() error { return nil }
}

// The second configuration runs first and sets the bar at 5. The first ties with
// it, and ties go to the first. The third is out after one seed.
func TestARaceKeepsTiesAndDropsTheRest(t *testing.T) {
	series := &study.Series{Axes: []study.Axis{{Name: "a", Values: []study.Value{{Num: 1}, {Num: 2}, {Num: 3}}}}}
	table := results.New(&study.Study{Seeds: study.Seeds{Tune: 3}}, &study.Problem{}, series)
	if err := (Race{}).Run(tabulated{losses: [][]float64{{5, 1, 1}, {1, 5, 1}, {6, 0, 0}}}, table, table.Configs); err != nil {
		t.Fatal(err)
	}
	if table.Winner() != 0 || !table.Finished() || table.Counts().Stored != 7 {
		t.Errorf("the winner is %d after %d runs, want 0 after 7", table.Winner(), table.Counts().Stored)
	}
}
