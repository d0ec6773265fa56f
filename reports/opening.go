package reports

import (
	"cmp"
	"slices"

	"github.com/sweep/sweep/internal/number"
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
	if len(s.Unrun) > 0 {
		sentences = append(sentences, doc.Fill("None of the methods can run on {}.", number.List(s.Unrun)))
	}
	if c.notes.hasWarnings() {
		sentences = append(sentences, doc.Plain("Read the warnings below before relying on this."))
	}
	if len(sentences) > 0 {
		c.Add(doc.Paragraph(doc.Join(sentences, " ")))
	}
	c.say("{} {} {}", c.meaningOfScores(), c.meaningOfWinner(), either(s.Seeds.Confirm > 0,
		"It is then run on fresh seeds, which played no part in that choice.", "It was not run again on fresh seeds, so its score flatters it."))
	c.glossary()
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

func (c *composer) meaningOfWinner() string {
	return either(len(c.study.Methods) > 1, "Each method's", "The") + " winner is the configuration that scored best in tuning."
}

func bold(text string) doc.Text { return doc.Strong(doc.Plain(text)) }

// freshMedian completes "Its" or "Their".
func freshMedian(p *summary.Problem, m *summary.Method) doc.Text {
	return doc.Fill("median {} on {} is {}{}", p.Measure, number.Count(m.Fresh.Runs, "fresh seed"), scoreWriter(p)(float64(m.Fresh.Median)),
		either(m.Fresh.StandardError == nil, nil, doc.Fill(", with a standard error of {} from scoring", standardError(m.Fresh))))
}

func (c *composer) verdictOnWinner(p *summary.Problem, m *summary.Method) []doc.Text {
	if m.Params == nil {
		return []doc.Text{doc.Plain(either(m.Tuning.Finished, "No configuration won.", "There is no winner yet."))}
	}
	sentences := []doc.Text{doc.Fill("The {} is {}.", either(m.Tuning.Finished, "winner", "leader so far"),
		doc.Strong(either(len(m.Params) > 0, assignments(m.Params), doc.Plain("the only configuration"))))}
	if m.Fresh.Runs > 0 {
		sentences = append(sentences, doc.Fill("Its {}.", freshMedian(p, m)))
	}
	if sure, ok := c.howSure(m); ok {
		sentences = append(sentences, doc.Plain(capital(sure.clause)+"."))
	}
	return sentences
}

func (c *composer) verdictOnMethods(p *summary.Problem) []doc.Text {
	best, unbeaten := leaders(p)
	first := p.Ranked()[0]
	if len(best) == 0 {
		if first.Params == nil || first.Fresh.Runs > 0 {
			return []doc.Text{doc.Plain("No method has a usable result" + either(c.study.Complete, ".", " yet."))}
		}
		return []doc.Text{doc.Fill("{} leads in tuning, but only fresh seeds can show which method is best.", bold(c.name(first.Name)))}
	}
	sentences := []doc.Text{doc.Fill("The best {} on {} {} {}: {} {}.", either(len(best) > 1, "methods", "method"), p.Name,
		either(len(best) > 1, "are", "is"), bold(number.List(c.names(best))), either(len(best) > 1, "their", "its"), freshMedian(p, first))}
	switch few := tooFewSeeds(p.AllPairs); {
	case len(best) == len(p.Methods):
	case len(unbeaten) == 0:
		sentences = append(sentences, doc.Fill("The lead over every other method is clear."))
	case few != nil:
		sentences = append(sentences, doc.Fill("So few seeds cannot show that the lead is more than chance; that takes at least {}.", few.SeedsNeeded))
	default:
		sentences = append(sentences, doc.Fill("The lead over {} is not clear.", number.List(c.names(unbeaten))))
	}
	return sentences
}

func (c *composer) verdictOverAll() []doc.Text {
	s := c.study
	if s.Tests == nil {
		return []doc.Text{doc.Fill("This study tunes {} on {}.", number.List(c.names(s.Methods)), number.Count(len(s.Problems), "problem"))}
	}
	standings := s.Standings()
	var best []string
	for _, standing := range standings {
		if standing.MeanRank == standings[0].MeanRank {
			best = append(best, standing.Method)
		}
	}
	sentences := []doc.Text{doc.Fill("Over {}, the best {} {}, with a mean rank of {} among {}.",
		number.Count(s.Tests.Problems, "problem"), either(len(best) > 1, "methods are", "method is"),
		bold(number.List(c.names(best))), meanRank(standings[0].MeanRank), number.Count(len(standings), "method"))}
	if unranked := c.unranked(); len(unranked) > 0 {
		sentences = append(sentences, doc.Fill("This leaves out {}, which cannot run on every problem.", number.List(unranked)))
	}
	if s.Tests.ProblemsNeeded > 0 {
		return append(sentences, doc.Fill("So few problems cannot show that a lead holds in general; that takes at least {}.", s.Tests.ProblemsNeeded))
	}
	subject := cmp.Or(s.Baseline, best[0])
	var ahead, behind, level []string
	for _, m := range s.Tests.Pairs {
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
