package summary

import (
	"cmp"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/internal/study"
)

// A Field is a set of methods and of problems that they all run on.
type Field struct {
	Methods  []string
	Problems map[string]bool
}

// fieldOf deals with methods that are skipped on some problems. It leaves out
// either those problems or those methods, whichever keeps more results.
func fieldOf(st *study.Study) Field {
	methods := MethodNames(st)
	allMethods, allProblems := Field{methods, map[string]bool{}}, Field{slices.Clone(methods), map[string]bool{}}
	for _, p := range st.Problems {
		if len(p.Series) == 0 {
			continue
		}
		if len(p.Series) == len(methods) {
			allMethods.Problems[p.Name] = true
		}
		allProblems.Problems[p.Name] = true
		allProblems.Methods = slices.DeleteFunc(allProblems.Methods, func(name string) bool {
			return !slices.ContainsFunc(p.Series, func(s study.Series) bool { return s.Name == name })
		})
	}
	if allProblems.size() > allMethods.size() {
		return allProblems
	}
	return allMethods
}

// size is 0 for a single method, which leaves nothing to compare.
func (f Field) size() int {
	if len(f.Methods) < 2 {
		return 0
	}
	return len(f.Methods) * len(f.Problems)
}

// A Standing is how a method does over all problems, against all other methods.
type Standing struct {
	Method   string  `json:"method"`
	MeanRank float64 `json:"mean_rank"`
	Record
}

// Tests tell whether the methods differ over all problems by more than chance.
// Each group of problems counts once.
type Tests struct {
	Problems int       `json:"problems"`
	Groups   int       `json:"groups"`
	Friedman *Friedman `json:"friedman,omitempty"` // it needs three methods and two groups
	Pairs    []Match   `json:"pairs"`
	// GroupsNeeded is set where no outcome on so few groups could have passed.
	GroupsNeeded int `json:"problems_needed,omitempty"`
}

// Friedman is the outcome of Friedman's test.
type Friedman struct {
	Statistic float64 `json:"statistic"`
	P         float64 `json:"p"`
}

// A Match compares two methods over all problems. A is the baseline or, without
// one, the method with the better mean rank. The Record is A's.
type Match struct {
	A string `json:"a"`
	B string `json:"b"`
	Record
	P      float64 `json:"p"` // of Wilcoxon's signed-rank test
	HolmP  float64 `json:"p_holm"`
	Better string  `json:"better,omitempty"` // A or B, if the tests show a difference
}

// rankOverall goes by the problems of the field whose results are in.
func (s *Summary) rankOverall() {
	s.Overall = []Standing{}
	problems := slices.DeleteFunc(slices.Clone(s.Problems), func(p *Problem) bool {
		pending := slices.ContainsFunc(p.Methods, func(m *Method) bool { return !m.Tuning.Finished })
		return pending || s.Seeds.Confirm > 0 && !p.Confirmed() || !s.Field.Problems[p.Name]
	})
	if len(problems) == 0 || len(s.Field.Methods) < 2 {
		return
	}
	groups := Groups(problems)
	var groupRanks [][]float64 // each method's mean rank within each group
	for _, group := range groups {
		var losses [][]float64
		for _, p := range group {
			losses = append(losses, p.levelledLosses(p.named(s.Field.Methods)))
		}
		groupRanks = append(groupRanks, stats.MeanRanks(losses))
		if s.ByGroups {
			s.Groups = append(s.Groups, GroupRanks{GroupName(group), len(group), groupRanks[len(groupRanks)-1]})
		}
	}
	for i, name := range s.Field.Methods {
		standing := Standing{Method: name, MeanRank: meanOfColumn(groupRanks, i)}
		for _, p := range problems {
			for _, rival := range s.Field.Methods {
				standing.count(p, name, rival)
			}
		}
		s.Overall = append(s.Overall, standing)
	}
	if len(problems) == 1 {
		return
	}
	s.Tests = &Tests{Problems: len(problems), Groups: len(groups), Pairs: []Match{}}
	if len(s.Field.Methods) > 2 && len(groups) > 1 {
		statistic, p := stats.Friedman(groupRanks)
		s.Tests.Friedman = &Friedman{statistic, p}
	}
	s.testPairs(groups)
}

