package search

import (
	"math"
	"testing"

	"github.com/sweep/sweep/internal/study"
)

// On a cosine schedule a long run is behind at every early step, and ends best.
func TestLongRunsAreNotStoppedForTheirLength(t *testing.T) {
	for seed := range int64(10) {
		table := cube(1, study.Search{Method: "random", Runs: 80, Lag: 4, Seed: seed, StopEarly: true})
		table.Series.Axes = append(table.Series.Axes, study.Axis{Name: "epochs", Values: []study.Value{{Num: 16}, {Num: 32}, {Num: 100}}})
		r, _ := searched(t, table, 0, func(p study.Params, _, step int64) float64 {
			return 0.1*distance2(p[:1]) + 1/p[1].Num + 1 + math.Cos(math.Pi*float64(step)/p[1].Num)
		})
		best, stopped := math.Inf(1), 0
		for _, run := range r.runs {
			if run.Status == study.OK {
				best = min(best, run.Value)
			} else {
				stopped++
			}
		}
		if best > 0.012 || stopped < 20 { // 0.01 is the least there is, and 32 epochs give 0.031
			t.Errorf("seed %d: the best run has %v, and %d were stopped", seed, best, stopped)
		}
	}
}

func TestTheWanderingRunsOfBayesCoverTheSpace(t *testing.T) {
	r, _ := searched(t, cube(2, study.Search{Method: "bayes", Runs: 100, Lag: 4}), 1, func(p study.Params, _, _ int64) float64 { return distance2(p) })
	quadrants := map[[2]bool]bool{}
	for i := wanderEvery - 1; i < 6*wanderEvery; i += wanderEvery {
		p := r.proposals[i].Params
		quadrants[[2]bool{p[0].Num < 0.5, p[1].Num < 0.5}] = true
	}
	if len(quadrants) != 4 {
		t.Errorf("six such runs lie in %d quadrants", len(quadrants))
	}
}
