package results

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
)

// MeanRank returns the mean rank, from 1, of a shared winner over the problems
// that picked it, the number of candidates, and its N as the grid wrote it.
func (t *Table) MeanRank() (rank float64, of int, n string) {
	if t.shared == nil {
		return 0, 0, ""
	}
	return t.shared.meanRank, t.shared.candidates, t.shared.n
}

// A setting is a configuration in terms that hold across problems: its group as
// it was written, and the configuration of the first group that is otherwise the same.
type setting struct {
	n    string
	rest int
}

func (s setting) in(series *study.Series) int {
	if s.rest == None || s.n == "" {
		return s.rest
	}
	axis := &series.Axes[0]
	return series.Moved(s.rest, 0, slices.Index(axis.Values, axis.Written[s.n]))
}

type pick struct {
	setting
	meanRank   float64
	candidates int
	final      bool
}

// pickShared ranks a method's settings on each problem, equal scores sharing
// their mean rank, and takes the smallest sum. A setting that failed anywhere,
// or diverged everywhere, cannot win.
func pickShared(db *store.DB, st *study.Study, method string) (*pick, error) {
	var tables []*Table
	for i := range st.Problems {
		p := &st.Problems[i]
		j := slices.IndexFunc(p.Series, func(s study.Series) bool { return s.Name == method })
		if j < 0 { // the method is skipped there
			continue
		}
		t, err := Load(db, st, p, &p.Series[j])
		if err != nil {
			return nil, err
		}
		tables = append(tables, t)
	}
	settings := commonSettings(tables)
	tables = slices.DeleteFunc(tables, func(t *Table) bool { return t.Problem.HeldOut })
	result := &pick{setting: setting{rest: None}, meanRank: math.Inf(1), candidates: len(settings), final: true}
	sums := make([]float64, len(settings))
	finite, barred := make([]bool, len(settings)), make([]bool, len(settings))
	for _, t := range tables {
		result.final = result.final && t.Open() == 0
		scores := make([]float64, len(settings))
		for i, s := range settings {
			c := s.in(t.Series)
			scores[i] = t.Score(c)
			for seed := 1; seed <= st.Seeds.Tune; seed++ {
				if !t.Has(c, seed) || t.Failed(c, seed) {
					scores[i], barred[i] = math.Inf(1), true
				}
			}
			finite[i] = finite[i] || !math.IsInf(scores[i], 1)
		}
		for i, rank := range stats.Ranks(scores) {
			sums[i] += rank
		}
	}
	for i, sum := range sums {
		if mean := sum / float64(len(tables)); finite[i] && !barred[i] && mean < result.meanRank {
			result.setting, result.meanRank = settings[i], mean
		}
	}
	return result, nil
}

// commonSettings lists the settings that every problem has, in the order of ties.
func commonSettings(tables []*Table) []setting {
	first := tables[0]
	spellings := []string{""}
	if axes := first.Series.Axes; len(axes) > 0 && axes[0].Role() == study.Group {
		written := first.Series.Axes[0].Written
		spellings = slices.SortedFunc(maps.Keys(written), func(a, b string) int {
			return cmp.Or(cmp.Compare(written[a].Num, written[b].Num), cmp.Compare(a, b))
		})
		spellings = slices.DeleteFunc(spellings, func(n string) bool {
			return slices.ContainsFunc(tables, func(t *Table) bool {
				_, ok := t.Series.Axes[0].Written[n]
				return !ok
			})
		})
	}
	var settings []setting
	rests := first.Groups()[0]
	for _, n := range spellings {
		for _, rest := range rests {
			settings = append(settings, setting{n, rest})
		}
	}
	return settings
}
