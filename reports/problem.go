package reports

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
	doc "github.com/sweep/sweep/reports/internal/document"
	"github.com/sweep/sweep/reports/internal/summary"
)

// A section composes one problem.
type section struct {
	*composer
	*summary.Problem
	score func(float64) doc.Text
}

func (c *composer) problem(p *summary.Problem) {
	s := section{c, p, scoreWriter(p)}
	c.Add(doc.Section(p.Name))
	if len(p.Methods) > 1 {
		c.Add(doc.Paragraph(doc.Join(c.verdictOnMethods(p), " ")))
	}
	s.describe()
	s.freshSeeds()
	s.winners()
	s.feasibility([]*summary.Problem{p}, p.Name)
	s.ownNotes()
	s.comparisons()
	s.runnersUp()
	s.importance()
	s.perN()
	s.theory()
	s.failures()
	if figures := s.figures(); len(figures) > 0 {
		c.Add(figures)
	}
}

func (s section) describe() {
	optimum := either(s.Maximize, "maximum", "minimum")
	var facts []doc.Text
	fact := func(holds bool, template string, args ...any) {
		if holds {
			facts = append(facts, doc.Fill(template, args...))
		}
	}
	fact(s.D > 0 && !slices.Contains(s.Changes, fmt.Sprint("d=", s.D)), "d = {}", s.D)
	fact(s.Rows > 0, "{}", number.Count(s.Rows, "row"))
	fact(len(s.Changes) > 0, "{}", strings.Join(s.Changes, ", "))
	fact(s.Constraints != nil, "subject to {}", doc.Code(strings.Join(s.Constraints, "; ")))
	fact(s.Budget > 0, "{} evaluations", number.Whole(s.Budget))
	if s.HasGap() {
		fact(true, "{} {}", optimum, doc.Number(number.Short(*s.FStar, 7)))
	}
	if s.Start != nil && s.FreshStart != nil {
		fact(true, "{} at the start {} on the samples of tuning and {} on those of the fresh seeds",
			s.Measure, s.score(*s.Start), s.score(*s.FreshStart))
	} else if s.Start != nil {
		fact(true, "{} at the start {}", s.Measure, s.score(*s.Start))
	}
	text := doc.Fill("Final {}; {} is better.", either(s.HasGap(), "gap to the "+optimum, "objective"),
		either(s.HigherIsBetter(), "higher", "lower"))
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
	own = slices.DeleteFunc(paperAxes(), func(name string) bool { return !slices.Contains(all, name) })
	return own, len(own) < len(all)
}

