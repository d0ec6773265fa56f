package reports

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/number"
	doc "github.com/sweep/sweep/reports/internal/document"
	"github.com/sweep/sweep/reports/internal/summary"
)

// A composer puts a summary into words, tables and figures.
type composer struct {
	*doc.Document
	study             *summary.Summary
	flags, claimFlags string          // as in Options
	files             map[string]bool // the names that figures have taken
}

func compose(s *summary.Summary, flags, claimFlags string) *doc.Document {
	c := &composer{&doc.Document{Title: s.Name}, s, flags, claimFlags, map[string]bool{}}
	if !s.Complete {
		c.unfinished()
	}
	if len(s.Problems) > 1 {
		c.overview()
	}
	for _, p := range s.Problems {
		c.problem(p)
	}
	c.claims()
	c.provenance()
	return c.Document
}

func (c *composer) say(template string, args ...any) {
	c.Add(doc.Paragraph(doc.Fill(template, args...)))
}

func command(words, flags string) string {
	return strings.TrimSpace("sweep " + words + " " + flags)
}

func (c *composer) unfinished() {
	var lacks []string
	missing := c.study.Missing
	if missing.Tuning > 0 {
		lacks = append(lacks, "up to "+number.Count(missing.Tuning, "tuning run"))
	}
	if missing.Confirming > 0 {
		lacks = append(lacks, number.Count(missing.Confirming, "confirming run"))
	}
	if len(lacks) == 0 { // it is narrowed, and shares its winners with problems left out
		lacks = append(lacks, "runs on other problems")
	}
	c.Add(doc.Alert(doc.Fill("{} It lacks {}, so what follows may change. To finish it:",
		doc.Strong(doc.Plain("This study is unfinished.")), listed(lacks))), doc.Listing(missing.Command))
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
	c.Add(items, c.effort())
	if s.Complete && slices.ContainsFunc(s.Problems, raced) {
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

func raced(p *summary.Problem) bool {
	return slices.ContainsFunc(p.Methods, func(m *summary.Method) bool { return m.Tuning.Stored < m.Tuning.Runs })
}

func (c *composer) winnerRule() string {
	s := c.study
	seeds := seedRange(1, s.Seeds.Tune)
	if s.Shared {
		return fmt.Sprintf("Each method has one winner for all problems: the configuration with the best mean rank "+
			"over those not held out, ranked on each by its %s final score over %s.", s.Select, seeds)
	}
	return fmt.Sprintf("A method's winner is the configuration whose %s final score over %s is %s.",
		s.Select, seeds, either(s.Maximize, "largest", "smallest"))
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
func (c *composer) effort() doc.Table {
	table := doc.Table{Columns: append(left("method"),
		right("configurations a problem", "tuning runs", "stored", "diverged", "failed")...)}
	for _, name := range c.study.Methods {
		var configs []int
		var total summary.Tuning
		for _, p := range c.study.Problems {
			if m := methodOf(p, name); m != nil {
				configs = append(configs, m.Tuning.Configs)
				total.Runs, total.Stored = total.Runs+m.Tuning.Runs, total.Stored+m.Tuning.Stored
				total.Diverged, total.Failed = total.Diverged+m.Tuning.Diverged, total.Failed+m.Tuning.Failed
			}
		}
		span := whole(slices.Min(configs))
		if slices.Min(configs) < slices.Max(configs) {
			span = doc.Fill("{} to {}", span, whole(slices.Max(configs)))
		}
		table.Rows = append(table.Rows, []doc.Text{
			doc.Plain(name), span, whole(total.Runs), whole(total.Stored), whole(total.Diverged), whole(total.Failed),
		})
	}
	return table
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

func methodOf(p *summary.Problem, name string) *summary.Method {
	if i := slices.IndexFunc(p.Methods, func(m *summary.Method) bool { return m.Name == name }); i >= 0 {
		return p.Methods[i]
	}
	return nil
}
