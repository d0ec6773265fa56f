package e2e

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/testenv"
)

func TestExportColumnsAndOrder(t *testing.T) {
	f := smallStudy(t, "run")
	for flag, want := range map[string]string{
		"--quiet":  "problem,method,N,nu,alpha,seed,status,gap,value,evals,iterations,batch,seconds,param.theta,number,started\n",
		"--traces": "problem,method,N,nu,alpha,seed,evals,iteration,batch,gap,value,param.theta\n",
	} {
		if got := f.ok("export", flag).stdout; !strings.HasPrefix(got, want) {
			t.Errorf("export %s starts with %.120q", flag, got)
		}
	}
	rows := f.rows()
	if len(rows) != 60 || !slices.IsSortedFunc(rows, func(a, b map[string]string) int {
		order := cmp.Or(cmp.Compare(a["problem"], b["problem"]), cmp.Compare(a["method"], b["method"]))
		for _, name := range []string{"N", "nu", "alpha", "seed"} {
			order = cmp.Or(order, cmp.Compare(cellNumber(t, a[name]), cellNumber(t, b[name])))
		}
		return order
	}) {
		t.Errorf("want 60 sorted rows:\n%s", f.ok("export").stdout)
	}

	var objects []map[string]any
	f.json(&objects, "export")
	diverged := 0
	for i, row := range rows {
		for name, cell := range row {
			var want any = cell
			if v, err := strconv.ParseFloat(cell, 64); cell == "inf" {
				want = nil
			} else if err == nil {
				want = v
			}
			if got, ok := objects[i][name]; !ok || got != want {
				t.Errorf("row %d has %s = %q in CSV and %v in JSON", i, name, cell, got)
			}
		}
		if (row["status"] == "diverged") != (row["gap"] == "inf") || cellNumber(t, row["evals"]) > 2000 ||
			row["method"] == "fd" && row["N"] != map[string]string{"cube-abs-1e-5": "20", "chebyquad-rel-1e-3": "30"}[row["problem"]] {
			t.Errorf("row %d: %v", i, row)
		}
		if row["gap"] == "inf" {
			diverged++
		}
	}
	var status struct {
		Complete             bool
		Runs, Done, Diverged int
	}
	if f.json(&status, "status"); !status.Complete || status.Runs != 48 || status.Done != 48 || status.Diverged != diverged || diverged == 0 {
		t.Errorf("status is %+v, and the export has %d diverged runs", status, diverged)
	}
}

// A row's own cells, given to solve, give that row.
func TestSolveRepeatsAnExportedRun(t *testing.T) {
	f := smallStudy(t, "tune")
	for _, row := range f.rows("--method", "strict,ss", "--problem", "cube-abs-1e-5") {
		var got map[string]any
		solved := f.run("solve", "--format=json", row["problem"], "--method", "ss", "--N", row["N"], "--nu", row["nu"], "--alpha", row["alpha"],
			"--seed", row["seed"], "--budget", "100d", "--set", "theta="+row["param.theta"])
		must(t, json.Unmarshal([]byte(solved.stdout), &got))
		for _, name := range []string{"gap", "value", "evals", "iterations", "batch"} {
			var want any
			if row[name] != "inf" {
				want = cellNumber(t, row[name])
			}
			if v, ok := got[name]; !ok || v != want {
				t.Errorf("solve has %s = %v for %v", name, v, row)
			}
		}
		if x, _ := got["x"].([]any); got["status"] != row["status"] || got["seconds"] == nil || row["status"] == "ok" && len(x) != 20 {
			t.Errorf("solve gives %v for %v", got, row)
		}
	}
}

type planned struct {
	Configs, Runs, Done int
	Seconds             float64
}

func TestPlanCountsThePaperWithNoData(t *testing.T) {
	cache := t.TempDir()
	f := newFolder(t).with("XDG_CACHE_HOME=" + cache)
	var got planned
	if f.json(&got, "plan", "paper-mushroom"); got.Configs != 2*2970 || got.Runs != 2*8910 || got.Done != 0 || got.Seconds <= 0 {
		t.Errorf("paper-mushroom: %+v", got)
	}
	if f.json(&got, "plan", "paper", "--workers", "1"); got.Runs != 150_660 {
		t.Errorf("paper: %+v", got)
	}
	f.wantFiles()
	if files, _ := os.ReadDir(cache); len(files) > 0 {
		t.Errorf("the cache holds %v", files)
	}
}

