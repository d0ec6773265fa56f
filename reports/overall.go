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

// recordColumns has a column for what was not tested only where there is any.
func (c *composer) recordColumns() []doc.Column {
	if slices.ContainsFunc(c.study.Overall, func(s summary.Standing) bool { return s.Untested > 0 }) {
		return right("wins", "ties", "losses", "untested")
	}
	return right("wins", "ties", "losses")
}

func (c *composer) recordCells(r summary.Record) []doc.Text {
	return []doc.Text{whole(r.Wins), whole(r.Ties), whole(r.Losses), whole(r.Untested)}[:len(c.recordColumns())]
}

// overall ranks and tests the methods over all problems.
func (c *composer) overall() {
	s := c.study
	c.Add(doc.Subsection("Over all problems"))
	table := doc.Table{Columns: slices.Concat(left("method"), right("mean rank"), c.recordColumns())}
	untested := false
	for _, standing := range s.Standings() {
		table.Rows = append(table.Rows, append([]doc.Text{doc.Plain(c.name(standing.Method)), meanRank(standing.MeanRank)}, c.recordCells(standing.Record)...))
		untested = untested || standing.Untested > 0
	}
	c.say("The methods are ranked on each of {} by {}, and rank 1 is the best.{} "+
		"A win is a problem on which a method beats one rival seed by seed, and a tie is one on which that test finds no clear difference.{}{}",
		number.Count(s.Tests.Problems, "problem"), either(s.Seeds.Confirm > 0, "their median on the fresh seeds", "their score in tuning"),
		either(s.Tests.Groups < s.Tests.Problems, " In the mean rank and the tests below, all variants of a function together count once.", ""),
		either(untested, " Where there are too few fresh runs for any outcome to pass it, the pair is untested.", ""), c.leftOut())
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
	undecided := either(c.study.Seeds.Confirm > 0, "not clear", "no fresh seeds")
	if tests.GroupsNeeded > 0 {
		few, undecided = doc.Fill(" It needs at least {} functions to show a difference, however large.", tests.GroupsNeeded), "too few functions"
	}
	c.say("{}Wilcoxon's signed-rank test, with Holm's correction, compares {} over {}, on the logarithm of the ratio of their gaps. "+
		"A ratio below {}, or within the scoring error, counts as a tie.{}{}{}",
		friedman, either(c.study.Baseline == "", "each pair of methods", c.name(c.study.Baseline)+" with each rival"), number.Count(tests.Groups, "function"), fmt.Sprint(summary.LeastRatio),
		either(c.measure() == "gap", "", " Where the optimum is not known, the best fresh run of the two stands in for it."),
		either(tests.Friedman != nil && tests.Friedman.P >= stats.Significance, " Since Friedman's test fails, no method is called better.", ""), few)
	table := doc.Table{Columns: slices.Concat(left("method", "against"), c.recordColumns(), right("p (Holm)"), left("better"))}
	for _, m := range tests.Pairs {
		table.Rows = append(table.Rows, slices.Concat([]doc.Text{doc.Plain(c.name(m.A)), doc.Plain(c.name(m.B))},
			c.recordCells(m.Record), []doc.Text{probability(m.HolmP), doc.Plain(either(m.Better != "", c.name(m.Better), undecided))}))
	}
	c.table(table, "pairs")
}
