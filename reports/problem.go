package reports

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/rank"
	doc "github.com/sweep/sweep/reports/internal/document"
	"github.com/sweep/sweep/reports/internal/summary"
	"github.com/sweep/sweep/store"
)

// A section composes one problem.
type section struct {
	*composer
	*summary.Problem
	score func(float64) doc.Text
}

func (c *composer) problem(p *summary.Problem) {
	s := section{c, p, scoreWriter(p, c.study.Maximize)}
	c.Add(doc.Section(p.Name))
	s.describe()
	s.winners()
	s.notes()
	s.comparisons()
	s.perN()
	s.theory()
	s.failures()
	if figures := s.figures(); len(figures) > 0 {
		c.Add(figures)
	}
}

func (s section) describe() {
	var facts []doc.Text
	fact := func(holds bool, template string, args ...any) {
		if holds {
			facts = append(facts, doc.Fill(template, args...))
		}
	}
	fact(s.D > 0, "d = {}", s.D)
	fact(s.Rows > 0, "{}", number.Count(s.Rows, "row"))
	fact(len(s.Changes) > 0, "{}", strings.Join(s.Changes, ", "))
	fact(s.Budget > 0, "{} evaluations", number.Whole(s.Budget))
	if s.HasGap() {
		fact(true, "minimum {}", doc.Number(number.Short(*s.FStar, 7)))
	}
	if s.Start != nil {
		fact(true, "{} at the start {}", s.Measure, s.score(*s.Start))
	}
	text := doc.Fill("Final {}; {} is better.", either(s.HasGap(), "gap to the minimum", "objective"),
		either(s.study.Maximize, "higher", "lower"))
	if len(facts) > 0 {
		text = doc.Fill("{}. {}", doc.Join(facts, ", "), text)
	}
	if s.HeldOut {
		text = doc.Fill("{} This problem was held out of tuning.", text)
	}
	s.Add(doc.Paragraph(text))
}

// maxAxisColumns is how many axes of a single method get a column each.
const maxAxisColumns = 4

// axes returns the axes that get a column, and whether there are others.
func (s section) axes() (own []string, others bool) {
	var all []string
	for _, m := range s.Methods {
		for _, p := range m.Params {
			if !slices.Contains(all, p.Name) {
				all = append(all, p.Name)
			}
		}
	}
	if len(s.Methods) == 1 && len(all) <= maxAxisColumns {
		return all, false
	}
	own = slices.DeleteFunc([]string{"N", "nu", "alpha"}, func(name string) bool { return !slices.Contains(all, name) })
	return own, len(own) < len(all)
}

func settingCells(params store.Params, own []string) []doc.Text {
	var cells []doc.Text
	for _, name := range own {
		v, ok := params.Get(name)
		cells = append(cells, either(ok, value(name, v), nothing))
	}
	return cells
}

func axisColumns(names []string) []doc.Column {
	columns := right(names...)
	for i, name := range names {
		columns[i].Head = rank.Symbol(name)
	}
	return columns
}

func (s section) spreadCells(spread summary.Spread) []doc.Text {
	lost := doc.Fill("{}/{}", spread.Diverged, spread.Runs)
	if spread.Runs == 0 {
		lost = nothing
	}
	return []doc.Text{s.score(float64(spread.Median)), s.score(float64(spread.P35)), s.score(float64(spread.P65)), lost}
}

func (s section) winners() {
	seeds := s.study.Seeds
	own, others := s.axes()
	total := either(s.HeldOut, 0, seeds.Tune) + seeds.Confirm
	winners := doc.Table{Columns: slices.Concat(left("method"), axisColumns(own),
		right(fmt.Sprintf("%s of %d", s.study.Select, seeds.Tune), fmt.Sprint("median of ", total), "35%", "65%", "diverged"))}
	fresh := doc.Table{Columns: append(left("method"),
		right(fmt.Sprint("fresh ", seeds.Confirm), "35%", "65%", "diverged", "95% interval", fmt.Sprint("that of all ", total))...)}
	var further doc.List
	for _, m := range s.Ranked() {
		name := []doc.Text{doc.Plain(m.Name)}
		winners.Rows = append(winners.Rows, slices.Concat(name, settingCells(m.Params, own),
			[]doc.Text{s.score(float64(m.Score))}, s.spreadCells(m.All)))
		if m.Fresh.Runs > 0 {
			fresh.Rows = append(fresh.Rows, slices.Concat(name, s.spreadCells(m.Fresh),
				[]doc.Text{interval(m.Fresh.Interval, s.score), interval(m.All.Interval, s.score)}))
		}
		rest := slices.DeleteFunc(slices.Clone(m.Params), func(p store.Param) bool { return slices.Contains(own, p.Name) })
		if len(rest) > 0 {
			further = append(further, doc.Fill("{}: {}", m.Name, assignments(rest)))
		}
	}
	s.Add(winners)
	if others {
		s.say(either(len(own) > 0, "Further settings of the winners:", "Settings of the winners:"))
		s.Add(further)
	}
	if len(fresh.Rows) > 0 {
		s.say("Medians of the fresh seeds alone, which played no part in tuning:")
		s.Add(fresh)
	}
}

