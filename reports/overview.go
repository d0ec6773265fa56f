package reports

import (
	"slices"
	"strings"

	doc "github.com/sweep/sweep/internal/document"
	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/summary"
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
	table := doc.Table{Columns: slices.Concat(left("problem", "best"), right(either(columns == nil, []string{"median"}, columns)...))}
	for _, p := range s.Problems {
		score, best := scoreWriter(p, s.Maximize), leaders(p)
		row := []doc.Text{doc.Plain(p.Name + either(p.HeldOut, " (held out)", "")), nothing}
		if len(best) > 0 {
			row[1] = doc.Plain(strings.Join(best, ", "))
		}
		for _, name := range either(columns == nil, p.Ranking[:1], columns) {
			cell := nothing
			if m := methodOf(p, name); m != nil {
				cell = score(float64(m.Fresh.Median))
			}
			row = append(row, cell)
		}
		table.Rows = append(table.Rows, row)
	}
	c.say("Median final {} of each winner on the fresh seeds. The best are the method with the best median "+
		"and those that it does not clearly beat.", measure)
	c.Add(table)
	if s.Shared {
		c.sharedSettings()
	}
	c.claimTally()
	if len(s.Profiles) > 0 {
		c.profiles()
	}
}

// leaders returns the method with the best fresh median and those that it does
// not beat.
func leaders(p *summary.Problem) []string {
	var names []string
	for _, m := range p.Ranked() {
		beaten := slices.ContainsFunc(p.Comparisons, func(c summary.Comparison) bool {
			return c.Beats && c.A == p.Ranking[0] && c.B == m.Name
		})
		if number.Finite(m.Fresh.Median) && !beaten {
			names = append(names, m.Name)
		}
	}
	return names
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
