package claims

import (
	"fmt"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/study"
)

// The paper's seeds.
const tuningSeeds, freshSeeds = 3, 17

// directions returns N as the paper's grid writes it, for a dimension d.
func directions(written string, d int) float64 {
	if tenths, ok := map[string]int{"0.1d": 1, "0.2d": 2, "0.5d": 5, "0.7d": 7, "d": 10, "1.2d": 12}[written]; ok {
		return float64(max((tenths*d+5)/10, 1))
	}
	return map[string]float64{"1": 1, "5": 5}[written]
}

// paperValues returns the values that the paper gives an axis of a method.
func paperValues(method string, axis study.Role, d int) []float64 {
	var values []float64
	switch axis {
	case study.Radius:
		return []float64{1e-10, 1e-9, 1e-8, 1e-7, 1e-6}
	case study.Step:
		for power := -17; power <= 9; power++ {
			values = append(values, math.Ldexp(1, power))
		}
		return values
	}
	written := []string{"1", "5", "0.1d", "0.2d", "0.5d", "0.7d", "d"}
	switch method {
	case "fd":
		written = []string{"d"}
	case "gs", "ss":
		written[5] = "1.2d"
	}
	for _, n := range written {
		values = append(values, directions(n, d))
	}
	return values
}

// paperSeries returns the series that is one of the paper's methods with nothing
// but N, ν and α varied, or nil. Of several it prefers that of the same name.
func paperSeries(p *study.Problem, method string) *study.Series {
	var found *study.Series
	for i := range p.Series {
		s := &p.Series[i]
		variant := slices.ContainsFunc(s.Axes, func(a study.Axis) bool {
			return a.Role() == "" &&
				(len(a.Values) > 1 || a.Default == nil || *a.Default != a.Values[0])
		})
		hasRoles := !slices.ContainsFunc(study.Roles(), func(role study.Role) bool { return s.NameOf(role) == "" })
		if s.Method == method && !variant && hasRoles && !s.Sampled() && (found == nil || s.Name == method) {
			found = s
		}
	}
	return found
}

// axisDifferences tells where a series lacks values of the paper's, and where it
// has more.
func axisDifferences(s *study.Series, d int) (reduced, departs []string) {
	for i, symbol := range []string{"N", "ν", "α"} {
		axis := s.Axes[i]
		paper := paperValues(s.Method, axis.Role(), d)
		if slices.ContainsFunc(paper, func(v float64) bool { return !slices.Contains(axis.Values, study.Value{Num: v}) }) {
			reduced = append(reduced, "the grid lacks some of the paper's values of "+symbol)
		}
		if slices.ContainsFunc(axis.Values, func(v study.Value) bool { return !slices.Contains(paper, v.Num) }) {
			departs = append(departs, "the grid has further values of "+symbol)
		}
	}
	if s.Search != nil {
		reduced = append(reduced, "the local search leaves most configurations out")
	}
	return reduced, departs
}

func hasPaperAxes(p *study.Problem) bool {
	for _, method := range plotted {
		s := paperSeries(p, method)
		if s == nil {
			return false
		}
		if reduced, _ := axisDifferences(s, p.D); len(reduced) > 0 {
			return false
		}
	}
	return true
}

// protocolDifferences tells where a study falls short of the paper's protocol on
// a problem, and where else it differs.
func protocolDifferences(study *study.Study, p *study.Problem) (reduced, departs []string) {
	budget := fmt.Sprintf("the budget is %s, not %s", number.Whole(p.Budget), number.Whole(p.DefaultBudget))
	if p.Budget < p.DefaultBudget {
		reduced = append(reduced, budget)
	} else if p.Budget > p.DefaultBudget {
		departs = append(departs, budget)
	}
	seeds := study.Seeds
	counts := fmt.Sprintf("there are %d tuning and %d fresh seeds, not %d and %d", seeds.Tune, seeds.Confirm, tuningSeeds, freshSeeds)
	if seeds.Tune < tuningSeeds || seeds.Confirm < freshSeeds {
		reduced = append(reduced, counts)
	} else if seeds.Tune > tuningSeeds || seeds.Confirm > freshSeeds {
		departs = append(departs, counts)
	}
	if study.Select == "median" || study.Select == "mean" {
		departs = append(departs, "winners are picked by the "+study.Select+", not the worst")
	}
	for _, change := range otherChanges(p) {
		departs = append(departs, "the problem has "+change)
	}
	return reduced, departs
}

// The changes of a problem that make it draw its rows with replacement.
const replaceChange, ownSamplesChange = "replace=true", "common_random_numbers=false"

func samplingOf(p *study.Problem) Sampling {
	switch {
	case p.Rows == 0:
		return ""
	case slices.Contains(p.Changes, replaceChange), slices.Contains(p.Changes, ownSamplesChange):
		return WithReplacement
	}
	return WithoutReplacement
}

// otherChanges returns the changes of a problem, apart from its sampling.
func otherChanges(p *study.Problem) []string {
	return slices.DeleteFunc(slices.Clone(p.Changes), func(change string) bool { return change == replaceChange })
}

// variantOf names all that a problem is, apart from its sampling.
func variantOf(p *study.Problem) string { return fmt.Sprint(p.Builtin, otherChanges(p), p.Budget) }
