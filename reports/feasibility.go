package reports

import (
	"slices"

	doc "github.com/sweep/sweep/reports/internal/document"
	"github.com/sweep/sweep/reports/internal/summary"
)

// feasibility shows how often each method ends feasible on those of some problems that have
// constraints. words name the table's file.
func (c *composer) feasibility(problems []*summary.Problem, words ...string) {
	problems = slices.DeleteFunc(slices.Clone(problems), func(p *summary.Problem) bool { return p.Constraints == nil })
	table := doc.Table{Columns: append(left("method"), right("runs", "feasible", "share")...)}
	for _, name := range c.study.Methods {
		runs, feasible := 0, 0
		for _, p := range problems {
			if m := p.Method(name); m != nil {
				runs, feasible = runs+m.Feasibility.Runs, feasible+m.Feasibility.Feasible
			}
		}
		if runs > 0 {
			table.Rows = append(table.Rows, []doc.Text{doc.Plain(c.name(name)), whole(runs), whole(feasible),
				doc.Fill("{}", percent(float64(feasible)/float64(runs)))})
		}
	}
	if len(table.Rows) > 0 {
		c.say("How many runs end with an answer that meets the constraints. They are the winner's, or those of tuning " +
			"where there is no winner. Any other run ranks last.")
		c.table(table, append(words, "feasible")...)
	}
}
