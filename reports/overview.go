package reports

import (
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/number"
	doc "github.com/sweep/sweep/reports/internal/document"
	"github.com/sweep/sweep/reports/internal/summary"
)

func (c *composer) overview() {
	s := c.study
	c.Add(doc.Section("Overview"))
	if s.Tests != nil {
		c.overall()
		c.Add(doc.Subsection(either(s.ByGroups, "Function by function", "Problem by problem")))
	}
	if s.ByGroups {
		c.groups()
	} else {
		c.medians()
	}
	c.feasibility(s.Problems)
	if s.Shared {
		c.sharedSettings()
	}
	c.claimTally()
	c.commonNotes()
	if len(s.Profiles) > 0 {
		c.profiles()
	}
}

// measure names the scores of all the problems.
func (c *composer) measure() string {
	problems := c.study.Problems
	mixed := slices.ContainsFunc(problems, func(p *summary.Problem) bool { return p.Measure != problems[0].Measure })
	return either(mixed, "gap or objective", problems[0].Measure)
}

func (c *composer) medians() {
	s := c.study
	table := doc.Table{Columns: slices.Concat(left("problem", "best", "clear"), right(c.names(s.Methods)...))}
	marked, tied, mixed := false, false, c.byDirection("", "", "mixed") != ""
	for _, p := range s.Problems {
		score := scoreWriter(p)
		name := doc.Fill("{}{}{}", c.link(p.Name, p.Name), either(p.HeldOut, " (held out)", ""),
			either(mixed && p.HigherIsBetter(), " (higher is better)", ""))
		row := []doc.Text{name, nothing, nothing}
		if len(p.Best) > 0 {
			row[1], tied = doc.Plain(strings.Join(c.names(p.Best), ", ")), tied || len(p.Best) > 1
			isClear := either(len(p.Unbeaten) == 0, "yes", either(p.LeadUntested, "untested", "no"))
			isClear = either(len(p.BestBeatenBy) > 0, "beaten by "+number.List(c.names(p.BestBeatenBy)), isClear)
			row[2] = either(len(p.Best) < len(p.Methods), doc.Plain(isClear), nothing)
		}
		for _, name := range s.Methods {
			cell := doc.Plain("skipped")
			if m := p.Method(name); m != nil {
				lost := m.Fresh.Diverged+m.Fresh.Failed > 0
				cell, marked = doc.Fill("{}{}", either(lost, "†", ""), score(float64(m.Fresh.Median))), marked || lost
			}
			row = append(row, markBest(cell, p, name))
		}
		table.Rows = append(table.Rows, row)
	}
	c.say("Median final {} of each method's winner on the fresh seeds.{}{}{}{}",
		c.measure(), either(len(s.Methods) > 1, " The best median is in bold. Its lead is clear if it beats all the rest, seed by seed.", ""),
		either(tied, " Methods that differ only by rounding share the lead.", ""),
		either(marked, " † marks a winner that diverged or failed on some seeds.", ""),
		either(c.anyMethod(func(m *summary.Method) bool { return m.Params == nil }), " A method that has no winner gets a dash.", ""))
	c.table(table, "overview")
}

func (c *composer) sharedSettings() {
	table := doc.Table{Columns: append(left("method", "setting"), right("mean rank", "of")...)}
	for _, name := range c.study.Methods {
		m := c.first(name)
		row := []doc.Text{doc.Plain(c.name(name)), doc.Plain("no winner"), nothing, nothing}
		if m.Shared != nil {
			params := slices.Clone(m.Params)
			if m.Shared.N != "" {
				params[0].Text, params[0].IsText = m.Shared.N, true
			}
			row = append(row[:1], assignments(params), short(m.Shared.MeanRank), whole(m.Shared.Candidates))
		}
		table.Rows = append(table.Rows, row)
	}
	c.say("Each method has one setting for all problems, picked by its mean rank. " +
		"Problems that are held out played no part in that, so they show how well it carries over.")
	c.table(table, "shared")
}