func (s section) notes() {
	var notes doc.List
	var indifferent, sensitive []string
	for _, m := range s.Ranked() {
		if !m.Tuning.Finished {
			notes = append(notes, doc.Fill("{}: tuning is unfinished, so {}.", m.Name,
				either(m.Params == nil, "there is no winner yet", "this is only the leader so far")))
		}
		for _, warning := range m.Warnings {
			notes = append(notes, doc.Fill("{} {}: {}.", doc.Strong(doc.Plain("Warning:")), m.Name, warning))
		}
		if m.Nu != nil && m.Nu.Matters {
			sensitive = append(sensitive, m.Name)
		} else if m.Nu != nil {
			indifferent = append(indifferent, m.Name)
		}
	}
	if len(indifferent) > 0 {
		notes = append(notes, doc.Fill("ν does not matter for {}: its values give the same {} within 1%.{}",
			listed(indifferent), s.Measure, either(len(sensitive) > 0, " They differ by more for "+listed(sensitive)+".", "")))
	}
	if s.Slack > 0 {
		notes = append(notes, doc.Fill("The search for the minimum stopped short of its tolerance, "+
			"so every gap may be too small by up to {}.", short(s.Slack)))
	}
	if len(notes) > 0 {
		s.Add(notes)
	}
}

func (s section) comparisons() {
	if len(s.Comparisons) == 0 {
		return
	}
	table := doc.Table{Columns: append(left("on the fresh seeds"),
		right(either(s.HasGap(), "ratio", "difference"), "95% interval", "won–lost", "p (Holm)")...)}
	for _, c := range s.Comparisons {
		var size, margin doc.Text
		switch {
		case c.Ratio != nil:
			size = short(*c.Ratio)
			margin = doc.Fill(" by {}×", doc.Number(number.Short(*c.Ratio, 2)))
		case s.HasGap():
			size = doc.Fill("difference {}", short(*c.Difference))
			margin = doc.Fill(" by {}", short(*c.Difference))
		default:
			size = short(*c.Difference)
			margin = doc.Fill(" by {}", size)
		}
		if !number.Finite(*either(c.Ratio != nil, c.Ratio, c.Difference)) {
			margin = doc.Plain(", which mostly diverged")
		}
		words := either(c.Beats, doc.Fill("{} beats {}{}", c.A, c.B, margin), doc.Fill("{} and {}: no clear difference", c.A, c.B))
		table.Rows = append(table.Rows, []doc.Text{
			words, size, interval(c.Interval, short), doc.Fill("{}–{}", c.Wins, c.Losses), probability(c.HolmP),
		})
	}
	s.Add(table)
}

// perN shows the best at each N, for the methods that have confirmed those.
func (s section) perN() {
	own := []string{"N", "nu", "alpha"}
	table := doc.Table{Columns: slices.Concat(left("method"), axisColumns(own),
		right(fmt.Sprintf("%s of %d", s.study.Select, s.study.Seeds.Tune), "fresh median", "95% interval", "diverged"))}
	for _, m := range s.Methods {
		confirmed := slices.DeleteFunc(slices.Clone(m.PerN), func(r summary.Result) bool { return r.Fresh.Runs == 0 })
		if len(confirmed) < 2 {
			continue
		}
		for _, r := range confirmed {
			table.Rows = append(table.Rows, slices.Concat([]doc.Text{doc.Plain(m.Name)}, settingCells(r.Params, own), []doc.Text{
				s.score(float64(r.Score)), s.score(float64(r.Fresh.Median)),
				interval(r.Fresh.Interval, s.score), doc.Fill("{}/{}", r.Fresh.Diverged, r.Fresh.Runs),
			}))
		}
	}
	if len(table.Rows) > 0 {
		s.say("The best configuration at each N:")
		s.Add(table)
	}
}

func (s section) theory() {
	table := doc.Table{Columns: append(left("method"), right("N", "safe α", "tuned α", "tuned/safe")...)}
	for _, m := range s.Ranked() {
		if alpha, ok := m.Params.Get("alpha"); ok && m.SafeStep > 0 {
			table.Rows = append(table.Rows, slices.Concat([]doc.Text{doc.Plain(m.Name)}, settingCells(m.Params, []string{"N"}),
				[]doc.Text{short(m.SafeStep), value("alpha", alpha), short(alpha.Num / m.SafeStep)}))
		}
	}
	if len(table.Rows) > 0 {
		s.say("The largest step size that the paper proves safe, with L = {} and μ = {}, beside the tuned one:", short(s.L), short(s.Mu))
		s.Add(table)
	}
}

// failureLines is how much of the end of a failed run's message is shown.
const failureLines = 12

func (s section) failures() {
	for _, m := range s.Methods {
		if len(m.Failures) == 0 {
			continue
		}
		s.Add(doc.Subsection("Failed runs of " + m.Name))
		s.say("{} failed. A configuration with a failed tuning seed cannot win. To try again:",
			number.Count(m.Tuning.Failed+m.Fresh.Failed, "run"))
		s.Add(doc.Listing(command("run --retry-failed", s.flags)))
		for _, f := range m.Failures {
			lines := strings.Split(strings.TrimSpace(f.Error), "\n")
			if cut := len(lines) - failureLines; cut > 2 {
				lines = slices.Concat(lines[:1], []string{"…"}, lines[cut:]) // the first says why it failed
			}
			s.say("Seed {}{}{}:", f.Seed, either(len(f.Params) > 0, " of ", ""), assignments(f.Params))
			s.Add(doc.Listing(strings.Join(lines, "\n")))
		}
	}
}

// logScale reports whether scores are best seen on a log axis: gaps are, and so
// is an objective to minimise that stays positive and falls a hundredfold.
func (s section) logScale() bool {
	low, high := math.Inf(1), math.Inf(-1)
	for _, m := range s.Methods {
		for _, v := range m.Band.Median {
			if number.Finite(v) {
				low, high = min(low, v), max(high, v)
			}
		}
	}
	return s.HasGap() || !s.study.Maximize && low > 0 && high >= 100*low
}
