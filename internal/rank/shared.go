package rank

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/store"
)

// Walk calls visit with the table of each series of a study, in order, one at a
// time. Only tables from Walk know the winners of a study with Shared set.
func Walk(db *store.DB, study *store.Study, visit func(*Table) error) error {
	picks := map[string]*pick{}
	for i := range study.Problems {
		p := &study.Problems[i]
		for j := range p.Series {
			s := &p.Series[j]
			t, err := Load(db, study, p, s)
			if err != nil {
				return err
			}
			if study.Shared && picks[s.Name] == nil {
				if picks[s.Name], err = pickShared(db, study.Whole(), s.Name); err != nil {
					return err
				}
			}
			t.shared = picks[s.Name]
			if err := visit(t); err != nil {
				return err
			}
		}
	}
	return nil
}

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

func (s setting) in(series *store.Series) int {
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
func pickShared(db *store.DB, study *store.Study, method string) (*pick, error) {
	var tables []*Table
	for i := range study.Problems {
		p := &study.Problems[i]
		j := slices.IndexFunc(p.Series, func(s store.Series) bool { return s.Name == method })
		if j < 0 { // the method is skipped there
			continue
		}
		t, err := Load(db, study, p, &p.Series[j])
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
			for seed := 1; seed <= study.Seeds.Tune; seed++ {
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
	if axes := first.Series.Axes; len(axes) > 0 && axes[0].Role() == store.Group {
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
