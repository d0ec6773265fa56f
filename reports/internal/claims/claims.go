// Package claims judges the empirical claims of Bollapragada, Karamanli and Wild
// (section 4 of their paper) on a study's runs.
package claims

import (
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
)

// A Verdict is the outcome of a claim or of one of its parts.
type Verdict string

// The verdicts.
const (
	Reproduced    Verdict = "reproduced"
	NotReproduced Verdict = "not reproduced"
	Inconclusive  Verdict = "inconclusive"
	NotTested     Verdict = "not tested"
)

// A Sampling is the way in which a batch takes the rows of a data set.
type Sampling string

// The samplings. The paper draws with replacement.
const (
	WithoutReplacement Sampling = "without replacement"
	WithReplacement    Sampling = "with replacement"
)

// A Claim is one of the paper's statements, judged on one problem.
type Claim struct {
	ID      string `json:"id"`
	Problem string `json:"problem"`
	Builtin string `json:"builtin"`
	// Sampling is empty unless the problem is a data set.
	Sampling Sampling `json:"sampling,omitempty"`
	// Variant is equal for problems that differ in their sampling alone.
	Variant string `json:"-"`

	Text    string  `json:"claim"`
	Verdict Verdict `json:"verdict"`
	// ByNumbers is the verdict of the parts alone. It differs from Verdict where
	// the study is smaller than the paper's.
	ByNumbers Verdict `json:"by_numbers"`

	Reduced  []string `json:"reduced,omitempty"`  // how the study falls short of the paper's
	Departs  []string `json:"departs,omitempty"`  // how else it differs
	Absent   []string `json:"absent,omitempty"`   // the methods that the grid needs and lacks
	Commands []string `json:"commands,omitempty"` // that make the missing runs

	// Pruned tells what was left out of a grid that judges the claim all the same.
	// PruningLacks tells why a grid at the full budget and seeds may not.
	Pruned       []string `json:"pruned,omitempty"`
	PruningLacks []string `json:"pruning_lacks,omitempty"`

	Parts    []Part    `json:"parts"`
	Crossing *Crossing `json:"crossing,omitempty"`
}

// A Part is one comparison behind a claim.
type Part struct {
	Rule    string  `json:"rule"` // such as "ss < rc"
	Measure string  `json:"measure"`
	Verdict Verdict `json:"verdict"`
	Note    string  `json:"note,omitempty"`
	*Paired
	*Steps
}

// Paired holds the numbers of a rule A < B or A ≈ B, from the fresh seeds.
type Paired struct {
	MedianA  number.Float  `json:"median_a"`
	MedianB  number.Float  `json:"median_b"`
	Wins     int           `json:"wins"` // seeds on which A is lower
	Losses   int           `json:"losses"`
	Ties     int           `json:"ties"`
	P        float64       `json:"p"`
	Ratio    number.Float  `json:"ratio"` // the median of B/A; NaN if gaps are not positive
	Interval number.Floats `json:"interval"`
}

// Steps holds the numbers of a rule on step sizes, from the tuning seeds.
type Steps struct {
	Alpha     float64       `json:"alpha"` // tuned
	Other     float64       `json:"other_alpha"`
	Gaps      number.Floats `json:"gaps"` // final, by seed
	OtherGaps number.Floats `json:"other_gaps"`
}

// A Crossing is where the median gap of rc first falls below that of ss.
type Crossing struct {
	N     []float64     `json:"N"` // the values that both have confirmed
	SS    number.Floats `json:"ss"`
	RC    number.Floats `json:"rc"`
	First *float64      `json:"first"` // the smallest N at which rc is lower, if any
}

// Judge returns the claims made for each problem of a study, if the study is
// named after the paper or tunes that problem as widely as the paper does.
// Narrowing a study to some methods changes no verdict. In commands, flags
// follows "sweep tune" and "sweep confirm".
func Judge(db *store.DB, study *study.Study, flags string) ([]Claim, error) {
	claims := []Claim{}
	for _, p := range study.Problems {
		family, known := families[p.Builtin]
		if !known || p.HeldOut || study.Shared {
			continue
		}
		alone, err := study.Whole().Narrow([]string{p.Name}, nil)
		if err != nil {
			return nil, err
		}
		if !strings.HasPrefix(study.Name, "paper") && !hasPaperAxes(&alone.Problems[0]) {
			continue
		}
		e, err := gather(db, alone, flags)
		if err != nil {
			return nil, err
		}
		for _, r := range rules {
			if methods, ok := r.on[family]; ok {
				claims = append(claims, e.judge(r, methods))
			}
		}
		if e.err != nil {
			return nil, e.err
		}
	}
	return claims, nil
}

func (e *evidence) judge(r rule, methods []string) Claim {
	c := Claim{ID: r.id, Problem: e.problem.Name, Builtin: e.problem.Builtin, Text: r.text}
	c.Sampling, c.Variant = samplingOf(e.problem), variantOf(e.problem)
	c.Reduced, c.Departs = protocolDifferences(e.study, e.problem)
	t := trial{e, &c}
	r.test(t, methods)
	c.ByNumbers = combine(c.Parts)
	if len(c.Reduced) > 0 {
		c.PruningLacks = nil
	}
	if len(c.Reduced) > 0 || len(c.PruningLacks) > 0 || c.ByNumbers == NotTested {
		c.Reduced, c.Pruned = append(c.Reduced, c.Pruned...), nil
	}
	c.Verdict = c.ByNumbers
	if len(c.Reduced) > 0 {
		c.Verdict = NotTested
	}
	return c
}

func combine(parts []Part) Verdict {
	for _, v := range []Verdict{NotTested, NotReproduced, Inconclusive} {
		if slices.ContainsFunc(parts, func(p Part) bool { return p.Verdict == v }) {
			return v
		}
	}
	return Reproduced
}

// addNew appends the items that a list does not hold yet.
func addNew(list *[]string, items ...string) {
	for _, item := range items {
		if !slices.Contains(*list, item) {
			*list = append(*list, item)
		}
	}
}
