package summary

import (
	"fmt"
	"slices"
	"testing"

	"github.com/sweep/sweep/internal/study"
)

var ab = []string{"a", "b"}

// copies returns n problems like one, each a function of its own unless it has a group.
func copies(n int, one madeUp) []madeUp {
	var all []madeUp
	for i := range n {
		one.name = fmt.Sprint("p", i)
		all = append(all, one)
	}
	return all
}

func TestDifferencesBelowThePrecisionAreTies(t *testing.T) {
	const ulp = 0x1p-49 // of numbers from 8 to 16
	for name, p := range map[string]madeUp{
		"around F*":       {offset: 9, unit: 1, gaps: steady(8, -ulp, 3*ulp)},
		"above F*":        {offset: 9, unit: 1, gaps: steady(8, ulp, 4*ulp)},
		"F* unknown":      {offset: 9, unit: -1, gaps: steady(8, ulp, 4*ulp), hideOptimum: true},
		"F* is zero":      {unit: 1, gaps: steady(8, 1e-31, 1e-28)},
		"F* is imprecise": {offset: 9, unit: 1, gaps: steady(8, 1e-7, 9e-7), slack: 1e-6},
	} {
		s := summarise(t, ProfileOptions{Tolerances: []float64{1e-40}, TargetBest: true}, ab, copies(7, p)...)
		if c := s.Problems[0].Comparisons[0]; c.Ties != 8 || c.Reason != Equal || len(s.Problems[0].Best) != 2 {
			t.Errorf("%s: the best are %v, by %+v", name, s.Problems[0].Best, c)
		}
		if s.Overall[0].MeanRank != 1.5 || s.Tests.Pairs[0].P != 1 || s.Profiles[0].Methods[1].Solved != 1 {
			t.Errorf("%s: %+v, %+v, %+v", name, s.Overall, s.Tests.Pairs, s.Profiles[0].Methods[1].Solved)
		}
	}
}

func TestReasons(t *testing.T) {
	for want, p := range map[Reason]madeUp{
		"":          {offset: 1e6, gaps: steady(8, 1e-4, 2e-4), hideOptimum: true},
		NoResults:   {gaps: steady(8, inf, inf)},
		TooFewSeeds: {gaps: steady(5, 1, 50)},
		TooSmall:    {gaps: steady(8, 1, 1.09)},
		Chance:      {gaps: [][]float64{{1, 1, 1, 1, 1, 9}, {5, 5, 5, 5, 5, 5}}},
	} {
		p.name, p.unit = "p", 1
		if c := summarise(t, ProfileOptions{}, ab, p).Problems[0].Comparisons[0]; c.Reason != want || c.Beats != (want == "") {
			t.Errorf("want %q, got %+v", want, c)
		}
	}
}

func TestWhatCannotBeTestedIsNoTie(t *testing.T) {
	s := summarise(t, ProfileOptions{}, ab, copies(3, madeUp{unit: 1, gaps: steady(5, 1, 50)})...)
	for _, record := range []Record{s.Overall[0].Record, s.Overall[1].Record, s.Tests.Pairs[0].Record} {
		if record != (Record{Untested: 3}) || !s.Problems[0].LeadUntested {
			t.Errorf("got %+v", record)
		}
	}
}

func TestAGroupCountsOnce(t *testing.T) {
	variants := copies(8, madeUp{group: "f", unit: 1, gaps: steady(6, 1, 2)})
	s := summarise(t, ProfileOptions{Tolerances: []float64{0.1}}, ab, append(variants, madeUp{name: "g", unit: 1, gaps: steady(6, 2, 1)})...)
	if tests := s.Tests; tests.Problems != 9 || tests.Groups != 2 || tests.GroupsNeeded != 6 || tests.Pairs[0].P != 1 || tests.Pairs[0].Wins != 8 {
		t.Errorf("got %+v", tests)
	}
	if s.Overall[0].MeanRank != 1.5 || slices.Max(s.Profiles[0].GroupOf) != 1 {
		t.Errorf("the mean rank is %v, and the bands resample %v", s.Overall[0].MeanRank, s.Profiles[0].GroupOf)
	}
}

// Eight straight wins on separate functions have p = 2/2⁸.
func TestOnlyLeadsThatMatterCountOverAllProblems(t *testing.T) {
	for name, c := range map[string]struct {
		rest, last madeUp
		p          float64
		better     string
	}{
		"large leads":                    {madeUp{gaps: steady(6, 1, 2)}, madeUp{gaps: steady(6, 1, 2)}, 2.0 / 256, "a"},
		"tiny leads":                     {madeUp{gaps: steady(6, 1, 1.01)}, madeUp{gaps: steady(6, 1, 1.01)}, 1, ""},
		"tiny leads and a large loss":    {madeUp{gaps: steady(6, 1, 1.01)}, madeUp{gaps: steady(6, 90, 1)}, 1, ""},
		"tiny leads and a large one":     {madeUp{gaps: steady(6, 1, 1.01)}, madeUp{gaps: steady(6, 1, 90)}, 1, ""},
		"leads within the scoring error": {madeUp{gaps: steady(6, 1, 2), scoringError: 3}, madeUp{gaps: steady(6, 1, 2), scoringError: 3}, 1, ""},
		"leads beyond the scoring error": {madeUp{gaps: steady(6, 1, 2), scoringError: 0.01}, madeUp{gaps: steady(6, 1, 2)}, 2.0 / 256, "a"},
	} {
		c.rest.unit, c.last.unit, c.last.name = 1, 1, "last"
		if m := summarise(t, ProfileOptions{}, ab, append(copies(7, c.rest), c.last)...).Tests.Pairs[0]; m.P != c.p || m.Better != c.better {
			t.Errorf("%s: %+v", name, m)
		}
	}
}

