package cli

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/study"
)

// noteMixedGrids says which grid the other commands show after a merge, if the
// database holds several. It is a warning if the merge has changed that.
func (c *call) noteMixedGrids(before, after []*study.Study) {
	shown, others := after[0], otherGrids(after)
	if len(others) == 0 {
		return
	}
	text := fmt.Sprintf("the database holds more than one grid. `sweep report` now shows the one tuned last, %s (%s), unless you name another. It leaves out:\n%s",
		shown.Name, shown.Source, strings.TrimSuffix(listed(others), "\n"))
	if len(before) > 0 && contrastGrids(before[0], shown) == "" && slices.Equal(otherGrids(before), others) {
		c.logf("%s", text)
	} else {
		c.warnf("warning: %s", text)
	}
}

// otherGrids describes the studies that differ from the first.
func otherGrids(studies []*study.Study) []string {
	var others []string
	for _, s := range studies[1:] {
		if how := contrastGrids(s, studies[0]); how != "" {
			others = append(others, fmt.Sprintf("%s (%s): %s", s.Name, s.Source, how))
		}
	}
	slices.Sort(others)
	return slices.Compact(others)
}

// contrastGrids says how a study differs from the one shown. It returns "" for the
// same grid on the same inputs, such as a shard that was tuned in another folder.
func contrastGrids(s, shown *study.Study) string {
	type name struct{ problem, method string }
	shownSeries := map[name]study.Series{}
	for _, p := range shown.Problems {
		for _, m := range p.Series {
			shownSeries[name{p.Name, m.Name}] = m
		}
	}
	sameKeys, changed := true, map[string]bool{}
	for _, p := range s.Problems {
		for _, m := range p.Series {
			other := shownSeries[name{p.Name, m.Name}]
			sameKeys = sameKeys && m.Key == other.Key
			for input, version := range m.Inputs {
				if now, ok := other.Inputs[input]; ok && now != version {
					changed[input] = true
				}
			}
		}
	}
	switch {
	case len(changed) > 0:
		return "made with another version of " + strings.Join(slices.Sorted(maps.Keys(changed)), ", ")
	case s.Text != shown.Text && s.Name == shown.Name:
		return "another version of the grid"
	case s.Text != shown.Text:
		return "another grid"
	case !sameKeys:
		return "the same grid, made with other code or data"
	}
	return ""
}
