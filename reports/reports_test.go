package reports_test

import (
	"math"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/reports"
	"github.com/sweep/sweep/store"
)

func TestWinnerAndPercentiles(t *testing.T) {
	ss := smallMethod("ss")
	theta := axis("theta", 0.9)
	theta.Default = &theta.Values[0]
	ss.Axes = append(ss.Axes, theta)
	study := newStudy(problem("bowl", ss))
	db := fill(t, study, bowl)
	report := parsed(t, db, study)
	report.expect(map[string]any{"complete": true, "problems.0.fstar": 2, "problems.0.budget": 10000, "claims": []any{}})
	// NumPy's percentiles of 1 … 20 and of 4 … 20.
	report.at("problems.0.methods.0").expect(map[string]any{
		"method": "ss", "params": map[string]any{"N": 5, "nu": 1e-8, "alpha": 0.25}, "worst": 3.0 / 1024,
		"all.runs": 20, "all.diverged": 0, "all.p35": 7.65 / 1024, "all.median": 10.5 / 1024, "all.p65": 13.35 / 1024,
		"fresh.runs": 17, "fresh.p35": 9.6 / 1024, "fresh.median": 12.0 / 1024, "fresh.p65": 14.4 / 1024,
		"fresh.interval": []float64{8.0 / 1024, 16.0 / 1024},
		"band.evals.0":   0, "band.median.0": 100, "band.evals.11": 10000, "band.p65.11": 13.35 / 1024,
		"batch_band.median.11": 1002, "tuning.configs": 16, "tuning.diverged": 12,
		"per_n.0.params.N": 1, "per_n.0.fresh.median": 60.0 / 1024, "nu_sensitivity.matters": false,
	})
	says(t, written(t, db, study, ""),
		"| ss | 5 | 1e-8 | 2^-2 | 2.93e-3 | 1.03e-2 | 7.47e-3 | 1.30e-2 | 0/20 |", "ν does not matter for ss",
		"the tuning seeds may have been lucky", "sweep 1.2.3", "name: made-up", "NOT a comment", "NOT unfinished", "NOT ![", "by default θ=0.9")
}

func TestDivergedRunsRankLast(t *testing.T) {
	study := newStudy(problem("bowl", smallMethod("ss"), smallMethod("rc")))
	db := fill(t, study, func(s setup) outcome {
		if s.method == "rc" || s.seed > 13 {
			return outcome{final: inf, grow: 9}
		}
		return bowl(s)
	})
	report := parsed(t, db, study)
	report.expect(map[string]any{"complete": true})
	report.at("problems.0.methods").expect(map[string]any{
		"0.all.diverged": 7, "0.all.median": 10.5 / 1024, "0.all.p65": nil, "0.band.p65.11": nil, "0.batch_band.p65.11": 1002,
		"1.params": nil, "1.worst": nil, "1.all.runs": 0, "1.all.median": nil, "1.band.evals": []any{}, "1.band.median": []any{},
	})
	report.at("problems.0").expect(map[string]any{"best": []string{"ss"}, "unbeaten": absent, "methods.0.fresh.diverged": 7})
	says(t, written(t, db, study, ""), "diverged on 7 of 17", "rc: no winner")
}

func TestUnfinishedStudySaysSoFirst(t *testing.T) {
	for name, c := range map[string]struct {
		skip    func(setup) bool
		command any
	}{
		"empty":       {func(setup) bool { return true }, "sweep tune g.yaml --db x.db && sweep confirm g.yaml --db x.db"},
		"open":        {func(s setup) bool { return s.alpha == 0.125 && s.seed <= 3 }, "sweep tune g.yaml --db x.db"},
		"unconfirmed": {func(s setup) bool { return s.seed == 20 }, "sweep confirm g.yaml --db x.db"},
		"raced":       {func(s setup) bool { return s.alpha == 0.0625 && s.seed > 1 }, absent},
	} {
		t.Run(name, func(t *testing.T) {
			study := newStudy(problem("a", smallMethod("ss"), smallMethod("rc")), problem("b", smallMethod("ss"), smallMethod("rc")))
			db := fill(t, study, func(s setup) outcome {
				o := bowl(s)
				o.skip = c.skip(s)
				return o
			})
			parsed(t, db, study).expect(map[string]any{"complete": c.command == absent, "missing.command": c.command})
			says(t, written(t, db, study, "html"), "</html>")
			if first, _, _ := strings.Cut(written(t, db, study, ""), "##"); c.command != absent {
				says(t, first, "This study is unfinished", c.command.(string))
			}
		})
	}
}