// The objective is 100 at the end, where its last bit is 1.4e-14, and 1e12 at the start.
func TestADistantStartHidesNoRealDifference(t *testing.T) {
	p := madeUp{name: "p", offset: 100, unit: 1e10, gaps: steady(8, 1e-22, 1e-16)}
	if c := summarise(t, ProfileOptions{}, ab, p).Problems[0].Comparisons[0]; !c.Beats || c.A != "a" {
		t.Errorf("got %+v", c)
	}
}

// None of these has a Group, like the problems in a database of the first release.
func TestGroupsOfStoredProblems(t *testing.T) {
	builtin := func(name string) study.Problem { return study.Problem{Builtin: name} }
	data := func(file, sum string) study.Problem { return study.Problem{Checksums: map[string]string{file: sum}} }
	code := func(name, command string) study.Problem {
		inputs := map[string]string{"x0 of " + name: "1", "the command of " + name: command, "the command of my-method": "m"}
		return study.Problem{Series: []study.Series{{Inputs: inputs}}}
	}
	seen := map[string]bool{}
	for _, group := range [][]study.Problem{
		{builtin("watson_6-abs-1e-3"), builtin("watson_12_far-rel-0"), builtin("watson-abs-1e-1")},
		{builtin("osborne-abs-1e-3"), builtin("osborne2_far-rel-1e-5")},
		{builtin("osborne1-abs-1e-3")},
		{builtin("linear_rank1-abs-0"), builtin("linear_rank1_far-abs-0")},
		{builtin("linear_rank1_zero-abs-0")},
		{builtin("activity-network")},
		{data("a.csv", "11"), data("copy.csv", "11")},
		{data("a.csv", "22")},
		{code("near", "c1"), code("far", "c1")},
		{code("other", "c2")},
		{code("a Go function", "")},
	} {
		want := groupOf(&group[0])
		if seen[want] || slices.ContainsFunc(group, func(p study.Problem) bool { return groupOf(&p) != want }) {
			t.Errorf("%+v is not a group of its own", group)
		}
		seen[want] = true
	}
}

func TestWhoSolves(t *testing.T) {
	diverges := madeUp{gaps: steady(2, inf, 1), halfway: []float64{0, 1}}
	for name, c := range map[string]struct {
		problem    madeUp
		options    ProfileOptions
		solved     [2]float64
		unimproved int
	}{
		"a divergence neither solves nor sets the target": {diverges, ProfileOptions{TargetBest: true}, [2]float64{0, 1}, 0},
		"unless the first iterate decides":                {diverges, ProfileOptions{TargetBest: true, FirstIterate: true}, [2]float64{1, 0}, 0},
		"nor does a run that leaves again":                {madeUp{gaps: steady(2, 500, 0), halfway: []float64{0, 1}}, ProfileOptions{}, [2]float64{0, 1}, 0},
		"far from F*":                                     {madeUp{gaps: steady(2, 99, 99.5)}, ProfileOptions{}, [2]float64{0, 0}, 0},
		"far from F*, by the best run":                    {madeUp{gaps: steady(2, 99, 99.5)}, ProfileOptions{TargetBest: true}, [2]float64{1, 0}, 0},
		"far from an unknown F*":                          {madeUp{gaps: steady(2, 99, 99.5), hideOptimum: true}, ProfileOptions{}, [2]float64{1, 0}, 0},
		"better than the start by rounding":               {madeUp{gaps: steady(2, startGap-1e-13, 200)}, ProfileOptions{TargetBest: true}, [2]float64{0, 0}, 4},
		"all diverge":                                     {madeUp{gaps: steady(2, inf, inf)}, ProfileOptions{}, [2]float64{0, 0}, 4},
	} {
		c.problem.unit, c.options.Tolerances = 1, []float64{1e-5}
		set := summarise(t, c.options, ab, copies(2, c.problem)...).Profiles[0]
		got := [2]float64{set.Methods[0].Solved, set.Methods[1].Solved}
		if got != c.solved || set.Instances != 4 || set.Unimproved != c.unimproved || set.MostBudget != 200 {
			t.Errorf("%s: solved %v of %d, with %d unimproved", name, got, set.Instances, set.Unimproved)
		}
	}
}
