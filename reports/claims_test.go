package reports_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/reports"
)

// paperStudy has the paper's axes on a problem with d = 20. With one ν it is a
// fifth of the size.
func paperStudy(builtin string, nus ...float64) *study.Study {
	nu, alpha := axis("nu", nus...), powersOfTwo("alpha", -17, 9)
	smoothing := axis("N", 1, 2, 4, 5, 10, 20, 24)
	p := problem(builtin, method("fd", axis("N", 20), nu, alpha), method("gs", smoothing, nu, alpha),
		method("ss", smoothing, nu, alpha), method("rc", axis("N", 1, 2, 4, 5, 10, 14, 20), nu, alpha))
	p.Builtin, p.D, p.Rows = builtin, 20, 1000
	return newStudy(p)
}

// likeThePaper is a world in which most claims for mushroom hold. Smoothing has
// the gap N + 4 and rc has 40 − N, so rc is lower from N = 20 on, but too little.
func likeThePaper(s setup) outcome {
	o := outcome{final: s.n + 4, slow: 0.25 + s.alpha, grow: 3, skip: s.seed > 3 && (s.alpha != 0.25 || s.nu > 1e-10)}
	switch s.method {
	case "fd":
		o.final, o.slow, o.grow = 30, 0, 0
	case "rc":
		o.final, o.grow = 43-s.n, 0
	}
	o.final *= (1 + float64(s.seed)/1024) / 1024 * math.Sqrt(0.25/s.alpha)
	if s.alpha > 0.25 {
		o.final = inf
	}
	return o
}

func TestClaimsOnThePapersGrid(t *testing.T) {
	study := paperStudy("mushroom", 1e-10, 1e-9, 1e-8, 1e-7, 1e-6)
	db := fill(t, study, likeThePaper)
	parsed(t, db, study).at("claims").expect(map[string]any{
		"id=fd-leads-early.verdict": "reproduced", "id=fd-leads-early.problem": "mushroom",
		"id=smoothing-wins.verdict": "reproduced", "id=smoothing-wins.parts.0.rule": "gs < fd", "id=smoothing-wins.parts.0.wins": 17,
		"id=smoothing-batch-faster.verdict": "reproduced", "id=smoothing-batch-faster.parts.0.median_a": 2000,
		"id=smoothing-batch-faster.parts.0.median_b": 5000, "id=ss-beats-rc-small-n.verdict": "reproduced",
		"id=rc-beats-ss-large-n.verdict": "not reproduced", "id=rc-beats-ss-large-n.crossing.first": 20,
		"id=small-n-better.parts.1.verdict": "reproduced", "id=small-n-better.parts.2.verdict": "not reproduced",
		"id=small-n-better.verdict": "not reproduced", "id=large-n-alike.verdict": "reproduced",
		"id=large-alpha-starts-worse.verdict": "reproduced", "id=large-alpha-starts-worse.parts.0.other_alpha": 0.0625,
		"id=largest-stable-alpha.verdict": "reproduced", "id=methods-alike": absent,
		"id=rs-like-rc.verdict": "not tested", "id=rs-like-rc.absent": []string{"rs"},
	})
	says(t, written(t, db, study, ""), "| Smoothing wins at the full budget | reproduced |",
		"The medians cross between N = 10 and 20", "Some claims need rs", "NOT variant")

	part, err := study.Narrow(nil, []string{"fd"})
	must(t, err)
	parsed(t, db, part).expect(map[string]any{"claims.id=smoothing-wins.verdict": "reproduced"})

	p := &study.Problems[0]
	p.Changes, p.DefaultBudget = []string{"radius=1"}, 1000
	parsed(t, db, study).expect(map[string]any{
		"claims.0.verdict": "reproduced", "claims.0.departs": []string{"the budget is 10,000, not 1000", "the problem has radius=1"},
	})
	p.DefaultBudget = 100000
	parsed(t, db, study).expect(map[string]any{"claims.0.verdict": "not tested", "claims.0.by_numbers": "reproduced"})
}

