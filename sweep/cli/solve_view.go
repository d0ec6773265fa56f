package cli

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sweep/sweep/internal/atomicfile"
	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/reports"
	"github.com/sweep/sweep/solver"
	"github.com/sweep/sweep/sweep/internal/grid"
	"github.com/sweep/sweep/sweep/internal/solve"
)

const (
	// A run gets hints if it is to take longer than slowRun. Before firstEstimate the
	// start of a process would make any run look slow.
	slowRun       = 10 * time.Second
	firstEstimate = 2 * time.Second
)

// A solveView shows a run of solve: its progress, and then its solution. Any
// goroutine may use it.
type solveView struct {
	grid   *grid.Grid
	format string
	latest atomic.Pointer[solve.Solution] // what an interruption would leave

	mu sync.Mutex
	*display
	hinted bool
	stage  solve.Stage
	over   bool
}

func (c *call) newSolveView(g *grid.Grid, format string) *solveView {
	v := &solveView{grid: g, format: format, display: c.newDisplay(g.Study.Problems[0].Name)}
	v.due = firstEstimate
	return v
}

// listen makes the view hear of a run.
func (v *solveView) listen(o *solve.Options) {
	o.Progress = v.progress
	if !v.Bool("quiet") {
		o.Log = v.line
	}
	if v.Bool("verbose") {
		o.Iterate, o.Prints = v.iterate, v.line
	}
	if v.host != nil && v.host.wishes.Iterates {
		o.Iterate = v.host.showIterate
	}
}

func (v *solveView) variables() study.Variables { return v.grid.Problem(v.name).Variables }

func (v *solveView) line(text string) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.above(text)
}

func (v *solveView) iterate(r solver.Result, mean float64) {
	text := fmt.Sprintf("iteration %d: %d evaluations, batch %d", r.Iterations, r.Evals, r.Batch)
	if !math.IsNaN(mean) {
		text += fmt.Sprintf(", sampled mean %.6g", mean)
	}
	v.line(text + ", x = " + pointText(r.X, v.variables(), 6))
}

func (v *solveView) progress(p solve.Progress) {
	v.latest.Store(p.Best)
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.over || v.Bool("quiet") {
		return
	}
	text := "getting ready, after " + number.Count(int(p.Done), "call")
	switch p.Stage {
	case solve.Checking:
		if !v.grid.Problem(v.name).Traits().UsersCode { // loading has a note of its own
			return
		}
	case solve.Optimising:
		text = fmt.Sprintf("%d/%d evaluations, %s", p.Done, p.Total, number.Count(int(p.Best.Iterations), "iteration"))
	case solve.Scoring:
		text = fmt.Sprintf("scoring, %d/%d calls", p.Done, p.Total)
		if p.Stage != v.stage && p.Left > slowRun {
			v.above("the method has ended at x = " + pointText(p.Best.X, v.variables(), 6) + "; Ctrl-C prints it without waiting for its score")
		}
	}
	v.stage = p.Stage
	if elapsed := time.Since(v.start); !v.hinted && elapsed >= firstEstimate && elapsed+p.Left > slowRun {
		v.hinted = true
		v.hint()
	}
	v.show(text, p.Done, p.Total, p.Left)
}

// hint tells how a slow run of a user's code could cost less.
func (v *solveView) hint() {
	if !v.grid.Problem(v.name).Traits().UsersCode {
		return
	}
	if !v.IsSet("workers") {
		v.above("hint: this run is slow. If copies of the simulator can run side by side, --workers 8 shares the calls among 8 and gives the same x")
	}
	if !v.IsSet("journal") {
		v.above("hint: with --journal FILE, the same command would go on after a kill or a crash, and not start again")
	}
}

// finish takes the progress away, and prints a solution, which may be nil. Only
// the first call does anything.
func (v *solveView) finish(s *solve.Solution) (err error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.over {
		return nil
	}
	v.over = true
	v.close()
	if s == nil || s.Status == study.Failed && s.Iterations == 0 { // the error says all
		return nil
	}
	info := &v.grid.Study.Problems[0]
	result := newSolution(s, &info.Series[0], v.variables(), minimum(info, v.grid.Problem(info.Name)))
	if v.format == "json" {
		err = v.printJSON(result)
	} else {
		err = v.printf("%s", table(result.rows()))
	}
	for _, warning := range s.Warnings {
		v.warnf("warning: %s.", warning)
	}
	return errors.Join(err, v.writePage(s, result))
}

// writePage writes the page that --out asks for.
func (v *solveView) writePage(s *solve.Solution, result solution) error {
	dir := v.String("out")
	if dir == "" {
		return nil
	}
	page := reports.Solution{Problem: v.name, Maximize: v.grid.Problem(v.name).Maximize, Variables: v.variables(),
		Facts: result.rows(), Warnings: s.Warnings, X: s.X, Value: s.Value}
	for _, visit := range s.History {
		page.History = append(page.History, reports.Visit(visit))
	}
	path := pagePath(dir)
	return atomicfile.Write(path, page.WriteHTML)
}

// pagePath takes the value of --out for a folder, unless it names a page.
func pagePath(out string) string {
	if strings.EqualFold(filepath.Ext(out), ".html") {
		return out
	}
	return filepath.Join(out, "report.html")
}

// Close prints the best x so far. It serves where Ctrl-C finds the run in a Go
// function that does not return. It does not wait for an output that is blocked.
func (v *solveView) Close() error {
	printed := make(chan error, 1)
	go func() { printed <- v.finish(v.latest.Load()) }()
	select {
	case err := <-printed:
		return err
	case <-time.After(patience):
		return nil
	}
}
