package search

import (
	"slices"

	"github.com/sweep/sweep/internal/study"
)

// fewValues is the most values on an axis of which each must show its length.
const fewValues = 12

// peers returns the trials whose whole runs take as many steps as one of these
// parameters will, or none if that is not known. Only those can be compared at a
// step: a short run has done more of its work by then, and looks better than it is.
func (h *history) peers(params study.Params) []*trial {
	whole := slices.DeleteFunc(slices.Clone(h.trials), func(t *trial) bool { return !t.ranWhole() })
	names, known := lengthAxes(h.series.Axes, whole)
	if !known || len(names) == 0 && !showsNoEffect(h.series.Axes, whole, params) {
		return nil
	}
	own := valuesOf(params, names)
	return slices.DeleteFunc(slices.Clone(h.trials), func(t *trial) bool { return valuesOf(t.params, names) != own })
}

// lengthAxes returns up to two axes, such as the epochs and the batch size, whose
// values tell the length of every whole run. Of several such sets it takes the one
// with the fewest values, which is the least likely to fit by chance.
func lengthAxes(axes []study.Axis, whole []*trial) (names []string, known bool) {
	fewest := len(whole)
	consider := func(candidate ...string) {
		lengths := map[string]int64{}
		for _, t := range whole {
			values := valuesOf(t.params, candidate)
			if length, seen := lengths[values]; seen && length != t.curve.lastStep() {
				return
			}
			lengths[values] = t.curve.lastStep()
		}
		if len(lengths) < fewest {
			names, known, fewest = candidate, true, len(lengths)
		}
	}
	consider()
	for i := 0; i < len(axes) && fewest > 1; i++ {
		consider(axes[i].Name)
	}
	for i := 0; i < len(axes) && !known; i++ {
		for _, other := range axes[:i] {
			consider(other.Name, axes[i].Name)
		}
	}
	return names, known
}

// showsNoEffect reports whether whole runs, which all have one length, leave no
// doubt that these parameters have it too. They must have met each of its values
// on an axis with few, and two values on any other axis.
func showsNoEffect(axes []study.Axis, whole []*trial, params study.Params) bool {
	for _, a := range axes {
		met := map[string]bool{}
		for _, t := range whole {
			met[valuesOf(t.params, []string{a.Name})] = true
		}
		if !met[valuesOf(params, []string{a.Name})] && (a.Range == nil && len(a.Values) <= fewValues || len(met) < 2) {
			return false
		}
	}
	return true
}

func valuesOf(params study.Params, names []string) string {
	return slices.DeleteFunc(slices.Clone(params), func(p study.Param) bool { return !slices.Contains(names, p.Name) }).String()
}