// F* is 2, whose last bit is 4.4e-16, so a gap of 1e-15 and one of 4e-15 are both F*.
func TestNoClaimRestsOnRounding(t *testing.T) {
	study := paperStudy("mushroom", 1e-10)
	study.Name = "paper-small"
	db := fill(t, study, func(s setup) outcome {
		o := likeThePaper(s)
		if s.alpha == 0.25 {
			o.final = map[string]float64{"gs": 1e-15, "ss": 1e-15, "fd": 4e-15, "rc": 4e-15}[s.method]
		}
		return o
	})
	parsed(t, db, study).at("claims").expect(map[string]any{
		"id=smoothing-wins.by_numbers": "not reproduced", "id=smoothing-wins.parts.0.wins": 0, "id=smoothing-wins.parts.0.ties": 17,
	})
}

func TestClaimsOnAReducedGrid(t *testing.T) {
	study := paperStudy("chebyquad-abs-1e-3", 1e-10)
	db := fill(t, study, func(s setup) outcome {
		o := likeThePaper(s)
		if s.method == "ss" && s.alpha == 0.5 {
			o.final = 50 // worse, but stable
		}
		if s.method == "gs" && s.seed > 3 && s.seed%2 == 0 {
			o.final *= 100
		}
		o.skip = o.skip || s.method == "rc" && s.n == 1 && s.seed > 3
		return o
	})
	parsed(t, db, study).expect(map[string]any{"claims": []any{}}) // a user's own grid

	study.Name = "paper-small"
	parsed(t, db, study).at("claims").expect(map[string]any{
		"id=smoothing-wins.verdict": "not tested", "id=smoothing-wins.by_numbers": "inconclusive",
		"id=smoothing-wins.reduced":            []string{"the grid lacks some of the paper's values of ν"},
		"id=smoothing-batch-slower.by_numbers": "not reproduced", "id=smoothing-batch-slower.parts.0.median_a": 2002,
		"id=largest-stable-alpha.parts.0.verdict": "reproduced", "id=largest-stable-alpha.parts.1.verdict": "not reproduced",
		"id=ss-beats-rc-small-n.by_numbers": "not tested",
		"id=ss-beats-rc-small-n.commands":   []string{"sweep confirm --per N g.yaml --db x.db"},
	})
	says(t, written(t, db, study, ""), "| Smoothing wins at the full budget | not tested | inconclusive |", "sweep confirm --per N g.yaml")
}

func TestAPrunedGridJudgesOnlyWithNeighboursAndASecondRadius(t *testing.T) {
	for _, c := range []struct {
		nus     []float64
		shift   float64 // of the gaps at the second ν
		topStep float64 // the largest α that is run
		verdict string
		text    string
	}{
		{[]float64{1e-10, 1e-9}, 1.05, 512, "reproduced", "| reproduced, on a pruned grid"},
		{[]float64{1e-10, 1e-9}, 1.2, 512, "not tested", "no second ν is shown"},
		{[]float64{1e-10}, 1, 512, "not tested", "no second ν is shown"},
		{[]float64{1e-10, 1e-9}, 1.05, 0.25, "not tested", "both its neighbours"},
	} {
		st := paperStudy("mnist", c.nus...)
		st.Name = "paper-pruned"
		for _, s := range st.Problems[0].Series {
			s.Axes[2].Values = slices.DeleteFunc(slices.Clone(s.Axes[2].Values), func(v study.Value) bool { return v.Num > c.topStep })
		}
		db := fill(t, st, func(s setup) outcome {
			o := likeThePaper(s)
			if s.nu > 1e-10 {
				o.final *= c.shift
			}
			return o
		})
		parsed(t, db, st).expect(map[string]any{"claims.id=smoothing-wins.verdict": c.verdict, "claims.id=smoothing-wins.by_numbers": "reproduced"})
		says(t, written(t, db, st, ""), c.text)
	}
}

