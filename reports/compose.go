package reports

import (
	"fmt"
	"maps"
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
	if !s.Complete {
		c.unfinished()
	}
	c.opening()
	if len(s.Problems) > 1 || o.Brief {
		c.overview()
	}
	if o.Brief {
		return c
	}
	for _, p := range s.Problems {
		c.problem(p)
	}
	c.claims()
	c.provenance()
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

func (c *composer) provenance() {
	s := c.study
	c.Add(doc.Section("How this was made"))
	items := doc.List{
		doc.Fill("Grid {}, tuned with sweep {}.", s.Name, s.Version),
		doc.Fill("{} {}", c.winnerRule(), c.freshRule()),
		doc.Plain("Percentiles interpolate as NumPy's do (type 7). Diverged and failed runs rank last and are never dropped. " +
			"The 35th and 65th show how runs vary; a median's 95% interval, from order statistics, shows how well it is known. " +
			"Only that of the fresh seeds is free of selection."),
	}
	if c.anyMethod(func(m *summary.Method) bool { return m.All.StandardError != nil }) {
		items = append(items, doc.Plain("Where a score is a mean over samples, all fresh seeds share those samples. "+
			"The standard error of that mean is added to the intervals, and a difference must stand out from it."))
	}
	if len(s.Methods) > 1 {
		items = append(items, doc.Plain("Methods are compared seed by seed on the fresh seeds by the exact sign test, "+
			"with Holm's correction within a problem; two divergences tie. "+
			"To beat another, a method needs p below 0.05 and, on gaps, a median ratio of at least 1.1."))
	}
	var checksums []string
	for _, p := range s.Problems {
		for _, file := range slices.Sorted(maps.Keys(p.Checksums)) {
			if line := p.Checksums[file] + "  " + file; !slices.Contains(checksums, line) {
				checksums = append(checksums, line)
			}
		}
	}
	c.Add(items)
	c.effort()
	if s.Complete && c.anyMethod(raced) {
		c.say("The runs that are not stored were skipped by racing, as they could not change a winner.")
	}
	if len(checksums) > 0 {
		c.say("SHA-256 of the data:")
		c.Add(doc.Listing(strings.Join(checksums, "\n")))
	}
	if grid := withoutComments(s.Grid); grid != "" {
		c.say("The grid:")
		c.Add(doc.Listing(grid))
	}
}

func (c *composer) anyMethod(test func(*summary.Method) bool) bool {
	return slices.ContainsFunc(c.study.Problems, func(p *summary.Problem) bool { return slices.ContainsFunc(p.Methods, test) })
}

func searched(m *summary.Method) bool { return m.Search != nil }

func raced(m *summary.Method) bool { return !searched(m) && m.Tuning.Stored < m.Tuning.Runs }

func (c *composer) winnerRule() string {
	s := c.study
	seeds := seedRange(1, s.Seeds.Tune)
	if s.Shared {
		return fmt.Sprintf("Each method has one winner for all problems: the configuration with the best mean rank "+
			"over those not held out, ranked on each by its %s final score over %s.", s.Select, seeds)
	}
	return fmt.Sprintf("A method's winner is the configuration whose %s final score over %s is %s%s.",
		s.Select, seeds, c.byDirection("smallest", "largest", "smallest, or largest where higher is better"),
		either(c.anyMethod(searched), ", among those that the search gave all these seeds", ""))
}

// byDirection picks the words for a study in which lower scores are better,
// higher ones are, or that depends on the problem.
func (c *composer) byDirection(lower, higher, mixed string) string {
	problems := c.study.Problems
	if slices.ContainsFunc(problems, func(p *summary.Problem) bool { return p.HigherIsBetter() != problems[0].HigherIsBetter() }) {
		return mixed
	}
	return either(problems[0].HigherIsBetter(), higher, lower)
}

func (c *composer) freshRule() string {
	if seeds := c.study.Seeds; seeds.Confirm > 0 {
		return fmt.Sprintf("The fresh runs, %s, played no part in that choice.", seedRange(seeds.From, seeds.Confirm))
	}
	return "No fresh seeds confirm it."
}

func seedRange(first int64, count int) string {
	if count == 1 {
		return fmt.Sprint("seed ", first)
	}
	return fmt.Sprintf("seeds %d to %d", first, first+int64(count)-1)
}

// effort shows how widely each method was tuned.
func (c *composer) effort() {
	table := doc.Table{Columns: append(left("method"),
		right("configurations a problem", "tuning runs", "stored", "diverged", "failed", "stopped early")...)}
	if !c.anyMethod(func(m *summary.Method) bool { return m.Tuning.Stopped > 0 }) {
		table.Columns = table.Columns[:len(table.Columns)-1]
	}
	for _, name := range c.study.Methods {
		var configs []int
		var total summary.Tuning
		for _, p := range c.study.Problems {
			if m := p.Method(name); m != nil {
				configs = append(configs, m.Tuning.Configs)
				total.Runs, total.Stored = total.Runs+m.Tuning.Runs, total.Stored+m.Tuning.Stored
				total.Diverged, total.Failed = total.Diverged+m.Tuning.Diverged, total.Failed+m.Tuning.Failed
				total.Stopped += m.Tuning.Stopped
			}
		}
		span := whole(slices.Min(configs))
		if slices.Min(configs) < slices.Max(configs) {
			span = doc.Fill("{} to {}", span, whole(slices.Max(configs)))
		}
		table.Rows = append(table.Rows, []doc.Text{
			doc.Plain(c.name(name)), span, whole(total.Runs), whole(total.Stored), whole(total.Diverged), whole(total.Failed), whole(total.Stopped),
		}[:len(table.Columns)])
	}
	c.table(table, "effort")
}

// withoutComments drops the lines of a grid file that say nothing to sweep.
func withoutComments(grid string) string {
	var kept strings.Builder
	for line := range strings.Lines(strings.TrimPrefix(grid, "\ufeff")) {
		if text := strings.TrimSpace(line); text != "" && text[0] != '#' {
			kept.WriteString(line)
		}
	}
	return kept.String()
}
