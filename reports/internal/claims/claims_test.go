package claims

import (
	"math"
	"slices"
	"testing"

	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/internal/study"
)

var inf = math.Inf(1)

// With 17 seeds, the exact sign test gives p = 0.049 for 13 wins and 0.14 for 12.
// The interval runs from the 5th ratio to the 13th.
func TestRelationsAtTheirThresholds(t *testing.T) {
	for _, c := range []struct {
		lowSeeds    int // the seeds on which B/A is low; on the rest it is high
		low, high   float64
		less, alike Verdict
	}{
		{0, 0, 1.11, Reproduced, Reproduced},
		{0, 0, 1.09, NotReproduced, Reproduced},
		{0, 0, 1, NotReproduced, Reproduced},
		{0, 0, 0.8, NotReproduced, Reproduced},
		{0, 0, 2, Reproduced, Reproduced},
		{0, 0, 2.01, Reproduced, NotReproduced},
		{0, 0, 0.49, NotReproduced, NotReproduced},
		{4, 0.9, 3, Reproduced, NotReproduced},
		{5, 0.9, 3, Inconclusive, Inconclusive},
		{13, 0.95, 3, NotReproduced, Reproduced},
		{12, 0.95, 3, Inconclusive, Inconclusive},
		{13, 0.3, 1.5, NotReproduced, NotReproduced},
		{12, 0.3, 1.5, Inconclusive, Inconclusive},
	} {
		a, b := slices.Repeat([]float64{1}, freshSeeds), slices.Repeat([]float64{c.high}, freshSeeds)
		for i := range c.lowSeeds {
			b[i] = c.low
		}
		comparison := stats.Compare(a, b)
		if got := [2]Verdict{less.judge(comparison), alike.judge(comparison)}; got != [2]Verdict{c.less, c.alike} {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

func TestAClaimNeedsAllItsParts(t *testing.T) {
	for _, c := range [][3]Verdict{
		{Reproduced, Reproduced, Reproduced}, {Reproduced, Inconclusive, Inconclusive},
		{Inconclusive, NotReproduced, NotReproduced}, {Reproduced, NotTested, NotTested},
	} {
		if got := combine([]Part{{Verdict: c[0]}, {Verdict: c[1]}}); got != c[2] {
			t.Errorf("%s and %s give %s, want %s", c[0], c[1], got, c[2])
		}
	}
}

// traced returns a run with a budget of 1000, and these gaps at 0, 1, 5, 50 and 100% of it.
func traced(gaps ...float64) study.Run {
	r := study.Run{Value: gaps[4]}
	for i, evals := range []int64{0, 10, 50, 500, 1000} {
		r.Trace = append(r.Trace, study.Point{Evals: evals, Batch: 10 << i, Value: gaps[i]})
	}
	return r
}

func TestMeasures(t *testing.T) {
	p := &study.Problem{Budget: 1000, Rows: 160}
	for _, c := range []struct {
		run  study.Run
		want [4]float64
	}{
		{traced(9, 7, 5, 3, 1), [4]float64{1, 7, 80, 500}},
		{traced(9, 7, 50, inf, inf), [4]float64{inf, 7, inf, inf}},
	} {
		for i, m := range []measure{finalGap, earlyGap, midwayBatch, timeToHalfBatch} {
			if got := m.of(p, c.run); got != c.want[i] {
				t.Errorf("%s of %v is %v, want %v", m.name, c.run.Trace, got, c.want[i])
			}
		}
	}
}

func TestRulesOnStepSizes(t *testing.T) {
	e, bold, timid := &evidence{problem: &study.Problem{Budget: 1000}}, traced(9, 7, 8, 3, 1), traced(9, 8, 7, 4, 2)
	for name, c := range map[string]struct {
		rule  stepRule
		other study.Run // on the second seed; on the first it is timid
		want  bool
	}{
		"worse at 5%, better at the end": {startsWorseEndsBetter, timid, true},
		"worse only at 50%":              {startsWorseEndsBetter, traced(9, 8, 8, 2, 2), false},
		"level at the end":               {startsWorseEndsBetter, traced(9, 8, 7, 4, 1), false},
		"better by rounding":             {startsWorseEndsBetter, traced(9, 8, 7, 4, 1+1e-15), false},
		"above the start by rounding":    {unstable, traced(9, 8, 7, 4, 9+1e-14), false},
		"stable":                         {unstable, traced(9, 20, 20, 20, 9), false},
		"ends above the start":           {unstable, traced(9, 8, 7, 4, 10), true},
		"diverges":                       {unstable, traced(9, 8, 7, inf, inf), true},
	} {
		if got, note := c.rule(e, []study.Run{bold, bold}, []study.Run{timid, c.other}); got != c.want {
			t.Errorf("%s: %v (%s)", name, got, note)
		}
	}
}

func TestThePapersValuesOfN(t *testing.T) {
	for method, want := range map[string][]float64{
		"fd": {784}, "gs": {1, 5, 78, 157, 392, 784, 941}, "rc": {1, 5, 78, 157, 392, 549, 784},
	} {
		if got := slices.Sorted(slices.Values(paperValues(method, study.Group, 784))); !slices.Equal(got, want) {
			t.Errorf("%s: %v, want %v", method, got, want)
		}
	}
}

func TestSamplingIsNoVariant(t *testing.T) {
	plain := &study.Problem{Builtin: "mnist", Rows: 60000}
	for _, c := range []struct {
		changes  []string
		sampling Sampling
		departs  int
	}{
		{nil, WithoutReplacement, 0},
		{[]string{"replace=true"}, WithReplacement, 0},
		{[]string{"radius=1", "replace=true"}, WithReplacement, 1},
		{[]string{"common_random_numbers=false"}, WithReplacement, 1},
	} {
		p := &study.Problem{Builtin: "mnist", Rows: 60000, Changes: c.changes}
		_, departs := protocolDifferences(&study.Study{}, p)
		if samplingOf(p) != c.sampling || len(departs) != c.departs || (variantOf(p) == variantOf(plain)) != (c.departs == 0) {
			t.Errorf("%v: %s, as %s, departs in %q", c.changes, samplingOf(p), variantOf(p), departs)
		}
	}
	if got := samplingOf(&study.Problem{Builtin: "chebyquad-abs-1e-3"}); got != "" {
		t.Errorf("a function is sampled %s", got)
	}
}
