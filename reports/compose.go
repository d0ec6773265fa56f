package reports

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/escape"
	"github.com/sweep/sweep/internal/number"
	doc "github.com/sweep/sweep/reports/internal/document"
	"github.com/sweep/sweep/reports/internal/summary"
)

// A composer puts a summary into words, tables and figures.
type composer struct {
	*doc.Document
	study     *summary.Summary
	options   Options
	drawn     bool            // the figures will be drawn, and not only named
	files     map[string]bool // the names that figures and tables have taken, in lower case
	filesOnly doc.Gallery     // figures that the document does not show
	notes     notebook
}

func compose(s *summary.Summary, o Options, drawn bool) *composer {
	c := &composer{Document: &doc.Document{Title: s.Name}, study: s, options: o, drawn: drawn, files: map[string]bool{}}
	c.Labels = map[string]string{}
	for _, name := range s.Methods {
		c.Labels[name] = c.first(name).Label
	}
	c.gatherNotes()
	if s.Warning != "" {
		c.Add(doc.Alert(doc.Plain(s.Warning)))
	}
	if !s.Complete {
		c.unfinished()
	}
	c.opening()
	if len(s.Problems) > 1 || o.Brief {
		c.overview()
	}
	if s.Targets != nil {
		c.targets()
	}
	switch {
	case o.Brief:
	case s.ByGroups:
		c.someFailures()
	default:
		for _, p := range s.Problems {
			c.problem(p)
		}
		c.claims()
	}
	c.provenance()
	c.winningCommand() // again, as a terminal shows the end
	return c
}

// fileName joins words into a name that no other file of the report has, even on
// a disk that ignores case.
func (c *composer) fileName(words ...string) string {
	safe := make([]string, len(words))
	for i, word := range words {
		safe[i] = escape.FileName(word)
	}
	stem := strings.Join(safe, "-")
	name := stem
	for n := 2; c.files[strings.ToLower(name)]; n++ { // problem a-b with method c, and a with b-c
		name = fmt.Sprint(stem, "-", n)
	}
	c.files[strings.ToLower(name)] = true
	return name
}

// table adds a table, whose own file is named after the given words.
func (c *composer) table(t doc.Table, words ...string) {
	t.Name = c.fileName(append([]string{"table"}, words...)...)
	c.Add(t)
}

func (c *composer) say(template string, args ...any) {
	c.Add(doc.Paragraph(doc.Fill(template, args...)))
}

// link leads to a section of a web page. Markdown is mostly read in a terminal,
// where links would only widen the tables.
func (c *composer) link(text, section string) doc.Text {
	return either(c.options.format() == "html", doc.Link(doc.Plain(text), section), doc.Plain(text))
}

func command(words, flags string) string {
	return strings.TrimSpace("sweep " + words + " " + flags)
}

func (c *composer) unfinished() {
	var lacks []string
	missing := c.study.Missing
	if missing.Tuning > 0 {
		runs := "up to " + number.Count(missing.Tuning, "tuning run")
		lacks = append(lacks, either(c.anyMethod(searched), "the rest of its search ("+runs+")", runs))
	}
	if missing.Confirming > 0 {
		lacks = append(lacks, number.Count(missing.Confirming, "confirming run"))
	}
	if len(lacks) == 0 { // it is narrowed, and shares its winners with problems left out
		lacks = append(lacks, "runs on other problems")
	}
	c.Add(doc.Alert(doc.Fill("{} It lacks {}, so what follows may change. To finish it:",
		doc.Strong(doc.Plain("This study is unfinished.")), number.List(lacks))), doc.Listing(missing.Command))
}

func (c *composer) anyMethod(test func(*summary.Method) bool) bool {
	return slices.ContainsFunc(c.study.Problems, func(p *summary.Problem) bool { return slices.ContainsFunc(p.Methods, test) })
}

func searched(m *summary.Method) bool { return m.Search != nil }

// byDirection picks the words for a study in which lower scores are better,
// higher ones are, or that depends on the problem.
func (c *composer) byDirection(lower, higher, mixed string) string {
	problems := c.study.Problems
	if slices.ContainsFunc(problems, func(p *summary.Problem) bool { return p.HigherIsBetter() != problems[0].HigherIsBetter() }) {
		return mixed
	}
	return either(problems[0].HigherIsBetter(), higher, lower)
}
