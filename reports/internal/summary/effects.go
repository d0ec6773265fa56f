package summary

import (
	"cmp"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
)

// An Effect follows the tuning seeds of one configuration for each value of an
// axis.
type Effect struct {
	Axis    string
	Retuned bool // the other axes are tuned for each value, not held at the winner's
	Thinned bool // some values are left out
	Partial bool // some configurations lack seeds
	Courses []Course
}

// A Course is the progress of one configuration's tuning seeds.
type Course struct {
	Value       study.Value
	Winner      bool
	ByEvals     Range
	ByIteration Range // along the Group axis only
}

// A Range is the mean, least and greatest score at each X.
type Range struct{ X, Mean, Min, Max []float64 }

// A Map holds the best tuning score at each pair of values of two axes.
type Map struct {
	Rows, Columns study.Axis // Rows has no name where only one axis varies
	Retuned       bool       // further axes vary, and a cell is the best over them
	Thinned       bool       // some values are left out
	Cells         [][]Cell
}

// A Cell is one score of a Map.
type Cell struct {
	Value     float64
	Bound     bool // seeds are missing, so the true score is this or worse
	Winner    bool
	Unvisited bool // a search has passed it by
}

// The most values of an axis that a figure can show.
const (
	maxCourses = 32
	maxCells   = 48
)

// minCells is the size of the smallest map that says more than a sentence would.
const minCells = 3

// shownPlaces returns at most n indices into an axis's values, evenly spaced but for
// one that gives way to the winner's.
func shownPlaces(s *study.Series, axis, winner, n int) []int {
	all := make([]int, len(s.Axes[axis].Values))
	for i := range all {
		all[i] = i
	}
	kept := thin(all, n)
	if winner != results.None && s.Place(winner, axis) >= 0 {
		place := s.Place(winner, axis)
		i, _ := slices.BinarySearch(kept, place)
		kept[i] = place
	}
	return kept
}

// effects follows each axis that varies, but the radius, which has its sensitivity.
func (r reader) effects(winner int) ([]Effect, error) {
	s := r.table.Series
	var effects []Effect
	for i, axis := range s.Axes {
		if _, applies := s.Params(winner).Get(axis.Name); !applies || len(axis.Values) < 2 || axis.Role() == study.Radius {
			continue
		}
		effect, err := r.effect(winner, i)
		if err != nil {
			return nil, err
		}
		if len(effect.Courses) > 0 {
			effects = append(effects, effect)
		}
	}
	return effects, nil
}

func (r reader) effect(winner, axis int) (Effect, error) {
	t, a := r.table, r.table.Series.Axes[axis]
	// A step size tuned for one N, or for one kind of something, says little of another.
	e := Effect{Axis: a.Name, Retuned: a.Role() == study.Group || !a.Numeric(), Thinned: len(a.Values) > maxCourses}
	candidates := t.Configs
	if !e.Retuned {
		candidates = t.Line(winner, a.Name)
	}
	byPlace := make([][]int, len(a.Values))
	for _, c := range candidates {
		if place := t.Series.Place(c, axis); place >= 0 {
			byPlace[place] = append(byPlace[place], c)
		}
	}
	var first Range
	for _, place := range shownPlaces(t.Series, axis, winner, maxCourses) {
		config := t.Best(byPlace[place])
		if slices.Contains(byPlace[place], winner) {
			config = winner
		} else if config == results.None {
			config = r.mostPromising(byPlace[place])
		}
		runs, err := r.runs(config, study.Seeds{Tune: t.Study.Seeds.Tune}, true)
		if err != nil {
			return e, err
		}
		course := Course{Value: a.Values[place], Winner: config == winner, ByEvals: byEvals(runs, r.scale).compact(first)}
		if a.Role() == study.Group {
			course.ByIteration = byIteration(runs, r.scale).compact(Range{})
		}
		if len(course.ByEvals.X) > 0 {
			e.Courses, e.Partial = append(e.Courses, course), e.Partial || !t.Complete(config)
			first = e.Courses[0].ByEvals
		}
	}
	return e, nil
}

// mostPromising returns the configuration that could still have the best score,
// among those with any run.
func (r reader) mostPromising(configs []int) int {
	t, least := r.table, results.None
	for _, c := range configs {
		if !math.IsInf(t.Worst(c), -1) && (least == results.None || t.Score(c) < t.Score(least)) {
			least = c
		}
	}
	return least
}

// mapAxes returns the axes that vary: the step, the group, and then the longest first.
func mapAxes(s *study.Series) []int {
	var varied []int
	for i, a := range s.Axes {
		if len(a.Values) > 1 {
			varied = append(varied, i)
		}
	}
	priority := func(axis int) int { return slices.Index([]study.Role{study.Group, study.Step}, s.Axes[axis].Role()) }
	slices.SortStableFunc(varied, func(a, b int) int {
		return cmp.Or(priority(b)-priority(a), len(s.Axes[b].Values)-len(s.Axes[a].Values))
	})
	return varied
}

func (r reader) heatMap(winner int) *Map {
	t, s := r.table, r.table.Series
	axes := mapAxes(s)
	if len(t.Configs) < minCells {
		return nil
	}
	m := &Map{Retuned: len(axes) > 2}
	columns, column := r.side(axes[0], winner, &m.Columns)
	rows, row := 1, func(int) int { return 0 }
	if len(axes) > 1 {
		rows, row = r.side(axes[1], winner, &m.Rows)
		m.Thinned = rows < len(s.Axes[axes[1]].Values)
	}
	m.Thinned = m.Thinned || columns < len(s.Axes[axes[0]].Values)
	members := make([][]int, rows*columns)
	for _, c := range t.Configs {
		if i, j := row(c), column(c); i >= 0 && j >= 0 {
			members[i*columns+j] = append(members[i*columns+j], c)
		}
	}
	cells := make([]Cell, len(members))
	for i, configs := range members {
		cells[i] = Cell{Value: math.NaN(), Winner: slices.Contains(configs, winner)}
		if c := r.mostPromising(configs); c != results.None {
			cells[i].Value = t.Shown(t.Score(c))
			best := t.Best(configs)
			cells[i].Bound = t.Score(c) < math.Inf(1) && (best == results.None || t.Score(c) < t.Score(best))
		} else {
			cells[i].Unvisited = s.Search != nil && len(configs) > 0
		}
	}
	m.Cells = slices.Collect(slices.Chunk(cells, columns))
	return m
}

// side lays an axis along one side of a map. It returns the side's length and
// the place on it of a configuration, which is -1 for none.
func (r reader) side(axis, winner int, shown *study.Axis) (int, func(config int) int) {
	s := r.table.Series
	a, kept := s.Axes[axis], shownPlaces(s, axis, winner, maxCells)
	shown.Name = a.Name
	for _, place := range kept {
		shown.Values = append(shown.Values, a.Values[place])
	}
	return len(kept), func(config int) int { return slices.Index(kept, s.Place(config, axis)) }
}