func TestAPrunedGridThatJudgesSomeClaimsIsNotCalledNoTest(t *testing.T) {
	study := paperStudy("mnist", 1e-10, 1e-9)
	study.Name = "paper-pruned"
	db := fill(t, study, func(s setup) outcome {
		o := likeThePaper(s)
		o.skip = o.skip || s.method == "rc" && s.n == 1 && s.seed > 3
		return o
	})
	says(t, written(t, db, study, ""), "| reproduced, on a pruned grid", "Some claims lack runs", "NOT it is no test")
}

func TestAlikeNeedsAFactorOfTwo(t *testing.T) {
	study := paperStudy("mnist", 1e-10)
	study.Name = "paper-mnist-small"
	parsed(t, fill(t, study, likeThePaper), study).at("claims").expect(map[string]any{
		"id=methods-alike.parts.rule=fd ≈ rc.verdict": "reproduced",     // 30 and 23
		"id=methods-alike.parts.rule=fd ≈ gs.verdict": "not reproduced", // 30 and 5
		"id=n-little-effect.by_numbers":               "reproduced", "id=fd-leads-early": absent,
	})
}

func TestAClaimWithoutNumbersSaysWhy(t *testing.T) {
	study := paperStudy("chebyquad-abs-1e-3", 1e-10)
	study.Name = "paper-small"
	db := fill(t, study, func(s setup) outcome {
		o := likeThePaper(s)
		if s.method == "ss" && s.n == 1 {
			o.final = inf
		}
		return o
	})
	says(t, written(t, db, study, ""), "| part | found | verdict |", "rc(N=1) | ss(N=1) always diverged | inconclusive |")
}

func TestAClaimsCommandMayNameOtherMethodsThanTheReport(t *testing.T) {
	study := paperStudy("mushroom", 1e-10)
	var b strings.Builder
	db := fill(t, study, likeThePaper)
	study.Name = "paper-small"
	for _, o := range []reports.Options{
		{Flags: "g.yaml --method ss"}, {Flags: `--method 'it'\''s ss' g.yaml --method rc`},
	} {
		b.Reset()
		must(t, reports.Write(&b, db, study, o))
		if text := b.String(); !strings.Contains(text, "sweep tune g.yaml &&") || strings.Contains(text, "--method") {
			t.Errorf("the commands are wrong in:\n%s", text)
		}
	}
}

func TestVerdictsStandUnderTheirSampling(t *testing.T) {
	study := paperStudy("mushroom", 1e-10, 1e-9, 1e-8, 1e-7, 1e-6)
	drawn := problem("drawn", study.Problems[0].Series...)
	drawn.Builtin, drawn.D, drawn.Rows, drawn.Changes = "mushroom", 20, 1000, []string{"replace=true"}
	study.Problems = append(study.Problems, drawn)
	db := fill(t, study, func(s setup) outcome {
		o := likeThePaper(s)
		if s.problem == "drawn" && s.method == "fd" {
			o.final /= 100
		}
		return o
	})
	parsed(t, db, study).at("claims").expect(map[string]any{
		"problem=mushroom.sampling": "without replacement", "problem=drawn.sampling": "with replacement", "problem=drawn.departs": absent,
	})
	says(t, written(t, db, study, ""), "| claim | without replacement | with replacement |",
		"| Smoothing wins at the full budget | reproduced | not reproduced |")

	for name, words := range map[string][]string{
		"mushroom": {"without replacement", "NOT with replacement"}, "drawn": {"with replacement", "NOT without replacement"},
	} {
		alone, err := study.Narrow([]string{name}, nil)
		must(t, err)
		for _, o := range []reports.Options{{}, {Format: "latex"}, {Format: "html"}, {Format: "json"}, {Brief: true}} {
			var b strings.Builder
			must(t, reports.Write(&b, db, alone, o))
			says(t, b.String(), words...)
		}
	}
}