func TestPlanCountsWhatIsDone(t *testing.T) {
	f := smallStudy(t)
	f.ok("tune", "g.yaml", "--method", "ss")
	before := f.read("sweep.db")
	var got planned
	if f.json(&got, "plan"); got.Configs != 24 || got.Runs != 48 || got.Done != 24 || got.Seconds <= 0 {
		t.Errorf("got %+v", got)
	}
	if f.read("sweep.db") != before {
		t.Error("plan changed the database")
	}
}

type described struct {
	Name      string
	D, Rows   int
	F0, FStar *float64
}

func TestProblemsAreDescribed(t *testing.T) {
	f := newFolder(t)
	var list []described
	if f.json(&list, "problems"); len(list) != 16+2+7+10 {
		t.Errorf("there are %d built-in problems, want the paper's 16 and 2, 7 simulation models and 10 with constraints", len(list))
	}
	f.write("d.csv", "class,a,b\nx,1,2\ny,2,1\nx,0,1\ny,1,1\n")
	list = nil
	f.json(&list, "problems", "rosenbrock-abs-0", "d.csv", "--label", "class")
	if r := list[0]; r.Name != "rosenbrock-abs-0" || r.D != 2 || math.Abs(*r.F0-24.2) > 1e-12 || *r.FStar != 0 {
		t.Errorf("got %+v", r)
	}
	if d := list[1]; d.Name != "d" || d.D != 2 || d.Rows != 4 || *d.FStar >= *d.F0 || *d.FStar >= math.Ln2 {
		t.Errorf("got %+v", d)
	}
	f.wantFiles("d.csv")
}

func TestReportJSONAgreesWithTheExport(t *testing.T) {
	f := smallStudy(t, "run")
	type spread struct {
		Runs   int
		Median float64
	}
	var report struct {
		Complete bool
		Problems []struct {
			Name    string
			Budget  int
			Methods []struct {
				Method     string
				Params     map[string]float64
				Worst      float64
				All, Fresh spread
			}
		}
	}
	if f.json(&report, "report"); !report.Complete || len(report.Problems) != 2 {
		t.Fatalf("got %+v", report)
	}
	for _, p := range report.Problems {
		for _, m := range p.Methods {
			gaps := map[string][]float64{} // by configuration, then seed
			for _, row := range f.rows("--problem", p.Name, "--method", m.Method) {
				config := fmt.Sprint(cellNumber(t, row["N"]), cellNumber(t, row["alpha"]))
				gaps[config] = append(gaps[config], cellNumber(t, row["gap"]))
			}
			best := math.Inf(1)
			for _, g := range gaps {
				best = min(best, max(g[0], g[1]))
			}
			won := gaps[fmt.Sprint(m.Params["N"], m.Params["alpha"])]
			if p.Budget != 2000 || m.Worst != best || max(won[0], won[1]) != best || m.All.Runs != 4 || m.Fresh.Runs != 2 ||
				math.Abs(m.Fresh.Median/((won[2]+won[3])/2)-1) > 1e-12 {
				t.Errorf("%s: %+v, from the gaps %v", p.Name, m, gaps)
			}
		}
	}
}

func TestOddNamesStayText(t *testing.T) {
	names := []string{"=cmd()", "+1", "@x", "<script>", "a|b", `\input{x}`, "../x", `a,"b"`, "a\nb", "'; DROP TABLE runs; --", "\x1b[2J"}
	grid := "budget: 200\nnu: 1e-8\nalpha: 2^-12\nseeds: {tune: 1, confirm: 1}\nproblems: [{name: cube-abs-0, as: ../../p}]\nmethods:\n"
	for _, name := range names {
		quoted, _ := json.Marshal(name)
		grid += fmt.Sprintf("  %s: {method: fd}\n", quoted)
	}
	f := newFolder(t)
	f.write("g.yaml", grid)
	got := f.ok("run", "g.yaml", "--out", "a/b/out", "--format", "html")
	if strings.Contains(got.stderr+f.ok("status").stdout, "\x1b") {
		t.Error("a name can steer the terminal")
	}
	for _, dir := range []string{"a", "a/b"} {
		if files, _ := os.ReadDir(f.path(dir)); len(files) != 1 {
			t.Errorf("a file left the report's folder: %v", files)
		}
	}
	for _, name := range names {
		cell := name
		if strings.ContainsAny(name[:1], "=+@") {
			cell = "'" + name // so that a spreadsheet does not take it for a formula
		}
		var objects []struct{ Method string }
		f.json(&objects, "export", "--method", name)
		if rows := f.rows("--method", name); rows[0]["method"] != cell || objects[0].Method != name {
			t.Errorf("%q is %q in CSV and %q in JSON", name, rows[0]["method"], objects[0].Method)
		}
	}
}