func TestComparisons(t *testing.T) {
	study := newStudy(problem("bowl", smallMethod("fd"), smallMethod("rc"), smallMethod("ss")))
	db := fill(t, study, func(s setup) outcome {
		o := bowl(s)
		o.final *= map[string]float64{"ss": 1, "rc": 3.25, "fd": 3.25 * (1 + 1.0/1024)}[s.method]
		return o
	})
	const p = 2.0 / (1 << 17) // all 17 seeds one way or the other
	parsed(t, db, study).at("problems.0").expect(map[string]any{
		"methods.0.method": "fd", "ranking": []string{"ss", "rc", "fd"},
		"comparisons.0": map[string]any{
			"a": "ss", "b": "rc", "wins": 17, "losses": 0, "ties": 0, "p": p, "p_holm": 3 * p,
			"ratio": 3.25, "interval": []float64{3.25, 3.25}, "beats": true,
		},
		"comparisons.2.a": "rc", "comparisons.2.wins": 17, "comparisons.2.beats": false, "comparisons.2.reason": "too_small",
	})
	says(t, written(t, db, study, ""), "ss beats rc by 3.2×", "rc and fd: no clear difference, as the ratio is below 1.1")
}

// With its three tuning seeds, lucky has the better median of all twenty.
func TestASectionOpensWithTheFreshSeeds(t *testing.T) {
	study := newStudy(problem("p", method("lucky"), method("sound")))
	db := fill(t, study, func(s setup) outcome {
		if s.method == "sound" {
			return outcome{final: 2}
		}
		return outcome{final: map[bool]float64{true: 1, false: 4}[s.seed <= 11]}
	})
	parsed(t, db, study).at("problems.0").expect(map[string]any{"best": []string{"sound"}, "methods.0.all.median": 1, "methods.0.fresh.median": 4})
	_, section, _ := strings.Cut(written(t, db, study, ""), "## p")
	beforeSecondRow, _, _ := strings.Cut(section, "| lucky")
	says(t, beforeSecondRow, "**sound**", "| sound | **2.00** |")
}

func TestMediansFarFromZeroKeepTheDigitsThatDiffer(t *testing.T) {
	st := newStudy(problem("p", method("a"), method("b")))
	db := fill(t, st, func(s setup) outcome { return outcome{final: 1e6 + map[string]float64{"b": 0.25}[s.method]} })
	must(t, db.PutFacts(map[string]study.Facts{"p": {}}))
	says(t, written(t, db, st, ""), "| a | **1000002.0** |", "| b | 1000002.2 |")
}

func TestHolmCorrectionWithholdsAWin(t *testing.T) {
	// 13 of 17 gives p = 0.049, which passes alone but not as one of three.
	study := newStudy(problem("bowl", smallMethod("fd"), smallMethod("rc"), smallMethod("ss")))
	db := fill(t, study, func(s setup) outcome {
		o := bowl(s)
		if s.method == "ss" && s.seed <= 16 {
			o.final /= 2
		} else if s.method == "ss" {
			o.final *= 2
		}
		return o
	})
	const p = 2 * (1 + 17 + 136 + 680 + 2380.0) / (1 << 17)
	parsed(t, db, study).at("problems.0.comparisons.0").expect(map[string]any{"a": "ss", "p": p, "p_holm": 3 * p, "beats": false, "reason": "chance"})
}

func TestProfiles(t *testing.T) {
	methods := []study.Series{smallMethod("ss"), smallMethod("rc")}
	study := newStudy(problem("a", methods...), problem("b", methods...))
	db := fill(t, study, func(s setup) outcome {
		o := bowl(s)
		if s.method == "rc" && s.problem == "b" {
			o.final++ // it leaves 1% of the reduction unmade
			o.slow = 1
		}
		return o
	})
	parsed(t, db, study).at("profiles").expect(map[string]any{
		"0.tolerance": 0.1, "0.instances": 34, "0.methods.1.solved": 1, "0.methods.1.fastest": 0.5, "0.methods.0.fastest": 1,
		"1.tolerance": 1e-3, "1.methods.0.solved": 1, "1.methods.1.solved": 0.5,
	})
	says(t, written(t, db, study, ""), "| a | ss, rc | – | **1.17e-2** | **1.17e-2** |", "| b | ss | yes | **1.17e-2** | 1.01 |")

	part, err := study.Narrow([]string{"b"}, []string{"rc"})
	must(t, err)
	parsed(t, db, part).expect(map[string]any{"problems.0.name": "b", "problems.1": absent, "problems.0.ranking": []string{"rc"}, "profiles": []any{}})
}

func TestSafeStepSlackAndNegativeGap(t *testing.T) {
	strict := smallMethod("strict")
	strict.Method, strict.Axes = "rc", append(strict.Axes, axis("theta", 0.5))
	st := newStudy(problem("logit", smallMethod("fd"), smallMethod("gs"), smallMethod("rc"), strict, smallMethod("spsa")))
	db := fill(t, st, bowl)
	must(t, db.PutFacts(map[string]study.Facts{"logit": {FStar: new(fstar + 2.0/1024), L: 2, Mu: 0.01, Slack: 1e-9}}))
	const omega = 1 / (4 * 1.81 * 2)
	parsed(t, db, st).at("problems.0.methods").expect(map[string]any{
		"0.safe_alpha": omega, "1.safe_alpha": omega * 5 / 50, "2.safe_alpha": omega * 5 / 10,
		"3.safe_alpha": 1 / (4 * 1.25 * 2) * 5 / 10, "4.safe_alpha": absent,
	})
	says(t, written(t, db, st, ""), "| gs | 5 | 6.91e-3 | 2^-2 | 36.2 |", "too small by up to 1.00e-9",
		"the gap is at or below zero, to the precision of the values, in 2 of 20 runs", "strict: θ=0.5")
	st.Problems[0].Changes = []string{"common_random_numbers=false"}
	says(t, written(t, db, st, ""), "NOT safe")
}

