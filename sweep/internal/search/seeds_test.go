package search

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/sweep/sweep/internal/study"
)

// complete returns the configurations that have a result on three seeds, the best mean first.
func (r *instant) complete() []study.Params {
	var all []study.Params
	sums, counts := map[string]float64{}, map[string]int{}
	for i, run := range r.runs {
		if run.Status == study.OK {
			sums[run.Params] += run.Value
			if counts[run.Params]++; counts[run.Params] == 3 {
				all = append(all, r.proposals[i].Params)
			}
		}
	}
	slices.SortStableFunc(all, func(a, b study.Params) int {
		return int(math.Copysign(1, sums[r.series.IdentityOf(a)]-sums[r.series.IdentityOf(b)]))
	})
	return all
}

// Each seed has its optimum 0.15 from that of their mean, and a level of its own that
// dwarfs all that the settings do. A search that fits one seed ends 0.0225 away, squared.
func TestBayesFindsTheOptimumOfTheSeedsMean(t *testing.T) {
	shifts, levels := [][2]float64{{0.15, 0}, {-0.075, 0.13}, {-0.075, -0.13}}, []float64{0, 3, -2}
	for seed := range int64(3) {
		r, _ := searched(t, cube(2, study.Search{Method: "bayes", Runs: 60, Lag: 4, Seed: seed}), 1, func(p study.Params, seed, _ int64) float64 {
			a, b := p[0].Num-0.3-shifts[seed-1][0], p[1].Num-0.3-shifts[seed-1][1]
			return a*a + b*b + levels[seed-1]
		})
		if got := distance2(r.complete()[0]); got > 0.006 {
			t.Errorf("seed %d: the winner is %v away", seed, got)
		}
	}
}

// The loss falls towards a cliff, which on seed 3 comes earlier.
func cliff(limit float64) func(study.Params, int64, int64) float64 {
	return func(p study.Params, seed, _ int64) float64 {
		if p[0].Num > 0.75 || seed == 3 && p[0].Num > limit {
			return math.Inf(1)
		}
		return 0.02*distance2(p[1:]) - p[0].Num/2
	}
}

func TestASearchEndsWithAWinnerIfASettingIsStable(t *testing.T) {
	for _, method := range []string{"bayes", "sobol"} {
		for i, limit := range []float64{0.73, 0.7, 0.5, 0.1} {
			r, _ := searched(t, cube(2, study.Search{Method: method, Runs: 40, Lag: 4, Seed: int64(i)}), 1, cliff(limit))
			if winners := r.complete(); len(winners) == 0 || method == "bayes" && winners[0][0].Num < limit-0.2 ||
				len(r.runs) > 45 || limit > 0.6 && len(r.runs) != 40 {
				t.Errorf("%s, stable up to %v: %d runs, and the contenders %v", method, limit, len(r.runs), winners)
			}
		}
	}
}

func TestASeedThatAlwaysFailsEndsTheSearch(t *testing.T) {
	r, _ := searched(t, cube(2, study.Search{Method: "sobol", Runs: 80, Lag: 4}), 1, cliff(-1))
	if len(r.runs) > 80+hopelessAfter {
		t.Errorf("%d runs", len(r.runs))
	}
}

func TestASearchPastItsCapResumesTheSameWay(t *testing.T) {
	settings := study.Search{Method: "sobol", Runs: 20, Lag: 4}
	whole, _ := searched(t, cube(2, settings), 1, cliff(0.1))
	if len(whole.runs) <= 20 {
		t.Fatal("the search kept to its cap")
	}
	for stored := 15; stored <= len(whole.proposals); stored++ {
		table := cube(2, settings)
		table.Proposals = whole.proposals[:stored]
		if r, _ := searched(t, table, 1, cliff(0.1)); fmt.Sprint(r.proposals) != fmt.Sprint(whole.proposals) {
			t.Errorf("after %d runs it proposed\n%v\nwant\n%v", stored, r.proposals, whole.proposals)
		}
	}
}

// Only x0 matters, so contenders must differ in that.
func TestContendersReallyDiffer(t *testing.T) {
	r, _ := searched(t, cube(3, study.Search{Method: "bayes", Runs: 60, Lag: 4}), 1, func(p study.Params, seed, _ int64) float64 {
		return distance2(p[:1]) + float64(seed)/100
	})
	contenders := r.complete()
	for i, p := range contenders {
		for _, other := range contenders[:i] {
			if math.Abs(p[0].Num-other[0].Num) < 0.015 {
				t.Errorf("%v is a near-copy of %v", p, other)
			}
		}
	}
	if len(contenders) != 3 {
		t.Errorf("the contenders are %v", contenders)
	}
}

// The optimum lies e⁻⁸ from an end, and TPE's median loss after 30 runs is 0.03.
func TestBayesFindsAnOptimumCloseToAnEnd(t *testing.T) {
	for name, r := range map[string]study.Range{"top": {Low: 0.9, High: 0.99999, Log: true}, "bottom": {Low: 1.00001, High: 1.1}} {
		var least []float64
		for seed := range int64(5) {
			table := cube(1, study.Search{Method: "bayes", Runs: 30, Lag: 4, Seed: seed})
			table.Series.Axes[0].Range, table.Study.Seeds.Tune = &r, 1
			runner, _ := searched(t, table, 1, func(p study.Params, _, _ int64) float64 { return math.Pow(math.Log(math.Abs(1-p[0].Num))+8, 2) })
			least = append(least, math.Inf(1))
			for _, run := range runner.runs {
				least[seed] = min(least[seed], run.Value)
			}
		}
		if slices.Sort(least); least[2] > 0.03 {
			t.Errorf("near the %s, the losses are %v", name, least)
		}
	}
}
