package grid

import (
	"cmp"
	"slices"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

// startEntries returns the settings that a search is to try first. One alone needs no list.
func (r *resolver) startEntries() []*gridfile.Node {
	switch n := r.root.Get("search").Get("start"); {
	case n == nil:
		return nil
	case n.Kind == gridfile.List:
		return n.Items
	default:
		return []*gridfile.Node{n}
	}
}

// startsOf returns the entries of `start` that lie in the space of a series. The
// others may be meant for another method.
func (r *resolver) startsOf(s *study.Series) []study.Params {
	var starts []study.Params
	for _, entry := range r.startEntries() {
		if params, err := readSetting(s, entry); err == nil {
			starts = append(starts, params)
		}
	}
	return starts
}

// checkStarts refuses an entry of `start` that suits no series.
func (r *resolver) checkStarts() error {
	for _, entry := range r.startEntries() {
		var first error
		suits := false
		for _, s := range r.Study.AllSeries() {
			_, err := readSetting(s, entry)
			first, suits = cmp.Or(first, err), suits || err == nil
		}
		if !suits {
			return first
		}
	}
	return nil
}

// readSetting returns the configuration that an entry stands for. A parameter that it
// leaves out has its default, or else the middle of its axis.
func readSetting(s *study.Series, entry *gridfile.Node) (study.Params, error) {
	if entry.Kind != gridfile.Map || len(entry.Items) == 0 {
		return nil, entry.Errorf("start takes settings, as in `start: [{lr: 0.01, width: 256}]`")
	}
	var names []string
	var values []study.Value
	for _, a := range s.Axes {
		v := s.ValueAt(&a, 0.5)
		if a.Default != nil && a.Holds(*a.Default) {
			v = *a.Default
		}
		names, values = append(names, a.Name), append(values, v)
	}
	for _, item := range entry.Items {
		axis := s.Axis(item.Key)
		if axis < 0 {
			return nil, item.Errorf("start names %s, which has no values here%s", gridfile.Quote(item.Key), usage.Near(item.Key, names))
		}
		var err error
		if values[axis], err = readSettingValue(s, &s.Axes[axis], item); err != nil {
			return nil, err
		}
	}
	params := s.Applying(values)
	for _, item := range entry.Items {
		if _, applies := params.Get(item.Key); !applies {
			return nil, item.Errorf("start gives %s, which does not apply with %s; see its `when`", item.Key, params)
		}
	}
	if !s.Allows(params) {
		return nil, entry.Errorf("start asks for %s, which breaks a constraint", params)
	}
	return params, nil
}

func readSettingValue(s *study.Series, a *study.Axis, n *gridfile.Node) (study.Value, error) {
	values, err := valueReader{}.read(n)
	if err != nil || len(values) != 1 {
		return study.Value{}, cmp.Or(err, n.Errorf("start takes one value of %s in each setting", a.Name))
	}
	v := values[0]
	if slices.Contains(a.Values, v) {
		return v, nil
	}
	if i := slices.IndexFunc(a.Values, func(listed study.Value) bool { return sameMeaning(listed, v) }); i >= 0 {
		return a.Values[i], nil
	}
	switch {
	case !a.Holds(v):
		return v, n.Errorf("start asks for %s: %s, which is not among its values", a.Name, gridfile.Quote(v.String()))
	case a.Range == nil && !isFraction(a.Step) && !isFraction(v.Num):
		return study.Value{Num: v.Num}, nil
	}
	return s.FromRange(v.Num), nil
}