func TestSharedSettingOnHeldOutProblem(t *testing.T) {
	study := newStudy(problem("a", smallMethod("ss")), problem("b", smallMethod("ss")), problem("new", smallMethod("ss")))
	study.Shared, study.Problems[2].HeldOut = true, true
	db := fill(t, study, bowl)
	report := parsed(t, db, study)
	report.expect(map[string]any{"complete": true})
	report.at("problems.2.methods.0").expect(map[string]any{
		"params.N": 5, "worst": nil, "all.runs": 17, "fresh.median": 12.0 / 1024,
		"shared": map[string]any{"mean_rank": 1.5, "candidates": 16, "N": "0.5d"}, // two values of ν tie
	})
	says(t, written(t, db, study, ""), "| ss | N=0.5d, ν=1e-8, α=2^-2 | 1.50 | 16 |", "new (held out)")
}

// program maximises 1 − 1/step, times a factor that is best at lr = 2^-3 and the
// large kind. Seed 1 stops early, lr = 2^-1 diverges and lr = 2^-5 fails.
func program(t *testing.T) (*store.DB, *study.Study) {
	st := newStudy(problem("train", method("program", textAxis("kind", "large", "small"), powersOfTwo("lr", -5, -1))))
	p := &st.Problems[0]
	st.Maximize, p.Kind, p.Budget, p.D = true, "program", 0, 0
	series := &p.Series[0]
	var runs []study.Run
	for _, config := range series.Configs() {
		params := series.Params(config)
		for seed := int64(1); seed <= 20; seed++ {
			r := study.Run{Series: series.Key, Params: series.Identity(config), Seed: seed, Status: study.OK}
			top := 100 + float64(seed) - math.Abs(math.Log2(params[1].Num)+3) - 5*float64(series.Place(config, 0))
			for step := int64(1); step <= min(10*seed, 20); step++ {
				r.Value = top * (1 - 1/float64(step))
				r.Trace = append(r.Trace, study.Point{Evals: step, Value: r.Value})
			}
			switch {
			case params[1].Num == 0.5 || seed == 20:
				r.Status, r.Trace[len(r.Trace)-1].Value = study.Diverged, inf
			case params[1].Num == 1.0/32:
				r.Status, r.Trace, r.Error = study.Failed, nil, "exit status 1\nTraceback\n```\n\x1b[31mValueError: \\end{verbatim} </pre>"
			}
			runs = append(runs, r)
		}
	}
	db := newDB(t)
	must(t, db.Put(runs))
	return db, st
}

func TestProgramToMaximise(t *testing.T) {
	db, study := program(t)
	report := parsed(t, db, study).at("problems.0")
	report.expect(map[string]any{"fstar": absent, "measure": "objective"})
	// In ascending order: one diverged, 90.9, then 0.95 × (102 … 119).
	report.at("methods.0").expect(map[string]any{
		"params": map[string]any{"kind": "large", "lr": 0.125}, "worst": 90.9, "all.diverged": 1,
		"all.p35": 0.95 * 106.65, "all.median": 0.95 * 109.5, "all.p65": 0.95 * 112.35,
		"band.evals.19": 20, "band.median.19": 0.95 * 109.5, "batch_band.evals": []any{},
		"tuning.failed": 6, "failures.0.params.lr": 1.0 / 32, "failures.1": absent,
	})
	says(t, written(t, db, study, ""), "Final objective; higher is better", "6 runs failed", "````", "ValueError", "NOT \x1b", "NOT gap")
	says(t, written(t, db, study, "html"), "objective (higher is better)")
}

func TestTheCommandForFailedRunsKeepsTheMethodFilter(t *testing.T) {
	db, study := program(t)
	var b strings.Builder
	must(t, reports.Write(&b, db, study, reports.Options{Flags: "g.yaml --method program"}))
	says(t, b.String(), "sweep run --retry-failed g.yaml --method program")
}

func TestObjectivesAreComparedByDifference(t *testing.T) {
	mine := method("mine", axis("simplex", 1, 2), textAxis("style", "x"))
	mine.Method = "command"
	st := newStudy(problem("sim", smallMethod("ss"), mine))
	db := fill(t, st, func(s setup) outcome {
		if s.method == "mine" {
			return outcome{final: float64(s.seed)/1024 + 0.125}
		}
		return bowl(s)
	})
	must(t, db.PutFacts(map[string]study.Facts{"sim": {}}))
	parsed(t, db, st).at("problems.0").expect(map[string]any{
		"methods.0.fresh.median": fstar + 12.0/1024, "comparisons.0.ratio": absent, "comparisons.0.difference": 0.125,
	})
	says(t, written(t, db, st, ""), "ss beats mine by 0.125", "mine: simplex=1, style=x")
}
