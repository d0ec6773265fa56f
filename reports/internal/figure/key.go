package figure

import (
	"cmp"
	"slices"
	"strings"
)

// maxListed is the size of the largest family that has entries in a legend.
const maxListed = 10

// A key explains some series.
type key struct {
	legends [][]series // one for each family, and one for the other curves
	ramps   []ramp     // for the larger families, whose legends have only the members with Emphasis
}

// A ramp is a colour bar, with a swatch for each member of a family.
type ramp struct {
	title   string
	members []series
	labels  []string // theirs, less the title
}

func newKey(all []series) key {
	var k key
	for _, group := range byFamily(all) {
		large := group[0].family != "" && len(group) > maxListed
		if large {
			k.ramps = append(k.ramps, newRamp(slices.Clone(group)))
		}
		if listed := slices.DeleteFunc(group, func(s series) bool { return s.Label == "" || large && !s.Emphasis }); len(listed) > 0 {
			k.legends = append(k.legends, listed)
		}
	}
	for i, r := range k.ramps {
		if method := r.members[0].Method; len(k.ramps) > 1 && !strings.Contains(r.title, method) {
			k.ramps[i].title = strings.TrimSpace(method + " " + r.title)
		}
	}
	return k
}

// byFamily groups series by their family, and orders each group by level.
func byFamily(all []series) [][]series {
	var groups [][]series
	for _, s := range all {
		i := slices.IndexFunc(groups, func(group []series) bool { return group[0].family == s.family })
		if i < 0 {
			i, groups = len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], s)
	}
	for _, group := range groups {
		slices.SortStableFunc(group, func(s, t series) int { return cmp.Compare(s.Level, t.Level) })
	}
	return groups
}

// newRamp turns the labels "α = 1" and "α = 2 (tuned)" into the title "α" and the
// labels "1" and "2". It keeps labels of any other form whole.
func newRamp(members []series) ramp {
	name, _, _ := strings.Cut(members[0].Label, "=")
	var whole, values []string
	for _, s := range members {
		whole = append(whole, s.Label)
		if value, named := strings.CutPrefix(s.Label, name+"="); named {
			value, _, _ = strings.Cut(strings.TrimSpace(value), " (")
			values = append(values, value)
		}
	}
	if len(values) < len(members) {
		return ramp{"", members, whole}
	}
	return ramp{strings.TrimSpace(name), members, values}
}

// shareKeys returns the series that one key explains for all the panels, and those
// that each panel still explains itself: the tuned member of its family. They share
// nothing if that would give a label two looks, or a look two labels.
func shareKeys(panels [][]series) (shared []series, own [][]series) {
	own = make([][]series, len(panels))
	for i, all := range panels {
		earlier := len(shared)
		for _, s := range all {
			if s.Label == "" {
				continue
			}
			if s.Levels > 0 && s.Emphasis {
				own[i] = append(own[i], s)
				s.Emphasis, s.cased, s.width = false, false, familyWidth
			}
			k := slices.IndexFunc(shared[:earlier], func(t series) bool { return t.Label == s.Label || t.looksLike(s) })
			switch {
			case k < 0:
				shared = append(shared, s)
			case shared[k].Label == s.Label && shared[k].looksLike(s):
				shared[k].places = slices.Concat(shared[k].places, s.places)
			default:
				return nil, panels
			}
		}
	}
	return shared, own
}

func (s series) looksLike(t series) bool {
	return s.colour == t.colour && slices.Equal(s.dashes, t.dashes) && s.width == t.width && s.Scatter == t.Scatter
}
