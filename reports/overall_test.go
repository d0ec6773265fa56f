package reports_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/testenv"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/reports"
	"github.com/sweep/sweep/store"
)

// powers holds the base-2 logarithm of each method's gap on nine problems.
var powers = map[string][]float64{
	"a":       {-20, -20, -20, -20, -20, -20, -20, -20, -20},
	"b":       {-19, -18, -17, -16, -15, -14, -13, -12, -11},
	"ZO-Adam": {-18, -21, -13, -12, -24, -9, -7, -3, -11},
}

func nineProblems(t *testing.T, change func(int, *study.Problem)) (*store.DB, *study.Study) {
	st := newStudy()
	st.Seeds = study.Seeds{Tune: 1, Confirm: 8, From: 2}
	for i := range 9 {
		step := axis("alpha", 0.25, 0.5)
		p := problem(fmt.Sprint("p", i), method("b", step), method("a", step), method("ZO-Adam", step))
		p.Tags = map[string]string{"noise": []string{"abs", "rel"}[i%2]}
		if change != nil {
			change(i, &p)
		}
		st.Problems = append(st.Problems, p)
	}
	return fill(t, st, func(s setup) outcome {
		return outcome{final: 4 * s.alpha * math.Exp2(powers[s.method][s.problem[1]-'0']), skip: s.alpha > 0.25 && s.seed > 1}
	}), st
}

func with(t *testing.T, db *store.DB, study *study.Study, o reports.Options) (markdown string, root tree) {
	t.Helper()
	var text, data bytes.Buffer
	must(t, reports.Write(&text, db, study, o))
	o.Format, root.t = "json", t
	must(t, reports.Write(&data, db, study, o))
	must(t, json.Unmarshal(data.Bytes(), &root.value))
	return text.String(), root
}

// The ranks and p-values are SciPy's, from the table of powers.
func TestOverall(t *testing.T) {
	db, study := nineProblems(t, nil)
	text, report := with(t, db, study, reports.Options{})
	report.expect(map[string]any{
		"overall.1":                map[string]any{"method": "a", "mean_rank": 11.0 / 9, "wins": 16, "ties": 0, "losses": 2},
		"overall.2":                map[string]any{"method": "ZO-Adam", "mean_rank": 22.5 / 9, "wins": 4, "ties": 1, "losses": 13},
		"overall_tests.friedman.p": 0.013376100432121202, "overall_tests.pairs.0.p_holm": 3 * 0.00390625, "overall_tests.pairs.0.better": "a",
		"overall_tests.pairs.1.p": 0.02734375, "overall_tests.pairs.1.better": absent,
	})
	says(t, text, "**a** has the best mean rank", "clearly ahead of b.", "cannot tell a from ZO-Adam", "lower is better")
	if n := strings.Count(strings.Join(strings.Fields(text), " "), "is the smallest in the grid"); n != 1 {
		t.Errorf("the warning that holds everywhere stands %d times", n)
	}

	text, report = with(t, db, study, reports.Options{Baseline: "b"})
	report.expect(map[string]any{
		"overall_tests.pairs.0": map[string]any{
			"a": "b", "b": "a", "wins": 0, "ties": 0, "losses": 9, "p": 0.00390625, "p_holm": 2 * 0.00390625, "better": "a",
		},
		"overall_tests.pairs.2": absent, "problems.0.comparisons.1.p_holm": 2 * 2.0 / 256, "problems.0.comparisons.2": absent,
	})
	says(t, text, "put b clearly behind a", "| p0 | a | yes |")
}

func TestSkippedMethodsLabelsAndResiduals(t *testing.T) {
	for skipped, left := range map[int]string{2: "leave out 2 problems", 7: "among 2 methods. This leaves out Adam, which"} {
		db, st := nineProblems(t, func(i int, p *study.Problem) {
			p.Series[2].Label, p.Series[2].SeesResiduals = "Adam", true
			if i < skipped {
				p.Series, p.Skipped = p.Series[:2], map[string]string{"ZO-Adam": "it needs residuals"}
			}
		})
		text, report := with(t, db, st, reports.Options{})
		says(t, text, left, "| skipped |", "Skipped Adam", "sees more than", "NOT ZO-Adam")
		says(t, written(t, db, st, "html"), `data-method="ZO-Adam" checked> Adam<`, `<a href="#p3">p3</a></td>`)
		report.expect(map[string]any{"profiles.0.instances": map[int]int{2: 7 * 8, 7: 9 * 8}[skipped], "problems.0.skipped.ZO-Adam": "it needs residuals"})
	}
}

func TestProfileOptions(t *testing.T) {
	db, st := nineProblems(t, nil)
	// On one seed of one problem, method a diverges at the very end.
	series := &st.Problems[0].Series[1]
	runs, err := db.Runs(series, 0, st.Seeds, true)
	must(t, err)
	runs[1].Status = study.Diverged
	must(t, db.Put(runs))
	o := reports.Options{Profiles: &reports.ProfileOptions{Tolerances: []float64{0.025}, Split: []string{"noise"}}}
	text, report := with(t, db, st, o)
	says(t, text, "τ = 2.5e-2", "NOT The split by")
	report.at("profiles").expect(map[string]any{
		"0.rule": "final", "0.targets_from_optimum": 72, "0.methods.1.solved": 71.0 / 72,
		"1.value": "abs", "1.instances": 40, "2.instances": 32, "2.methods.1.solved": 1, "3": absent,
	})
	o.Profiles.FirstIterate, o.Profiles.TargetBest = true, true
	_, report = with(t, db, st, o)
	report.at("profiles").expect(map[string]any{"0.rule": "first", "0.targets_from_optimum": 0, "0.methods.1.solved": 1})

	st.Problems[1].Tags = nil
	text, _ = with(t, db, st, o)
	says(t, text, "The split by noise leaves out 1 problem,", "24 instances with noise = rel")

	for _, o := range []reports.Options{
		{Baseline: "c"}, {Tables: true, Format: "latex"},
		{Profiles: &reports.ProfileOptions{Split: []string{"sigma"}}}, {Profiles: &reports.ProfileOptions{Tolerances: []float64{1}}},
	} {
		if err := reports.Write(io.Discard, db, st, o); !usage.Is(err) {
			t.Errorf("%+v: %v", o, err)
		}
	}
}

