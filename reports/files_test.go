package reports_test

import (
	"context"
	"encoding/csv"
	"io"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/testenv"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/reports"
	"github.com/sweep/sweep/store"
)

var oddNames = []string{"=cmd()", "<script>alert(1)</script>", "a|b", `\input{x}`, "../x", "a_b 5% & c^{2}"}

// oddStudy has odd names for itself, its problems, methods, an axis and a value.
func oddStudy(t *testing.T) (*store.DB, *study.Study) {
	var methods []study.Series
	for _, name := range oddNames[:3] {
		methods = append(methods, method(name, axis("N", 5), axis("alpha", 0.25), textAxis(oddNames[3], oddNames[5])))
	}
	methods[0].Axes[2] = textAxis(oddNames[3], oddNames[4:]...)
	study := newStudy(problem(oddNames[4], methods...), problem(oddNames[5], methods...))
	study.Name, study.Text = strings.Join(oddNames, " "), strings.Join(oddNames, "\n")
	study.Problems[0].Checksums = map[string]string{oddNames[3]: strings.Repeat("ab", 32)}
	return fill(t, study, bowl), study
}

func writeDir(t *testing.T, db *store.DB, study *study.Study, format string) (dir, path string) {
	t.Helper()
	dir = filepath.Join(t.TempDir(), "out")
	path, err := reports.WriteDir(dir, db, study, reports.Options{Format: format})
	must(t, err)
	return dir, path
}

func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	must(t, err)
	files := map[string]string{}
	for _, e := range entries {
		if !e.IsDir() {
			data, err := os.ReadFile(filepath.Join(dir, e.Name()))
			must(t, err)
			files[e.Name()] = string(data)
		}
	}
	return files
}

func TestFigureFiles(t *testing.T) {
	study := newStudy(problem("p", smallMethod("ss"), smallMethod("rc")))
	db := fill(t, study, func(s setup) outcome {
		o := bowl(s)
		o.skip = s.alpha == 0.0625 && s.n == 1 && s.seed > 1 // raced
		return o
	})
	dir, path := writeDir(t, db, study, "")
	files := contents(t, dir)
	want := []string{"report.md"}
	for _, name := range strings.Fields("gap batch ss-rc panels nu ss-n rc-n ss-alpha rc-alpha ss-map rc-map") {
		want = append(want, "p-"+name+".svg", "p-"+name+".pdf", "p-"+name+".csv")
		says(t, files[filepath.Base(path)], "(p-"+name+".svg)")
	}
	if slices.Sort(want); !slices.Equal(slices.Sorted(maps.Keys(files)), want) {
		t.Errorf("files are %v, want %v", slices.Sorted(maps.Keys(files)), want)
	}
	says(t, files["p-gap.csv"], `"ss (5, 10^{−8}, 2^{−2})",ss,10000,0.01025390625,`)
	says(t, files["p-ss-map.csv"], "5,2^{−2},0.0029296875,false,true", "1,2^{−4},0.01953125,true,false", "5,2^{−1},inf,false,false")
	// The mean, least and greatest of seeds 1 to 3.
	says(t, files["p-ss-alpha.csv"], "α = 2^{−3},ss,10000,0.00390625,0.001953125,0.005859375", "α = 2^{−1},ss,5000,inf")
	says(t, files["p-ss-rc.csv"], `"rc, N = 1",rc,1000,0.009765625,0.0048828125,0.0146484375`)
	if again, _ := writeDir(t, db, study, ""); !maps.Equal(contents(t, again), files) {
		t.Error("the same database gave other bytes")
	}
}

func TestALegendNamesEveryValueOrNone(t *testing.T) {
	const note = "The legend gives (N, ν, α)"
	study := newStudy(problem("p", smallMethod("ss"), smallMethod("rc")))
	dir, _ := writeDir(t, fill(t, study, bowl), study, "")
	says(t, contents(t, dir)["report.md"], note)

	study = newStudy(problem("p", smallMethod("ss"), method("mine", axis("alpha", 0.25))))
	dir, _ = writeDir(t, fill(t, study, bowl), study, "")
	files := contents(t, dir)
	says(t, files["report.md"], "NOT "+note)
	says(t, files["p-gap.csv"], "ss (N = 5, ν = 10^{−8}, α = 2^{−2})", "mine (α = 2^{−2})")
}

