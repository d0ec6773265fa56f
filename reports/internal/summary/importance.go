package summary

import (
	"cmp"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/reports/internal/importance"
)

// An Importance tells how much one parameter matters to the score.
type Importance struct {
	Axis    string  `json:"axis"`
	Share   float64 `json:"share"`
	Matters bool    `json:"matters"`
}

// Importance is estimated from this many configurations. The time that it takes
// grows with the cube of their number.
const (
	MinTrials = 12
	maxTrials = 100
)

// Varies reports whether an axis has more than one value.
func Varies(axis study.Axis) bool { return axis.Range != nil || len(axis.Values) > 1 }

// importance returns nil for too few configurations. One that diverged or failed
// counts as the worst of the others.
func (r reader) importance() ([]Importance, error) {
	t := r.table
	configs := slices.DeleteFunc(slices.Clone(t.Configs), func(c int) bool { return len(t.Losses(c)) == 0 })
	if len(configs) > maxTrials { // the early ones cover the space best
		configs = append(configs[:maxTrials/2], thin(configs[maxTrials/2:], maxTrials/2)...)
	}
	losses, seeds, err := r.expectedLosses(configs)
	finite := slices.DeleteFunc(slices.Clone(losses), func(v float64) bool { return !number.Finite(v) })
	if err != nil || len(configs) < MinTrials || !slices.ContainsFunc(t.Series.Axes, Varies) || len(finite) < 2 {
		return nil, err
	}
	axes := slices.DeleteFunc(slices.Clone(t.Series.Axes), func(a study.Axis) bool { return !Varies(a) })
	points := make([]importance.Point, len(configs))
	for i, c := range configs {
		points[i], losses[i] = pointOf(axes, t.Series.Params(c)), min(losses[i], slices.Max(finite))
	}
	space := spaceOf(axes)
	importance.Level(points, losses, seeds, space)
	var all []Importance
	for i, influence := range importance.Estimate(points, losses, space) {
		all = append(all, Importance{axes[i].Name, influence.Share, influence.Clear})
	}
	slices.SortStableFunc(all, func(a, b Importance) int { return cmp.Compare(b.Share, a.Share) })
	return all, nil
}

// expectedLosses returns the loss of each configuration on the first seed that it has,
// and that seed. A run that was stopped is taken to improve from
// there on as much as the finished ones typically did.
func (r reader) expectedLosses(configs []int) (losses []float64, seeds []int64, err error) {
	var firsts, finished []run
	details := r.table.Counts().Stopped > 0
	for _, c := range configs {
		runs, err := r.runs(c, study.Seeds{Tune: r.table.Study.Seeds.Tune}, details)
		if err != nil {
			return nil, nil, err
		}
		firsts = append(firsts, runs[0])
		if runs[0].Status == study.OK {
			finished = append(finished, runs[0])
		}
	}
	for _, one := range firsts {
		losses, seeds = append(losses, expectedLoss(one, finished)), append(seeds, one.Seed)
	}
	return losses, seeds, nil
}

func expectedLoss(one run, finished []run) float64 {
	if one.Status != study.Stopped || len(one.Trace) == 0 {
		return one.Value
	}
	last := one.Trace[len(one.Trace)-1]
	var gains []float64
	for _, other := range finished {
		if then := pointsAt([]run{other}, last.Evals); len(then) > 0 && number.Finite(then[0].Value) {
			gains = append(gains, then[0].Value-other.Value)
		}
	}
	if len(gains) == 0 {
		return last.Value
	}
	slices.Sort(gains)
	return last.Value - stats.Percentile(gains, 50)
}

func spaceOf(axes []study.Axis) importance.Space {
	space := importance.Space{
		Draw:       func(uniform []float64) importance.Point { return pointOf(axes, drawParams(axes, uniform)) },
		Dependents: map[int][]int{},
	}
	for i, axis := range axes {
		space.Words = append(space.Words, !axis.Numeric())
		for _, c := range axis.Conditions() {
			parent := slices.IndexFunc(axes, func(a study.Axis) bool { return a.Name == c.Axis })
			space.Dependents[parent] = append(space.Dependents[parent], i)
		}
	}
	return space
}

// pointOf gives a number its position on its axis, and a word its index. Where it
// does not apply, a number lies in the middle, and a word is unlike all others.
func pointOf(axes []study.Axis, params study.Params) importance.Point {
	point := make(importance.Point, len(axes))
	for i, axis := range axes {
		v, applies := params.Get(axis.Name)
		switch {
		case !axis.Numeric() && applies:
			point[i] = float64(slices.Index(axis.Values, v))
		case !axis.Numeric():
			point[i] = -1
		case applies:
			point[i] = results.Position(axis, v)
		default:
			point[i] = 0.5
		}
	}
	return point
}

// drawParams turns a number from 0 to 1 for each axis into a configuration.
func drawParams(axes []study.Axis, uniform []float64) study.Params {
	params := make(study.Params, len(axes))
	for i, axis := range axes {
		params[i].Name = axis.Name
		if axis.Range != nil {
			params[i].Num = axis.Range.At(uniform[i])
		} else {
			params[i].Value = axis.Values[int(uniform[i]*float64(len(axis.Values)))]
		}
	}
	// An axis that is not among these has one value, which meets its conditions.
	var applies func(name string) bool
	fails := func(c study.Condition) bool {
		v, ok := params.Get(c.Axis)
		return ok && (!applies(c.Axis) || !slices.Contains(c.Is, v))
	}
	applies = func(name string) bool {
		i := slices.IndexFunc(axes, func(a study.Axis) bool { return a.Name == name })
		return !slices.ContainsFunc(axes[i].Conditions(), fails)
	}
	return slices.DeleteFunc(slices.Clone(params), func(p study.Param) bool { return !applies(p.Name) })
}
