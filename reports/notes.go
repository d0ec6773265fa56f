package reports

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/stats"
	doc "github.com/sweep/sweep/reports/internal/document"
	"github.com/sweep/sweep/reports/internal/summary"
)

// notesOn returns all that a reader should know about one problem's results.
func (c *composer) notesOn(p *summary.Problem) []note {
	notes := c.notesOnComparisons(p)
	for _, m := range p.Ranked() {
		notes = append(notes, c.notesOnMethod(p, m)...)
	}
	for _, name := range slices.Sorted(maps.Keys(p.Skipped)) {
		if slices.Contains(c.study.Methods, name) || len(c.study.Methods) == len(c.study.AllMethods) {
			notes = append(notes, note{lead: "Skipped ", method: name, clause: strings.TrimSuffix(p.Skipped[name], ".")})
		}
	}
	if p.Slack > 0 {
		notes = append(notes, note{clause: "the search for the minimum stopped short of its tolerance, " +
			"so every gap may be too small by up to " + number.Short(p.Slack, 3)})
	}
	return notes
}

func (c *composer) notesOnComparisons(p *summary.Problem) []note {
	var notes []note
	if i := slices.IndexFunc(p.Comparisons, func(x summary.Comparison) bool { return x.Reason == summary.TooFewSeeds }); i >= 0 {
		few, correction := p.Comparisons[i], ""
		if n := len(p.Comparisons); n > 1 {
			correction = fmt.Sprintf(", with Holm's correction for %d comparisons,", n)
		}
		notes = append(notes, note{lead: warning, advice: c.moreSeeds(few.SeedsNeeded), clause: fmt.Sprintf(
			"%s cannot show a difference between methods, however large, as the sign test%s needs at least %d",
			number.Count(few.Seeds(), "fresh seed"), correction, few.SeedsNeeded)})
	}
	if slices.ContainsFunc(p.Methods, func(m *summary.Method) bool { return m.Fresh.Runs > 0 && len(m.Fresh.Interval) == 0 }) {
		notes = append(notes, note{clause: fmt.Sprintf("a 95%% interval needs at least %d seeds, and is missing where there are fewer", stats.MinIntervalSize)})
	}
	if slices.ContainsFunc(p.Comparisons, func(x summary.Comparison) bool { return x.TooFewSamples }) {
		notes = append(notes, note{lead: warning, clause: "score_samples is too small to tell some methods apart",
			advice: doc.Fill("Four times as many samples halve the scoring error, while more seeds leave it as it is.")})
	}
	if slices.ContainsFunc(p.Methods, func(m *summary.Method) bool { return m.ErrorUnknown }) {
		notes = append(notes, note{lead: warning,
			clause: "the scores are means over samples, and their standard error is unknown, so intervals and comparisons may claim too much",
			advice: doc.Fill("To learn it, run the study into a new database, with {} at 2 or more.", doc.Code("score_samples"))})
	}
	return notes
}

// moreSeeds says how to get some number of fresh seeds, if the grid asks for fewer.
func (c *composer) moreSeeds(needed int) doc.Text {
	if c.study.Seeds.Confirm >= needed {
		return nil
	}
	return doc.Fill("Set {} or more under {} in the grid.", doc.Code(fmt.Sprint("confirm: ", needed)), doc.Code("seeds"))
}

func (c *composer) notesOnMethod(p *summary.Problem, m *summary.Method) []note {
	var notes []note
	add := func(lead, clause string) { notes = append(notes, note{lead: lead, method: m.Name, clause: clause}) }
	if !m.Tuning.Finished {
		add("", "tuning is unfinished, so "+either(m.Params == nil, "there is no winner yet", "this is only the leader so far"))
	}
	if searched(m) && len(m.Search.BestSoFar) > 0 {
		add("", "the best so far, which lacks some tuning seeds and may be lucky, is "+assignments(varied(m, m.Search.BestSoFar)).String())
	}
	for _, clause := range m.Warnings {
		add(warning, clause)
	}
	if m.SeesResiduals {
		add("", "it is given the residuals, and so sees more than methods that get only the values of f")
	}
	if searched(m) && !m.Series.Sampled() {
		add("", "the local search is not exact: it ran only part of the grid, and the full grid may have a better winner")
	}
	if m.Nu != nil && !m.Nu.Matters {
		add(results.Symbol(m.Nu.Axis)+" does not matter for ", "its values give the same "+p.Measure+" within 1%"+either(p.HasGap(), "", " of the range of the seeds"))
	}
	if sure, ok := c.howSure(m); ok {
		notes = append(notes, sure)
	}
	return notes
}
