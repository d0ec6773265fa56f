package search

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
)

// Local walks the grid and does not fill it. In each group it finds the largest
// stable step by bisection, races the steps below it, and then moves along every
// axis until no neighbour is better. It is not exact.
type Local struct {
	// Start returns the loss of the starting point, or NaN if there is none.
	Start func() float64
}

// patience is how many steps must be worse than one that beats the start, before
// the smaller ones are left out.
const patience = 2

func (l Local) Run(r Runner, t *results.Table, _ []int) error {
	var groups errgroup.Group
	groups.SetLimit(16)
	for _, group := range t.Groups() {
		w := &walk{Runner: r, table: t, group: group, start: l.Start(), best: results.None, raced: map[int]bool{}}
		groups.Go(w.run)
	}
	return groups.Wait()
}

// Expected is rough: a bisection, a few steps and two neighbours on each axis, for each group.
func (Local) Expected(t *results.Table, _ []int) int {
	if t.Open() == 0 {
		return 0
	}
	runs := 0
	for _, a := range t.Series.Axes {
		if a.Role() == study.Step {
			runs += bits.Len(uint(len(a.Values))) + 2*t.Study.Seeds.Tune
		} else if a.Role() != study.Group {
			runs += min(len(a.Values)-1, 3) * t.Study.Seeds.Tune
		}
	}
	counts := t.Counts()
	return min(max(max(runs, t.Study.Seeds.Tune)*len(t.Groups())-counts.Stored, 1), counts.Runs-counts.Stored)
}

// A walk searches one group. It looks only at runs that it has asked for, so
// other stored runs do not change its way.
type walk struct {
	Runner
	table *results.Table
	group []int
	start float64
	best  int // the best configuration with all its seeds, or None
	raced map[int]bool
}

func (w *walk) run() error {
	from := w.middle()
	if err := w.tuneStep(from); err != nil {
		return err
	}
	for {
		here := w.best
		next := w.neighbours(here)
		if len(next) == 0 && !w.hasProgressed() { // so look further afield
			here, next = results.None, w.scattered()
		}
		if len(next) == 0 {
			return nil
		}
		for _, c := range next {
			if err := w.visit(c, here); err != nil {
				return err
			}
		}
		if err := w.race(next); err != nil {
			return err
		}
	}
}

// hasProgressed reports whether the best configuration ends over 1% below the start.
func (w *walk) hasProgressed() bool {
	return w.best != results.None && !(w.start-w.table.Score(w.best) <= math.Abs(w.start)/100)
}

// middle returns the configuration of the group that is in the middle of every other axis.
func (w *walk) middle() int {
	s, config := w.table.Series, w.group[0]
	for range s.Axes { // an axis may apply only once another has moved
		for axis, a := range s.Axes {
			if !w.isGroupAxis(axis) {
				config = s.Moved(config, axis, (len(a.Values)-1)/2)
			}
		}
	}
	return config
}

func (w *walk) isGroupAxis(axis int) bool {
	return axis == 0 && len(w.group) < len(w.table.Configs)
}

// visit tunes the step anew where a move changes the kind of method, since the
// best step of one kind says little of another's.
func (w *walk) visit(config, from int) error {
	s := w.table.Series
	for axis, a := range s.Axes {
		if from == results.None || !a.Numeric() && s.Place(config, axis) != s.Place(from, axis) {
			return w.tuneStep(config)
		}
	}
	return nil
}

// tuneStep races the promising steps on the line through a configuration.
func (w *walk) tuneStep(through int) error {
	t := w.table
	line := t.Line(through, t.Series.NameOf(study.Step))
	high, err := w.bisect(line)
	if err == nil && high == len(line) {
		high, err = w.scan(line)
	}
	if err != nil {
		return err
	}
	lowest, worse, first := math.Inf(1), 0, high
	for first > 0 && worse < patience {
		first--
		if err := Seeds(w, w.table, line[first:first+1], 1, 1); err != nil {
			return err
		}
		// Steps that all end alike say nothing: they may each overshoot to one plateau or bound.
		loss := t.Loss(line[first], 1)
		if loss < lowest {
			lowest, worse = loss, 0
		} else if loss > lowest && !(lowest >= w.start) {
			worse++
		}
	}
	return w.race(line[first:high])
}

// bisect returns the place on a line of the smallest step that is not stable, or
// the line's length. The first step counts as stable.
func (w *walk) bisect(line []int) (int, error) {
	low, high := 0, len(line)
	for high-low > 1 {
		middle := (low + high) / 2
		if err := Seeds(w, w.table, line[middle:middle+1], 1, 1); err != nil {
			return 0, err
		}
		if loss := w.table.Loss(line[middle], 1); math.IsInf(loss, 1) || loss > w.start {
			high = middle
		} else {
			low = middle
		}
	}
	return high, nil
}

// scan tries every third step, and returns the place three above the best of them. It
// serves where no step is unstable, as under bounds: the largest is then no guide.
func (w *walk) scan(line []int) (int, error) {
	const stride = 3
	var tried []int
	for place := len(line) - 1; place >= 0; place -= stride {
		tried = append(tried, line[place])
	}
	if err := Seeds(w, w.table, tried, 1, 1); err != nil {
		return 0, err
	}
	best := slices.MinFunc(tried, func(a, b int) int { return cmp.Compare(w.table.Loss(a, 1), w.table.Loss(b, 1)) })
	return min(slices.Index(line, best)+stride, len(line)), nil
}

// race gives the other seeds to those of some configurations that could beat the best.
func (w *walk) race(configs []int) error {
	t, bar := w.table, math.Inf(1)
	configs = slices.DeleteFunc(slices.Clone(configs), func(c int) bool { return w.raced[c] })
	for _, c := range configs {
		w.raced[c] = true
	}
	var finishers []int
	if w.best != results.None {
		bar, finishers = t.Score(w.best), []int{w.best}
	}
	more, err := race(w.Runner, t, configs, bar)
	w.best = t.Best(slices.Sorted(slices.Values(append(finishers, more...))))
	return err
}

// neighbours returns the configurations that have not raced and are one move from
// config: the next value on an axis of numbers, or any other on an axis of words.
func (w *walk) neighbours(config int) []int {
	s := w.table.Series
	var next []int
	for axis := 0; config != results.None && axis < len(s.Axes); axis++ {
		here, numeric := s.Place(config, axis), s.Axes[axis].Numeric()
		for place := range s.Axes[axis].Values {
			near := !numeric || place == here-1 || place == here+1
			if here >= 0 && near && !w.isGroupAxis(axis) && !w.raced[s.Moved(config, axis, place)] {
				next = append(next, s.Moved(config, axis, place))
			}
		}
	}
	return next
}

// scattered returns the ends of the axes through the middle, but for the step's,
// unless they have raced.
func (w *walk) scattered() []int {
	s, middle := w.table.Series, w.middle()
	var ends []int
	for axis, a := range s.Axes {
		for place := range a.Values {
			end := !a.Numeric() || place == 0 || place == len(a.Values)-1
			if c := s.Moved(middle, axis, place); end && a.Role() != study.Step && !w.isGroupAxis(axis) && !w.raced[c] {
				ends = append(ends, c)
			}
		}
	}
	slices.SortFunc(ends, cmp.Compare)
	return slices.Compact(ends)
}
