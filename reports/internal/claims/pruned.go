package claims

import (
	"fmt"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
)

// A grid that lacks some of the paper's configurations may still judge a claim, if
// it has the full budget and seeds and every N that the claim names. Each
// configuration that is compared must be no worse than both its neighbours in α,
// and a second ν must move each winner by less than this share.
const radiusTolerance = 0.1

// checkPruning notes what keeps a configuration of a pruned grid from being compared.
func (t trial) checkPruning(s side, table *results.Table, config int) {
	step := table.Series.NameOf(study.Step)
	own, _ := table.Series.Params(config).Get(step)
	for _, factor := range []float64{0.5, 2} {
		line := table.Line(config, step)
		i := slices.IndexFunc(line, func(c int) bool {
			v, _ := table.Series.Params(c).Get(step)
			return v.Num == factor*own.Num
		})
		if i < 0 || table.Score(line[i]) < table.Score(config) { // with no run, the score is -Inf
			addNew(&t.claim.PruningLacks, fmt.Sprintf("%s is not shown to beat both its neighbours in α", s))
		}
	}
	if winner := table.Winner(); winner != results.None && !t.radiusIsHarmless(table, winner) {
		addNew(&t.claim.PruningLacks, fmt.Sprintf("no second ν is shown to move the winner of %s by under 10%%", s.method))
	}
}

// radiusIsHarmless reports whether the winner has all its tuning seeds at another
// of the paper's values of ν, and every such ν gives nearly the same worst gap.
// Those runs may come from any grid in the database.
func (t trial) radiusIsHarmless(table *results.Table, winner int) bool {
	params, seeds := table.Series.Params(winner), study.Seeds{Tune: t.study.Seeds.Tune}
	worstAt := func(nu float64) (float64, bool) {
		one := *table.Series
		one.Search, one.Axes = nil, nil
		for _, p := range params {
			axis := table.Series.Axes[table.Series.Axis(p.Name)]
			axis.Values, axis.When = []study.Value{p.Value}, ""
			if axis.Role() == study.Radius {
				axis.Values[0].Num = nu
			}
			one.Axes = append(one.Axes, axis)
		}
		runs, worst := t.runs(&results.Table{Series: &one}, 0, seeds), math.Inf(-1)
		for _, r := range runs {
			worst = max(worst, r.Value)
		}
		return worst, len(runs) == seeds.Tune
	}
	own, _ := params.Get(table.Series.NameOf(study.Radius))
	usual, _ := worstAt(own.Num)
	shown := false
	for _, nu := range paperValues(table.Series.Method, study.Radius, t.problem.D) {
		if other, complete := worstAt(nu); complete && nu != own.Num {
			if !(math.Abs(other-usual) < radiusTolerance*usual) {
				return false
			}
			shown = true
		}
	}
	return shown
}