func settingCells(params study.Params, own []string) []doc.Text {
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
		columns[i].Head = results.Symbol(name)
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

// freshSeeds shows the medians that the methods are ranked by.
func (s section) freshSeeds() {
	table := doc.Table{Columns: append(left("method"),
		right(fmt.Sprint("fresh ", s.study.Seeds.Confirm), "35%", "65%", "diverged", "95% interval", fmt.Sprint("interval of all ", s.allSeeds()))...)}
	sampled := slices.ContainsFunc(s.Methods, func(m *summary.Method) bool { return m.Fresh.StandardError != nil })
	if sampled {
		table.Columns = append(table.Columns, right("standard error")...)
	}
	for _, m := range s.Ranked() {
		if m.Fresh.Runs > 0 {
			row := slices.Concat([]doc.Text{doc.Plain(s.name(m.Name))}, s.spreadCells(m.Fresh),
				[]doc.Text{interval(m.Fresh.Interval, s.score), interval(m.All.Interval, s.score), standardError(m.Fresh)})
			row[1] = markBest(row[1], s.Problem, m.Name)
			table.Rows = append(table.Rows, row[:len(table.Columns)])
		}
	}
	if len(table.Rows) > 0 {
		s.say("Medians of the fresh seeds, which played no part in tuning{}:",
			either(sampled, ". The standard error is that of scoring on samples, and the intervals include it", ""))
		s.table(table, s.Name, "fresh")
	}
}

// markBest marks the cell of a method that is the best of several on a problem.
func markBest(cell doc.Text, p *summary.Problem, method string) doc.Text {
	return either(len(p.Methods) > 1 && slices.Contains(p.Best, method), doc.Strong(cell), cell)
}

// winners shows the winners' settings, with their scores in tuning and on all seeds.
func (s section) winners() {
	seeds := s.study.Seeds
	own, others := s.axes()
	table := doc.Table{Columns: slices.Concat(left("method"), axisColumns(own),
		right(fmt.Sprintf("%s of %d", s.study.Select, seeds.Tune), fmt.Sprint("median of ", s.allSeeds()), "35%", "65%", "diverged"))}
	var further doc.List
	for _, m := range s.Ranked() {
		table.Rows = append(table.Rows, slices.Concat([]doc.Text{doc.Plain(s.name(m.Name))}, settingCells(m.Params, own),
			[]doc.Text{s.score(float64(m.Score))}, s.spreadCells(m.All)))
		rest := slices.DeleteFunc(slices.Clone(m.Params), func(p study.Param) bool { return slices.Contains(own, p.Name) })
		if len(rest) > 0 {
			further = append(further, doc.Fill("{}: {}", s.name(m.Name), assignments(rest)))
		}
	}
	if seeds.Confirm > 0 && !s.HeldOut {
		s.say("The winners in tuning, and on all their seeds. The tuning seeds flatter them:")
	}
	s.table(table, s.Name, "winners")
	if others {
		s.say(either(len(own) > 0, "Further settings of the winners:", "Settings of the winners:"))
		s.Add(further)
	}
}

func (s section) allSeeds() int {
	return either(s.HeldOut, 0, s.study.Seeds.Tune) + s.study.Seeds.Confirm
}

func standardError(spread summary.Spread) doc.Text {
	if spread.StandardError == nil {
		return nothing
	}
	return short(*spread.StandardError)
}

// perN shows the winner at each value of the group axis, for the methods that
// have confirmed those.
func (s section) perN() {
	own, groups := paperAxes(), []string(nil)
	confirmed := func(m *summary.Method) []summary.Result {
		results := slices.DeleteFunc(slices.Clone(m.PerN), func(r summary.Result) bool { return r.Fresh.Runs == 0 })
		return either(len(results) > 1, results, nil)
	}
	for _, m := range s.Methods {
		if len(confirmed(m)) > 0 {
			groups = addNew(groups, results.Symbol(m.Series.NameOf(study.Group)))
			for _, role := range study.Roles() {
				own = addNew(own, cmp.Or(m.Series.NameOf(role), role.PaperName()))
			}
		}
	}
	table := doc.Table{Columns: slices.Concat(left("method"), axisColumns(own),
		right(fmt.Sprintf("%s of %d", s.study.Select, s.study.Seeds.Tune), "fresh median", "95% interval", "diverged"))}
	for _, m := range s.Methods {
		for _, r := range confirmed(m) {
			table.Rows = append(table.Rows, slices.Concat([]doc.Text{doc.Plain(s.name(m.Name))}, settingCells(r.Params, own), []doc.Text{
				s.score(float64(r.Score)), s.score(float64(r.Fresh.Median)),
				interval(r.Fresh.Interval, s.score), doc.Fill("{}/{}", r.Fresh.Diverged, r.Fresh.Runs),
			}))
		}
	}
	if len(table.Rows) > 0 {
		s.say("The winner at each {}:", strings.Join(groups, " or "))
		s.table(table, s.Name, "per-n")
	}
}

func (s section) theory() {
	table := doc.Table{Columns: append(left("method"), right(study.Group.PaperName(), "safe α", "tuned α", "tuned/safe")...)}
	for _, m := range s.Ranked() {
		step := m.Series.NameOf(study.Step)
		if alpha, ok := m.Params.Get(step); ok && m.SafeStep > 0 {
			table.Rows = append(table.Rows, slices.Concat([]doc.Text{doc.Plain(s.name(m.Name))}, settingCells(m.Params, []string{m.Series.NameOf(study.Group)}),
				[]doc.Text{short(m.SafeStep), value(step, alpha), short(alpha.Num / m.SafeStep)}))
		}
	}
	if len(table.Rows) > 0 {
		s.say("The largest step size that the paper proves safe, with L = {} and μ = {}, beside the tuned one:", short(s.L), short(s.Mu))
		s.table(table, s.Name, "safe-step")
	}
}

// failureLines is how much of the end of a failed run's message is shown.
const failureLines = 12

func (s section) failures() {
	for _, m := range s.Methods {
		if len(m.Failures) == 0 {
			continue
		}
		s.Add(doc.Subsection("Failed runs of " + s.name(m.Name)))
		s.say("{} failed. A configuration with a failed tuning seed cannot win. To try again:",
			number.Count(m.Tuning.Failed+m.Fresh.Failed, "run"))
		s.Add(doc.Listing(command("run --retry-failed", s.options.Flags)))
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

// logScale reports whether the winners' scores are best seen on a log axis.
func (s section) logScale() bool {
	var scores []float64
	for _, m := range s.Methods {
		scores = append(scores, m.Band.Median...)
	}
	return s.suitsLogScale(scores)
}

// suitsLogScale holds for gaps, and for an objective to minimise that stays positive
// and falls a hundredfold.
func (s section) suitsLogScale(scores []float64) bool {
	scores = slices.DeleteFunc(slices.Clone(scores), func(v float64) bool { return !number.Finite(v) })
	return s.HasGap() || !s.Maximize && len(scores) > 0 && slices.Min(scores) > 0 && slices.Max(scores) >= 100*slices.Min(scores)
}