func TestProgressBarOnATerminal(t *testing.T) {
	python := testenv.Program(t, "python3")
	f, p := heldStudy(t)
	must(t, p.Process.Signal(os.Interrupt))
	if got := p.wait(); strings.ContainsAny(got.stderr, "\r\x1b") {
		t.Errorf("a log has a terminal's codes: %q", got.stderr)
	}
	p = f.with("TERM=xterm").command(python, "-c", `import os, pty, sys
pty.spawn(["sh", "-c", "stty rows 24 cols 80; sweep tune"])`)
	f.launch(p)
	eventually(t, "the bar", func() bool { return strings.Contains(p.stdout.String(), "] 0/7 runs") })
	f.write("released", "")
	contains(t, p.wait().stdout, "tune [", "tune: 7 runs in", "winner")
}

func TestFlagsOfReportsAndExports(t *testing.T) {
	f := smallStudy(t)
	f.expect(2, []string{`the baseline "sss"`}, "run", "g.yaml", "--baseline", "sss")
	contains(t, f.ok("plan", "g.yaml").stdout, "The grid has 2 fresh seeds, but a test between 3 methods needs at least 7")
	f.ok("run", "g.yaml", "--brief", "--baseline", "ss", "--tau", "0.5,2^-2", "--solved", "final", "--format", "latex", "--tables", "--out", "out")
	contains(t, f.read("out/table-profiles.tex"), "= 0.5", "= 0.25")
	contains(t, f.read("out/report.tex"), "The final iterate decides", "ss with each rival")
	stages := map[string]int{}
	for _, row := range f.rows("--winners") {
		if stages[row["stage"]]++; cellNumber(t, row["gap"]) != cellNumber(t, row["value"])-cellNumber(t, row["fstar"]) {
			t.Errorf("the row is %v", row)
		}
	}
	if stages["tune"] != 12 || stages["confirm"] != 12 {
		t.Errorf("six winners have the rows %v", stages)
	}
}

// The search crowds its runs, and stops many. Over the whole space, x and kind
// each make about half of the variance, and idle none.
func TestReportOfASearchTellsWhatMatters(t *testing.T) {
	f := newFolder(t)
	f.write("p.awk", `BEGIN { for (s = 1; s <= 9; s++) printf "{\"step\": %d, \"value\": %f}\n", s, (x-0.3)^2 + (kind == "b")*(0.3+extra/50) + 1/s + seed/1000 }`)
	f.write("g.yaml", `program: [awk, -v, "x={x}", -v, "kind={kind}", -v, "idle={idle}", -v, "seed={seed}", "-vextra={extra}", -f, p.awk]
params: {x: {uniform: [0, 1]}, idle: {log: [1, 100]}, kind: [a, b], extra: {values: [0, 1], when: {kind: b}}}
search: {method: bayes, runs: 50, stop_early: true}
seeds: {tune: 2, confirm: 0}`)
	f.ok("tune", "g.yaml")
	var report struct {
		Problems []struct {
			Methods []struct {
				Search struct {
					Importance []struct {
						Axis    string
						Matters bool
					}
				}
			}
		}
	}
	f.json(&report, "report")
	var matter []string
	for _, x := range report.Problems[0].Methods[0].Search.Importance {
		if x.Matters {
			matter = append(matter, x.Axis)
		}
	}
	if slices.Sort(matter); !slices.Equal(matter, []string{"kind", "x"}) {
		t.Errorf("the parameters that matter are %v", matter)
	}
}