func TestALabelIsNotExplainedByItself(t *testing.T) {
	ss := smallMethod("ss")
	ss.Label = "Sphere smoothing"
	study := newStudy(problem("p", ss, smallMethod("gs")))
	says(t, written(t, fill(t, study, bowl), study, ""), "In this report, gs is Gaussian smoothing.", "A problem has d variables.")
}

func TestBandOfAMaximumOpensDownwards(t *testing.T) {
	db, study := program(t)
	dir, _ := writeDir(t, db, study, "json")
	// Seed 1 diverges at step 10, where seed 3 has 0.9 × 101.
	says(t, contents(t, dir)["train-program-lr.csv"], "lr = 2^{−1},program,10,inf,-inf,90.9")
}

func TestOddNamesStayText(t *testing.T) {
	db, study := oddStudy(t)
	dir, _ := writeDir(t, db, study, "markdown")
	if beside, err := os.ReadDir(filepath.Dir(dir)); err != nil || len(beside) != 1 {
		t.Errorf("beside the folder: %v, %v", beside, err)
	}
	files := contents(t, dir)
	for name, text := range files {
		if !regexp.MustCompile(`^[a-z0-9][a-z0-9-]*\.[a-z]+$`).MatchString(name) {
			t.Errorf("file name %q", name)
		}
		if strings.HasSuffix(name, ".csv") {
			rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
			must(t, err)
			if i := slices.IndexFunc(slices.Concat(rows...), func(s string) bool { return strings.HasPrefix(s, "=") }); i >= 0 {
				t.Errorf("%s has a formula", name)
			}
		}
	}
	prose, _, _ := strings.Cut(files["report.md"], "```")
	says(t, prose, `| a\|b |`, `\<script\>`, `\\input{x}`, "NOT <script>")
	says(t, written(t, db, study, "html"), "NOT <script>alert")
}

func TestLaTeXCompiles(t *testing.T) {
	pdflatex := testenv.Program(t, "pdflatex")
	for name, st := range map[string]func(*testing.T) (*store.DB, *study.Study){
		"odd names": oddStudy,
		"program":   program,
		"claims": func(t *testing.T) (*store.DB, *study.Study) {
			st := paperStudy("mushroom", 1e-10)
			st.Name = "paper"
			return fill(t, st, likeThePaper), st
		},
	} {
		t.Run(name, func(t *testing.T) {
			db, st := st(t)
			dir, _ := writeDir(t, db, st, "latex")
			cmd := exec.CommandContext(context.Background(), pdflatex, "-halt-on-error", "-interaction=nonstopmode", "report.tex")
			cmd.Dir = dir
			log, err := cmd.CombinedOutput()
			if err != nil {
				t.Fatalf("%v\n%s", err, log)
			}
			says(t, string(log), "Output written on report.pdf", "NOT Missing character")
			says(t, contents(t, dir)["report.tex"], `\toprule`, `\includegraphics`, `NOT \input{x}`, `NOT \end{verbatim}`)
		})
	}
}

func TestFailedReportKeepsTheOldOne(t *testing.T) {
	study := newStudy(problem("p", method("ss", axis("N", 5), axis("alpha", 0.25))))
	db := fill(t, study, bowl)
	dir, _ := writeDir(t, db, study, "")
	must(t, os.Remove(filepath.Join(dir, "p-gap.pdf")))
	must(t, os.MkdirAll(filepath.Join(dir, "p-gap.pdf", "in the way"), 0o777))
	before := contents(t, dir)
	study.Name = "renamed"
	if _, err := reports.WriteDir(dir, db, study, reports.Options{}); err == nil {
		t.Error("no error")
	}
	if !maps.Equal(contents(t, dir), before) {
		t.Error("the folder changed")
	}
}

func TestBadOptions(t *testing.T) {
	study := newStudy(problem("p", smallMethod("ss")))
	db, dir := newDB(t), filepath.Join(t.TempDir(), "out")
	for _, o := range []reports.Options{{Format: "pdf"}, {Width: -1}, {Width: 5}, {Width: inf}, {Width: math.NaN()}} {
		_, err := reports.WriteDir(dir, db, study, o)
		if !usage.Is(err) || !usage.Is(reports.Write(io.Discard, db, study, o)) {
			t.Errorf("%+v: %v", o, err)
		}
	}
	if _, err := os.Stat(dir); err == nil {
		t.Error("the folder was made")
	}
}
