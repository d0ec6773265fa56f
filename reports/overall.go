package reports

import (
	"fmt"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/stats"
	doc "github.com/sweep/sweep/reports/internal/document"
	"github.com/sweep/sweep/reports/internal/summary"
)

func meanRank(rank float64) doc.Text { return doc.Plain(fmt.Sprintf("%.2f", rank)) }

func recordCells(r summary.Record) []doc.Text {
	return []doc.Text{whole(r.Wins), whole(r.Ties), whole(r.Losses)}
}

// overall ranks and tests the methods over all problems.
func (c *composer) overall() {
	s := c.study
	c.Add(doc.Subsection("Over all problems"))
	table := doc.Table{Columns: append(left("method"), right("mean rank", "wins", "ties", "losses")...)}
	for _, standing := range s.Standings() {
		table.Rows = append(table.Rows, append([]doc.Text{doc.Plain(c.name(standing.Method)), meanRank(standing.MeanRank)}, recordCells(standing.Record)...))
	}
	c.say("The methods are ranked on each of {} by {}, and rank 1 is the best. "+
		"A win is a problem on which a method beats one rival seed by seed, and a tie is one with no clear difference.{}",
		number.Count(s.Tests.Problems, "problem"), either(s.Seeds.Confirm > 0, "their median on the fresh seeds", "their score in tuning"), c.leftOut())
	c.table(table, "overall")
	c.matches()
}

// unranked names the methods that the ranks and the profiles leave out.
func (c *composer) unranked() []string {
	s := c.study
	return c.names(slices.DeleteFunc(slices.Clone(s.Methods), func(m string) bool { return slices.Contains(s.Field.Methods, m) }))
}

// leftOut names what the ranks and the profiles do not cover.
func (c *composer) leftOut() string {
	s, text := c.study, ""
	if unranked := c.unranked(); len(unranked) > 0 {
		text += " Ranks and profiles leave out " + number.List(unranked) + ", which cannot run on every problem."
	}
	if n := len(s.Problems) - len(s.Field.Problems); n > 0 {
		text += " Ranks and profiles leave out " + number.Count(n, "problem") + " on which some method cannot run."
	}
	if n := len(s.Field.Problems) - s.Tests.Problems; n > 0 {
		text += " The ranks leave out " + number.Count(n, "unfinished problem") + "."
	}
	return text
}

func (c *composer) matches() {
	tests := c.study.Tests
	var friedman doc.Text
	if f := tests.Friedman; f != nil {
		friedman = doc.Fill("Friedman's test {} that the ranks differ by more than chance (χ² = {}, p = {}). ",
			either(f.P < stats.Significance, "shows", "does not show"), short(f.Statistic), probability(f.P))
	}
	var few doc.Text
	if tests.ProblemsNeeded > 0 {
		few = doc.Fill(" It needs at least {} problems to show a difference, however large.", tests.ProblemsNeeded)
	}
	c.say("{}Wilcoxon's signed-rank test, with Holm's correction, compares {} over the problems, on the logarithm of the ratio of their scores.{}",
		friedman, either(c.study.Baseline == "", "each pair of methods", c.name(c.study.Baseline)+" with each rival"), few)
	table := doc.Table{Columns: slices.Concat(left("method", "against"), right("wins", "ties", "losses", "p (Holm)"), left("better"))}
	for _, m := range tests.Pairs {
		better := either(m.Better != "", c.name(m.Better), either(tests.ProblemsNeeded > 0, "too few problems", "not clear"))
		table.Rows = append(table.Rows, slices.Concat([]doc.Text{doc.Plain(c.name(m.A)), doc.Plain(c.name(m.B))},
			recordCells(m.Record), []doc.Text{probability(m.HolmP), doc.Plain(better)}))
	}
	c.table(table, "pairs")
}
