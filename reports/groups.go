package reports

import (
	"slices"

	"github.com/sweep/sweep/internal/number"
	doc "github.com/sweep/sweep/reports/internal/document"
	"github.com/sweep/sweep/reports/internal/summary"
)

// mostRows is the length of the longest table of groups that anyone would read.
const mostRows = 300

// groups stands for the medians of a study whose problems are too many to list.
func (c *composer) groups() {
	s := c.study
	c.say("This report goes by functions, as it has {}. {} gives the details of some, and the JSON report those of all.",
		number.Count(len(s.Problems), "problem"), doc.Code("--problem PATTERN"))
	if len(s.Groups) == 0 || len(s.Groups) > mostRows {
		return
	}
	table := doc.Table{Columns: slices.Concat(left("function"), right("problems"), right(c.names(s.Field.Methods)...))}
	for _, group := range s.Groups {
		row := []doc.Text{doc.Plain(group.Name), whole(group.Problems)}
		for _, rank := range group.MeanRanks {
			row = append(row, either(rank-slices.Min(group.MeanRanks) < rankRounding, doc.Strong(meanRank(rank)), meanRank(rank)))
		}
		table.Rows = append(table.Rows, row)
	}
	c.say("Each method's mean rank on the problems of a function. The best is in bold.")
	c.table(table, "groups")
}

// someFailures shows a few failed runs of a report that has no sections on problems.
func (c *composer) someFailures() {
	const shown = 3
	failing := slices.DeleteFunc(slices.Clone(c.study.Problems), func(p *summary.Problem) bool {
		return !slices.ContainsFunc(p.Methods, func(m *summary.Method) bool { return m.Failures != nil })
	})
	for _, p := range failing[:min(len(failing), shown)] {
		c.Add(doc.Subsection("Failures on " + p.Name))
		section{c, p, scoreWriter(p)}.failures()
	}
}
