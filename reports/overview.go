package reports

import (
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/number"
	doc "github.com/sweep/sweep/reports/internal/document"
	"github.com/sweep/sweep/reports/internal/summary"
)

// maxMethodColumns is how many methods fit side by side in a terminal.
const maxMethodColumns = 5

func (c *composer) overview() {
	s := c.study
	c.Add(doc.Section("Overview"))
	measure := "gap"
	if slices.ContainsFunc(s.Problems, func(p *summary.Problem) bool { return !p.HasGap() }) {
		measure = either(slices.ContainsFunc(s.Problems, (*summary.Problem).HasGap), "gap or objective", "objective")
	}
	columns := either(len(s.Methods) <= maxMethodColumns, s.Methods, nil)
	table := doc.Table{Columns: slices.Concat(left("problem", "best", "clear"), right(either(columns == nil, []string{"median"}, columns)...))}
	marked, tied := false, false
	for _, p := range s.Problems {
		score := scoreWriter(p, s.Maximize)
		row := []doc.Text{doc.Link(doc.Plain(p.Name+either(p.HeldOut, " (held out)", "")), p.Name), nothing, nothing}
		if best, beatsRest := leaders(p); len(best) > 0 {
			row[1], tied = doc.Plain(strings.Join(best, ", ")), tied || len(best) > 1
			row[2] = either(len(best) < len(p.Methods), doc.Plain(either(beatsRest, "yes", "no")), nothing)
		}
		for _, name := range either(columns == nil, p.Ranking[:1], columns) {
			cell := nothing
			if m := methodOf(p, name); m != nil {
				lost := m.Fresh.Diverged+m.Fresh.Failed > 0
				cell, marked = doc.Fill("{}{}", either(lost, "†", ""), score(float64(m.Fresh.Median))), marked || lost
			}
			row = append(row, cell)
		}
		table.Rows = append(table.Rows, row)
	}
	c.say("Median final {} of each winner on the fresh seeds. A lead is clear if the best method beats all the rest, seed by seed.{}{}",
		measure, either(tied, " Methods that agree in the digits shown share the lead.", ""),
		either(marked, " † marks a winner that diverged or failed on some.", ""))
	c.Add(table)
	if s.Shared {
		c.sharedSettings()
	}
	c.claimTally()
	if len(s.Profiles) > 0 {
		c.profiles()
	}
}

// leaders returns the methods whose fresh median is the best, to the digits that
// are shown, and whether the first of them beats all the rest.
func leaders(p *summary.Problem) (names []string, beatsRest bool) {
	ranked, score := p.Ranked(), scoreWriter(p, false)
	best := ranked[0]
	if !number.Finite(best.Fresh.Median) {
		return nil, false
	}
	beatsRest = true
	for _, m := range ranked {
		if slices.Equal(score(float64(m.Fresh.Median)), score(float64(best.Fresh.Median))) {
			names = append(names, m.Name)
		} else if m.Params != nil || !m.Tuning.Finished {
			beatsRest = beatsRest && slices.ContainsFunc(p.Comparisons, func(c summary.Comparison) bool {
				return c.Beats && c.A == best.Name && c.B == m.Name
			})
		}
	}
	return names, beatsRest
}

func (c *composer) sharedSettings() {
	table := doc.Table{Columns: append(left("method", "setting"), right("mean rank", "of")...)}
	for _, m := range c.study.Problems[0].Methods {
		row := []doc.Text{doc.Plain(m.Name), doc.Plain("no winner"), nothing, nothing}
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
	c.Add(table)
}

func (c *composer) profiles() {
	sets := c.study.Profiles
	table := doc.Table{Columns: left("method")}
	for _, set := range sets {
		table.Columns = append(table.Columns, right("τ = "+number.Short(set.Tolerance, 1))...)
	}
	for i, name := range c.study.Methods {
		row := []doc.Text{doc.Plain(name)}
		for _, set := range sets {
			row = append(row, doc.Fill("{} ({})", percent(set.Methods[i].Solved), percent(set.Methods[i].Fastest)))
		}
		table.Rows = append(table.Rows, row)
	}
	c.say("Share of the {} (a problem with a fresh seed) that each method solved and, in brackets, solved first. "+
		"An instance is solved once all but a share τ of the largest reduction by any method is made (Moré and Wild).",
		number.Count(sets[0].Instances, "instance"))
	c.Add(table, c.profileFigures())
}
