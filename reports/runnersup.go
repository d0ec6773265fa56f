package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/study"
	doc "github.com/sweep/sweep/reports/internal/document"
	"github.com/sweep/sweep/reports/internal/summary"
)

// runnersUp lists the configurations behind each method's winner.
func (s section) runnersUp() {
	confirmed := slices.ContainsFunc(s.Methods, func(m *summary.Method) bool { return len(rivals(m)) > 0 })
	table := doc.Table{Columns: slices.Concat(left("method"), right("place"), left("configuration"),
		right(fmt.Sprintf("%s of %d", s.study.Select, s.study.Seeds.Tune)), left("winner's lead"))}
	if confirmed {
		table.Columns = slices.Concat(table.Columns, right("fresh median", "won–lost", "p (Holm)"), left("against the winner"))
	}
	gaps := false
	for _, m := range s.Ranked() {
		if len(m.RunnersUp) == 0 {
			continue
		}
		row := func(place doc.Text, r summary.Result, lead doc.Text, against *summary.Comparison) {
			cells := []doc.Text{doc.Plain(s.name(m.Name)), place, assignments(varied(m, r.Params)),
				s.score(float64(r.Score)), lead, s.score(float64(r.Fresh.Median))}
			table.Rows = append(table.Rows, append(cells, againstWinner(against)...)[:len(table.Columns)])
		}
		row(doc.Plain("winner"), m.Result, nothing, nil)
		for i, up := range m.RunnersUp {
			gaps = gaps || up.Place > i+2
			lead := nothing
			if up.InsideSpread != nil {
				lead = doc.Plain(either(*up.InsideSpread, "inside the spread", "beyond the spread"))
			}
			row(whole(up.Place), up.Result, lead, up.Against)
		}
	}
	if len(table.Rows) > 0 {
		s.say("The runners-up, among the configurations that have all the tuning seeds. "+
			"A lead inside the spread of the seeds may be luck.{}{}", either(confirmed, " Fresh seeds are compared with the winner's in pairs.", ""),
			either(gaps, " A place is left out where only ν or another radius differs, and the score hardly does.", ""))
		s.table(table, s.Name, "runners-up")
	}
}

// varied returns the parameters that tell a method's configurations apart.
func varied(m *summary.Method, params study.Params) study.Params {
	return slices.DeleteFunc(slices.Clone(params), func(p study.Param) bool { return !summary.Varies(m.Series.Axes[m.Series.Axis(p.Name)]) })
}

// rivals returns the runners-up that have fresh seeds.
func rivals(m *summary.Method) []summary.RunnerUp {
	return slices.DeleteFunc(slices.Clone(m.RunnersUp), func(up summary.RunnerUp) bool { return up.Against == nil })
}

// againstWinner returns a runner-up's seeds won and lost, their p, and the verdict.
func againstWinner(c *summary.Comparison) []doc.Text {
	if c == nil {
		return []doc.Text{nothing, nothing, nothing}
	}
	ahead := c.A == summary.TheRunnerUp
	verdict := doc.Plain(whyUndecided(*c))
	if c.Beats {
		verdict = either(ahead, doc.Fill("beats it{}", margin(*c)), doc.Plain("loses"))
	}
	return []doc.Text{doc.Fill("{}–{}", either(ahead, c.Wins, c.Losses), either(ahead, c.Losses, c.Wins)), probability(c.HolmP), verdict}
}

// howSure says whether a method's winner is really ahead of its runners-up.
func (c *composer) howSure(m *summary.Method) (n note, ok bool) {
	if m.Tuning.Finished && m.Params != nil && len(m.RunnersUp) == 0 && searched(m) && len(m.Search.Trials) > 1 {
		return note{method: m.Name, clause: "the search left the winner no runner-up, so its lead may be luck",
			advice: doc.Fill("A larger {} gives all the tuning seeds to more configurations.", doc.Code("runs"))}, true
	}
	if len(m.RunnersUp) == 0 || !m.Tuning.Finished {
		return n, false
	}
	if n, ok := c.overtaken(m); ok {
		return n, true
	}
	n.method = m.Name
	first, compared := m.RunnersUp[0], rivals(m)
	undecided := slices.IndexFunc(compared, func(up summary.RunnerUp) bool { return !up.Against.Beats })
	switch {
	case first.Against != nil && undecided < 0:
		n.clause = "the winner beats each runner-up that has fresh seeds"
	case first.Against != nil:
		against := compared[undecided].Against
		n.clause = "the fresh seeds do not show that the winner is better than every runner-up"
		if against.SeedsNeeded > 0 {
			n.advice = c.moreSeeds(against.SeedsNeeded)
		}
	case c.study.Shared:
		return n, false
	case first.InsideSpread == nil:
		n.clause, n.advice = "one seed cannot show whether the winner's lead over the runner-up is luck", c.confirmTop()
	case *first.InsideSpread:
		n.clause, n.advice = "the winner's lead over the runner-up is inside the spread of the seeds", c.confirmTop()
	default:
		return n, false
	}
	return n, true
}

func (c *composer) confirmTop() doc.Text {
	if c.study.Seeds.Confirm == 0 {
		return nil
	}
	return doc.Fill("{} compares the leading configurations on fresh seeds.", doc.Code(command("confirm --top 4", c.options.Flags)))
}

// overtaken warns of the runner-up with the best fresh median, among those that
// beat the winner or, on too few seeds for the test, did better on every one.
func (c *composer) overtaken(m *summary.Method) (n note, ok bool) {
	better := slices.DeleteFunc(rivals(m), func(up summary.RunnerUp) bool {
		x := up.Against
		return x.A != summary.TheRunnerUp || !x.Beats && !x.Suggestive
	})
	if len(better) == 0 {
		return n, false
	}
	up := slices.MaxFunc(better, func(a, b summary.RunnerUp) int {
		distance := func(up summary.RunnerUp) float64 { return math.Abs(float64(up.Fresh.Median - m.Fresh.Median)) }
		return cmp.Compare(distance(a), distance(b))
	})
	x, setting := up.Against, assignments(varied(m, up.Params)).String()
	n = note{lead: warning, method: m.Name}
	if x.Beats {
		n.clause = fmt.Sprintf("the runner-up %s beats the winner, on %d of %s", setting, x.Wins, number.Count(x.Seeds(), "fresh seed"))
		n.advice = doc.Plain("Prefer it. The winner is named by the tuning seeds alone, and the rest of this report is about the winner.")
	} else {
		n.clause = fmt.Sprintf("the runner-up %s did better than the winner on all %s, though the test needs %d to rule out chance",
			setting, number.Count(x.Seeds(), "fresh seed"), x.SeedsNeeded)
		n.advice = c.moreSeeds(x.SeedsNeeded)
	}
	return n, true
}
