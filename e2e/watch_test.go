package e2e

import (
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/sweep/sweep/internal/browsertest"
)

// gated waits in each run after the 12th for the file "go-N", where N counts twelve runs.
const gated = `program: [sh, -c, 'echo >> calls; n=$((($(wc -l < calls) - 1) / 12)); while [ $n -gt 0 ] && [ ! -e go-$n ]; do sleep 0.05; done; echo "{\"value\": $0}"', "{x}", "{seed}"]
params: {x: {uniform: [1, 2]}}
seeds: {tune: 1, confirm: 2}
search: {method: sobol, runs: 30}
`

func TestABrowserWatchesARunningStudy(t *testing.T) {
	f := newFolder(t)
	f.write("g.yaml", gated)
	watcher := f.start("report", "--watch", "--out", "live")
	study := f.start("run", "g.yaml")
	eventually(t, "a report of 12 runs", func() bool {
		page, _ := os.ReadFile(f.path("live/report.html"))
		return strings.Contains(string(page), "in 12 runs")
	})
	running := func() bool {
		var status struct{ Running bool }
		f.json(&status, "status")
		return status.Running
	}
	if !running() {
		t.Error("status does not know that the study runs")
	}

	// The watch may write once more, and the page would then reload while it is being scrolled.
	for version := ""; version != f.read("live/report.html"); time.Sleep(3 * time.Second) {
		version = f.read("live/report.html")
	}
	b := browsertest.OpenFile(t, f.path("live/report.html"))
	const heading = `[...document.querySelectorAll("h2")].at(-1)`
	b.Eval(`scrollTo(0, scrollY + ` + heading + `.getBoundingClientRect().top - innerHeight / 3)`) // the page holds the last heading of its upper half
	b.Settle()
	place := func() float64 {
		b.Settle()
		top, err := strconv.ParseFloat(b.Eval(heading+".getBoundingClientRect().top"), 64)
		must(t, err)
		return top
	}
	before := place()
	if b.Eval("scrollY") == "0" {
		t.Fatal("the page is too short to lose its place")
	}
	for i, shown := range []string{`document.body.innerText.includes("in 24 runs")`, `!document.querySelector("meta[name=sweep-version]")`} {
		f.write("go-"+strconv.Itoa(i+1), "")
		eventually(t, "the page to reload", func() bool { return b.Holds(`document.readyState === "complete" && ` + shown) })
		if after := place(); after < before-2 || after > before+2 {
			t.Errorf("a heading has moved from %v to %v", before, after)
		}
	}
	if a, b := study.wait(), watcher.wait(); a.code != 0 || b.code != 0 || running() {
		t.Errorf("the study ended with %+v, and the watch with %+v", a, b)
	}
	if f.read("live/report.html") != f.ok("report", "--format", "html").stdout {
		t.Error("the last page is not the plain report")
	}
}

func TestExportNumbersAndDatesTheRuns(t *testing.T) {
	t.Parallel()
	f, before := searchFolder(t, "method: sobol, runs: 12"), time.Now().Add(-time.Second)
	f.ok("run", "g.yaml")
	rows, calls := f.rows(), slices.Collect(strings.Lines(f.read("calls")))
	for _, row := range rows {
		number, err := strconv.Atoi(row["number"])
		must(t, err)
		started, err := time.Parse(time.RFC3339, row["started"])
		must(t, err)
		if !strings.HasPrefix(calls[number-1], row["param.x"]+" "+row["seed"]+" ") || started.Before(before) || started.After(time.Now()) {
			t.Errorf("call %d was %q, and its row is %v", number, calls[number-1], row)
		}
	}
	if len(rows) != 14 {
		t.Errorf("%d rows", len(rows))
	}
}

func TestASearchWithOnlyATimeEndsWithAWinner(t *testing.T) {
	t.Parallel()
	f := searchFolder(t, "method: bayes, time: 1s")
	f.ok("tune", "g.yaml")
	var first, again searchStatus
	f.json(&first, "status")
	f.ok("tune", "g.yaml")
	if f.json(&again, "status"); first.Problems[0].Methods[0].Params == nil || again.Done != first.Done {
		t.Errorf("the status is %+v, and then %+v", first, again)
	}
}
