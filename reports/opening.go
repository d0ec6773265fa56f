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

// opening tells a reader who knows nothing of the study what came of it.
func (c *composer) opening() {
	s := c.study
	var sentences []doc.Text
	switch p := s.Problems[0]; {
	case len(s.Problems) > 1:
		sentences = c.verdictOverAll()
	case len(p.Methods) > 1:
		sentences = c.verdictOnMethods(p)
	default:
		sentences = c.verdictOnWinner(p, p.Methods[0])
	}
	sentences = append(sentences, c.coverage()...)
	if len(s.Unrun) > 0 {
		sentences = append(sentences, doc.Fill("None of the methods can run on {}.", number.List(s.Unrun)))
	}
	if c.notes.hasWarnings() {
		sentences = append(sentences, doc.Plain("Read the warnings below before relying on this."))
	}
	if len(sentences) > 0 {
		c.Add(doc.Paragraph(doc.Join(sentences, " ")))
	}
	c.winningCommand()
	c.say("{} {} winner is the configuration that scored best in tuning. {}{}", c.meaningOfScores(), either(len(s.Methods) > 1, "Each method's", "The"),
		either(s.Seeds.Confirm > 0, "It is then run on fresh seeds, which played no part in that choice.",
			"It was not run again on fresh seeds, so its score flatters it."), c.meaningOfNoise())
	c.glossary()
}

// coverage says what a narrowed report leaves out, as its verdicts do not allow for that choice.
func (c *composer) coverage() []doc.Text {
	s := c.study
	var parts []string
	if len(s.Methods) < len(s.AllMethods) {
		parts = append(parts, fmt.Sprintf("%d of the grid's %d methods", len(s.Methods), len(s.AllMethods)))
	}
	if shown := len(s.Problems) + len(s.Unrun); shown < s.AllProblems {
		parts = append(parts, fmt.Sprintf("%d of the grid's %d problems", shown, s.AllProblems))
	}
	if len(parts) == 0 {
		return nil
	}
	return []doc.Text{doc.Fill("This report covers only {}.", number.List(parts))}
}

// winningCommand gives the command line of a program's winner.
func (c *composer) winningCommand() {
	if s := c.study; s.Command != "" {
		c.say("The {}, which repeats the run of seed 1 in the folder of the grid:",
			either(s.Problems[0].Methods[0].Tuning.Finished, "winning command", "leading command so far"))
		c.Add(doc.Listing(s.Command))
	}
}

// meaningOfNoise says where the noise is common to the points, which can turn a ranking round.
func (c *composer) meaningOfNoise() string {
	var all, common []string
	for _, p := range c.study.Problems {
		if p.CommonRandomNumbers == nil {
			return ""
		} else if p.Kind == study.SuiteKind && p.Tags["sigma"] == "" { // it has no noise
			continue
		}
		if all = append(all, p.Name); *p.CommonRandomNumbers {
			common = append(common, p.Name)
		}
	}
	const shared = "a method can evaluate different points on the same noise (common random numbers), which favours methods that compare points"
	lead := ""
	if exact := len(c.study.Problems) - len(all); len(all) == 0 {
		return " The problems have no noise."
	} else if exact > 0 {
		lead = " There is no noise on " + number.Count(exact, "problem") + ", and some on the rest."
	}
	switch len(common) {
	case 0:
		return lead + " Every point gets noise of its own: there are no common random numbers."
	case len(all):
		return lead + " " + capital(shared) + "."
	}
	return lead + " On " + number.Among(common, all) + ", " + shared + ". Elsewhere every point gets noise of its own."
}

func (c *composer) meaningOfScores() string {
	const gap = "the gap (how far a run ends from the optimum)"
	score := map[string]string{"gap": gap, "objective": "the objective at the end of a run"}[c.measure()]
	if c.study.Problems[0].Program {
		score = "the result of a run"
	}
	return "The score is " + cmp.Or(score, gap+" or, where the optimum is not known, the objective") + ", and " +
		c.byDirection("lower is better.", "higher is better.", "lower is better unless a problem says otherwise.")
}

func bold(text string) doc.Text { return doc.Strong(doc.Plain(text)) }

// freshMedian completes "Its" or "Their".
func freshMedian(p *summary.Problem, m *summary.Method) doc.Text {
	return doc.Fill("median {} on {} is {}{}", p.Measure, number.Count(m.Fresh.Runs, "fresh seed"), scoreWriter(p)(float64(m.Fresh.Median)),
		either(m.Fresh.StandardError == nil, nil, doc.Fill(", with a standard error of {} from scoring", standardError(m.Fresh))))
}

// mostSpelledOut is the most parameters of a program whose values fit into a sentence.
const mostSpelledOut = 12

