package summary

import (
	"cmp"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/store"
)

// A Field is a set of methods and of problems that they all run on.
type Field struct{ Methods, Problems []string }

// fieldOf deals with methods that are skipped on some problems. It leaves out
// either those problems or those methods, whichever keeps more results.
func fieldOf(study *store.Study) Field {
	methods := MethodNames(study)
	allMethods, allProblems := Field{Methods: methods}, Field{Methods: slices.Clone(methods)}
	for _, p := range study.Problems {
		if len(p.Series) == 0 {
			continue
		}
		if len(p.Series) == len(methods) {
			allMethods.Problems = append(allMethods.Problems, p.Name)
		}
		allProblems.Problems = append(allProblems.Problems, p.Name)
		allProblems.Methods = slices.DeleteFunc(allProblems.Methods, func(name string) bool {
			return !slices.ContainsFunc(p.Series, func(s store.Series) bool { return s.Name == name })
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

// A Record counts the comparisons on single problems in which one side beats the
// other, shows no clear difference, or is beaten.
type Record struct {
	Wins   int `json:"wins"`
	Ties   int `json:"ties"`
	Losses int `json:"losses"`
}

// A Standing is how a method does over all problems, against all other methods.
type Standing struct {
	Method   string  `json:"method"`
	MeanRank float64 `json:"mean_rank"`
	Record
}

// Tests tell whether the methods differ over all problems by more than chance.
type Tests struct {
	Problems int       `json:"problems"`
	Friedman *Friedman `json:"friedman,omitempty"` // it needs three methods
	Pairs    []Match   `json:"pairs"`
	// ProblemsNeeded is set where no outcome on so few problems could have passed.
	ProblemsNeeded int `json:"problems_needed,omitempty"`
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
	var problems []*Problem
	var losses [][]float64
	for _, p := range s.Problems {
		pending := slices.ContainsFunc(p.Methods, func(m *Method) bool { return !m.Tuning.Finished })
		if pending || s.Seeds.Confirm > 0 && !p.confirmed() || !slices.Contains(s.Field.Problems, p.Name) {
			continue
		}
		var row []float64
		for _, name := range s.Field.Methods {
			row = append(row, p.loss(p.Method(name)))
		}
		problems, losses = append(problems, p), append(losses, row)
	}
	if len(problems) == 0 || len(s.Field.Methods) < 2 {
		return
	}
	for i, meanRank := range stats.MeanRanks(losses) {
		standing := Standing{Method: s.Field.Methods[i], MeanRank: meanRank}
		for _, p := range problems {
			for _, rival := range s.Field.Methods {
				standing.count(p, p.AllPairs, standing.Method, rival)
			}
		}
		s.Overall = append(s.Overall, standing)
	}
	if len(problems) > 1 {
		s.Tests = s.test(problems, losses)
	}
}

// count adds the outcome of a against b on one problem. A method with a winner
// beats one that has none.
func (r *Record) count(p *Problem, comparisons []Comparison, a, b string) {
	beats := func(a, b string) bool {
		return p.Method(b).Params == nil && !math.IsInf(p.loss(p.Method(a)), 1) ||
			slices.ContainsFunc(comparisons, func(c Comparison) bool { return c.Beats && c.A == a && c.B == b })
	}
	switch {
	case a == b:
	case beats(a, b):
		r.Wins++
	case beats(b, a):
		r.Losses++
	default:
		r.Ties++
	}
}

// Standings returns Overall by mean rank, the best first.
func (s *Summary) Standings() []Standing {
	return slices.SortedStableFunc(slices.Values(s.Overall), func(a, b Standing) int { return cmp.Compare(a.MeanRank, b.MeanRank) })
}

func (s *Summary) test(problems []*Problem, losses [][]float64) *Tests {
	tests := &Tests{Problems: len(problems), Pairs: []Match{}}
	if len(s.Field.Methods) > 2 {
		statistic, p := stats.Friedman(losses)
		tests.Friedman = &Friedman{statistic, p}
	}
	var ps []float64
	standings := s.Standings()
	for i, first := range standings {
		for _, second := range standings[i+1:] {
			a, b := first.Method, second.Method
			if b == s.Baseline {
				a, b = b, a
			}
			if s.Baseline == "" || a == s.Baseline {
				m := match(problems, a, b)
				tests.Pairs, ps = append(tests.Pairs, m), append(ps, m.P)
			}
		}
	}
	for i, p := range stats.Holm(ps) {
		m := &tests.Pairs[i]
		m.HolmP = p
		if p >= stats.Significance || tests.Friedman != nil && tests.Friedman.P >= stats.Significance {
			m.Better = ""
		}
	}
	// When one side is always ahead, Wilcoxon's test has the sign test's p-value.
	if needed := stats.SeedsNeeded(len(ps)); len(problems) < needed {
		tests.ProblemsNeeded = needed
	}
	return tests
}

// match names as Better the side that Wilcoxon's test leans to, whatever its p.
func match(problems []*Problem, a, b string) Match {
	m := Match{A: a, B: b, Better: a}
	var leads []float64
	for _, p := range problems {
		m.count(p, p.Comparisons, a, b)
		leads = append(leads, lead(p.loss(p.Method(a)), p.loss(p.Method(b))))
	}
	var lean float64
	m.P, lean = stats.Wilcoxon(leads)
	if lean < 0 {
		m.Better = b
	}
	if !slices.ContainsFunc(leads, func(v float64) bool { return math.Abs(v) > leastDifference }) {
		m.Better = "" // they differ by rounding alone
	}
	return m
}

// lead measures by how much loss a is below b, so that problems of any scale can
// be compared: it is the logarithm of their ratio. Where one has diverged, or zero
// lies between them, it is as large as can be.
func lead(a, b float64) float64 {
	if a == b {
		return 0
	}
	size := math.Inf(1)
	if a > 0 && b > 0 || a < 0 && b < 0 {
		size = math.Abs(math.Log(b / a))
	}
	return math.Copysign(size, b-a)
}