func TestDataProfilesEndAtTheBudget(t *testing.T) {
	db, st := nineProblems(t, func(_ int, p *study.Problem) { p.D = 9 })
	dir := t.TempDir()
	_, err := reports.WriteDir(dir, db, st, reports.Options{Brief: true, Profiles: &reports.ProfileOptions{Tolerances: []float64{0.1}}})
	must(t, err)
	rows, err := csv.NewReader(strings.NewReader(contents(t, dir)["data-profile-1e-01.csv"])).ReadAll()
	must(t, err)
	if last := rows[len(rows)-1]; last[2] != "1000" { // 10,000 evaluations over d + 1
		t.Errorf("the last row is %v", last)
	}
}

func TestABriefReportTellsHowToRepeatTheStudy(t *testing.T) {
	ss := smallMethod("ss")
	ss.Search, ss.Defaults = &study.Search{Key: "s", Method: "local"}, map[string]study.Value{"batch0": {Num: 7}}
	study := newStudy(problem("shared", ss), problem("own", ss))
	study.Problems[1].Changes = []string{"common_random_numbers=false"}
	db := fill(t, study, func(s setup) outcome {
		o := bowl(s)
		o.skip = s.n == 1
		return o
	})
	text, report := with(t, db, study, reports.Options{Brief: true})
	report.at("problems").expect(map[string]any{
		"0.common_random_numbers": true, "1.common_random_numbers": false, "0.methods.0.defaults.batch0": 7, "0.methods.0.tuning.tried": 8,
	})
	// Half of the 16 configurations got 3 seeds on 2 problems, and a quarter of those diverged.
	says(t, text, "common random numbers", "N={0.5d, 1}", "batch0=7", "| ss | 16 | 8 | 48 | 12 | 0 |", "name: made-up")
}

func TestBriefTablesFitATwoColumnArticle(t *testing.T) {
	pdflatex := testenv.Program(t, "pdflatex")
	db, st := nineProblems(t, func(_ int, p *study.Problem) { p.Series[0].Colour = "#123456" })
	dir := t.TempDir()
	_, err := reports.WriteDir(dir, db, st, reports.Options{Format: "latex", Brief: true, Tables: true})
	must(t, err)
	files := contents(t, dir)
	says(t, files["data-profile-1e-03.svg"], "#123456")
	article := `\documentclass[twocolumn]{article}\usepackage{booktabs,graphicx}\begin{document}`
	for _, name := range strings.Fields("overall pairs overview profiles") {
		article += `\begin{table}\input{table-` + name + `}\end{table}`
	}
	for name := range files {
		if strings.Contains(name, "p0") {
			t.Errorf("a brief report has %s", name)
		}
	}
	must(t, os.WriteFile(filepath.Join(dir, "article.tex"), []byte(article+`\end{document}`), 0o600))
	cmd := exec.CommandContext(t.Context(), pdflatex, "-halt-on-error", "-interaction=nonstopmode", "article.tex")
	cmd.Dir = dir
	log, _ := cmd.CombinedOutput() // the log tells
	says(t, string(log), "Output written on article.pdf", "NOT Overfull")
}

func TestGapToAMaximum(t *testing.T) {
	st := newStudy(problem("p", method("ZO-Adam", axis("lr", 1, 2, 3)), method("zo-adam", axis("lr", 1, 2, 3)), method("two", axis("lr", 1, 2))))
	st.Problems[0].Maximize = true
	db := fill(t, st, func(s setup) outcome {
		return outcome{final: 200 - math.Abs(s.params[0].Num-2) - map[string]float64{"zo-adam": 2, "two": 4}[s.method]}
	})
	must(t, db.PutFacts(map[string]study.Facts{"p": {F0: new(fstar + startGap), FStar: new(fstar + 201)}}))
	text, report := with(t, db, st, reports.Options{})
	report.at("problems.0").expect(map[string]any{
		"start": 101, "maximize": true, "methods.0.params.lr": 2, "methods.0.fresh.median": 1, "ranking.0": "ZO-Adam", "comparisons.0.ratio": 3,
	})
	says(t, text, "gap to the maximum; lower is better")

	dir, _ := writeDir(t, db, st, "")
	files := contents(t, dir)
	if files["p-ZO-Adam-map.csv"] == "" || files["p-zo-adam-map-2.csv"] == "" || files["p-two-map.csv"] != "" {
		t.Error("want plain names that differ in more than case, and no map of two cells")
	}
}

func TestProblemOnWhichNoMethodRuns(t *testing.T) {
	db, study := nineProblems(t, nil)
	study.Problems[0].Series = nil
	says(t, written(t, db, study, ""), "Over 8 problems", "None of the methods can run on p0", "NOT leave out")
	study.Problems = study.Problems[:1]
	if err := reports.Write(io.Discard, db, study, reports.Options{}); !usage.Is(err) {
		t.Errorf("got %v", err)
	}
}