func (c *composer) verdictOnWinner(p *summary.Problem, m *summary.Method) []doc.Text {
	if m.Params == nil {
		return []doc.Text{doc.Plain(either(m.Tuning.Finished, "No configuration won.", "There is no winner yet."))}
	}
	title := either(m.Tuning.Finished, "winner", "leader so far")
	if !p.Program {
		title += " of " + c.name(m.Name) + " on " + p.Name
	}
	winner := doc.Fill("The {} is {}.", title, doc.Strong(either(len(m.Params) > 0, assignments(m.Params), doc.Plain("the only configuration"))))
	if c.study.Command != "" && len(m.Params) > mostSpelledOut {
		winner = doc.Fill("The command below gives the {} of the {}.", number.Count(len(m.Params), "parameter"), title)
	}
	sentences := []doc.Text{winner}
	if m.Fresh.Runs > 0 {
		sentences = append(sentences, doc.Fill("Its {}.", freshMedian(p, m)))
	}
	if searched(m) && len(m.Search.Importance) > 0 {
		sentences = append(sentences, whatMatters(m.Search.Importance))
	}
	if sure, ok := c.howSure(m); ok {
		sentences = append(sentences, doc.Plain(capital(sure.clause)+"."))
	}
	return sentences
}

// verdictOnMethods names the best of several methods on one problem.
func (c *composer) verdictOnMethods(p *summary.Problem) []doc.Text {
	first, several := p.Ranked()[0], len(p.Best) > 1
	if len(p.Best) == 0 {
		if p.Confirmed() {
			return []doc.Text{doc.Plain("No method has a usable result" + either(c.study.Complete, ".", " yet."))}
		}
		return []doc.Text{doc.Fill("{} leads in tuning, but only fresh seeds can show which method is best.", bold(c.name(first.Name)))}
	}
	if len(p.BestBeatenBy) > 0 {
		return []doc.Text{doc.Fill("No method is plainly the best on {}. The best median is that of {}: {} {}. But seed by seed, {} {} clearly better.",
			p.Name, number.List(c.names(p.Best)), either(several, "their", "its"), freshMedian(p, first),
			number.List(c.names(p.BestBeatenBy)), either(len(p.BestBeatenBy) > 1, "are", "is"))}
	}
	sentences := []doc.Text{doc.Fill("The best {} on {} {} {}: {} {}.", either(several, "methods", "method"), p.Name,
		either(several, "are", "is"), bold(number.List(c.names(p.Best))), either(several, "their", "its"), freshMedian(p, first))}
	switch {
	case len(p.Best) == len(p.Methods):
	case len(p.Unbeaten) == 0:
		sentences = append(sentences, doc.Plain("The lead over every other method is clear."))
	case p.LeadUntested && p.SeedsNeeded > 0:
		sentences = append(sentences, doc.Fill("So few seeds cannot show that the lead is more than chance; that takes at least {}.", p.SeedsNeeded))
	default:
		sentences = append(sentences, doc.Fill("The lead over {} is not clear.", number.List(c.names(p.Unbeaten))))
	}
	return sentences
}

// rankRounding is far above the rounding error of a mean rank, and far below a real difference.
const rankRounding = 1e-9

func (c *composer) verdictOverAll() []doc.Text {
	s, tests := c.study, c.study.Tests
	if tests == nil {
		return []doc.Text{doc.Fill("This study tunes {} on {}.", number.List(c.names(s.Methods)), number.Count(len(s.Problems), "problem"))}
	}
	standings := s.Standings()
	var best []string
	for _, standing := range standings {
		if math.Abs(standing.MeanRank-standings[0].MeanRank) < rankRounding {
			best = append(best, standing.Method)
		}
	}
	sentences := []doc.Text{doc.Fill("Over {}{}, {} {} the best mean rank, {} among {}.", number.Count(tests.Problems, "problem"),
		either(tests.Groups < tests.Problems, " that are variants of "+number.Count(tests.Groups, "function"), ""),
		bold(number.List(c.names(best))), either(len(best) > 1, "share", "has"), meanRank(standings[0].MeanRank), number.Count(len(standings), "method"))}
	if unranked := c.unranked(); len(unranked) > 0 {
		sentences = append(sentences, doc.Fill("This leaves out {}, which cannot run on every problem.", number.List(unranked)))
	}
	switch {
	case tests.GroupsNeeded > 0:
		return append(sentences, doc.Fill("So few functions cannot show that any method is better in general; that takes at least {}.", tests.GroupsNeeded))
	case s.Seeds.Confirm == 0:
		return append(sentences, doc.Plain("Only fresh seeds can show that any method is better."))
	}
	subject := cmp.Or(s.Baseline, best[0])
	var ahead, behind, level []string
	for _, m := range tests.Pairs {
		rival := c.name(either(m.A == subject, m.B, m.A))
		switch {
		case !slices.Contains([]string{m.A, m.B}, subject):
		case m.Better == "":
			level = append(level, rival)
		case m.Better == subject:
			ahead = append(ahead, rival)
		default:
			behind = append(behind, rival)
		}
	}
	say := func(template string, rivals []string) {
		if len(rivals) > 0 {
			sentences = append(sentences, doc.Fill(template, c.name(subject), number.List(rivals)))
		}
	}
	say("The tests put {} clearly ahead of {}.", ahead)
	say("The tests put {} clearly behind {}.", behind)
	say("The tests cannot tell {} from {}.", level)
	return sentences
}