// meanOfColumn sums in ascending order, so that the order of the rows changes no bit.
func meanOfColumn(rows [][]float64, column int) float64 {
	values := make([]float64, len(rows))
	for i, row := range rows {
		values[i] = row[column]
	}
	slices.Sort(values)
	return stats.Mean(values)
}

// Standings returns Overall by mean rank, the best first.
func (s *Summary) Standings() []Standing {
	return slices.SortedStableFunc(slices.Values(s.Overall), func(a, b Standing) int { return cmp.Compare(a.MeanRank, b.MeanRank) })
}

// testPairs tests each pair of methods, or the baseline against each rival.
func (s *Summary) testPairs(groups [][]*Problem) {
	var ps []float64
	tests, standings := s.Tests, s.Standings()
	for i, first := range standings {
		for _, second := range standings[i+1:] {
			a, b := first.Method, second.Method
			if b == s.Baseline {
				a, b = b, a
			}
			if s.Baseline == "" || a == s.Baseline {
				m := match(groups, a, b)
				tests.Pairs, ps = append(tests.Pairs, m), append(ps, m.P)
			}
		}
	}
	for i, p := range stats.Holm(ps) {
		m := &tests.Pairs[i]
		m.HolmP = p
		// Scores in tuning flatter the method that tried the most, so they prove nothing.
		if p >= stats.Significance || tests.Friedman != nil && tests.Friedman.P >= stats.Significance || s.Seeds.Confirm == 0 {
			m.Better = ""
		}
	}
	// When one side is always ahead, Wilcoxon's test has the sign test's p-value.
	if needed := stats.SeedsNeeded(len(ps)); len(groups) < needed {
		tests.GroupsNeeded = needed
	}
}

// match tests the median lead of each group. It names as Better the side that
// Wilcoxon's test leans to, whatever its p.
func match(groups [][]*Problem, a, b string) Match {
	m := Match{A: a, B: b, Better: a}
	var groupLeads []float64
	for _, group := range groups {
		var leads []float64
		for _, p := range group {
			m.count(p, a, b)
			leads = append(leads, p.lead(p.Method(a), p.Method(b)))
		}
		groupLeads = append(groupLeads, stats.Median(leads))
	}
	var lean float64
	if m.P, lean = stats.Wilcoxon(groupLeads); lean < 0 {
		m.Better = b
	}
	return m
}

const (
	// largestLead exceeds the logarithm of the ratio of any two float64s.
	largestLead = 2048
	// leadStep is what leads are rounded to, so that rounding errors break no tie among them.
	leadStep = 0x1p-20
)

// lead measures how far method a is ahead of b, in a way that depends on neither
// the offset nor the unit of the objective. It is the logarithm of the ratio of their
// gaps. Where the optimum is unknown or was passed, their best fresh run stands in
// for it. A lead over a divergence, or of a gap of zero, is the largest.
//
// A lead that is too small to matter is 0, and so is one that the scoring error may
// explain: problems are scored on the same seeds, so they may all share that error.
func (p *Problem) lead(a, b *Method) float64 {
	lossA, lossB := p.loss(a), p.loss(b)
	switch {
	case p.scale.Tied(lossA, lossB):
		return 0
	case lossA > lossB:
		return -p.lead(b, a)
	}
	if c := between(p.allPairs, a.Name, b.Name); c != nil && lossB-lossA <= c.scoringMargin {
		return 0
	}
	optimum := min(lossA, a.bestFresh, b.bestFresh)
	if p.HasGap() {
		optimum = min(optimum, 0)
	}
	if p.scale.Tied(lossA, optimum) {
		return largestLead
	}
	ratio := (lossB - optimum) / (lossA - optimum)
	if ratio < LeastRatio {
		return 0
	}
	return min(math.Round(math.Log(ratio)/leadStep)*leadStep, largestLead)
}
