package reports

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sweep/sweep/internal/number"
	doc "github.com/sweep/sweep/reports/internal/document"
	"github.com/sweep/sweep/reports/internal/summary"
)

func (s section) comparisons() {
	if len(s.Comparisons) == 0 {
		return
	}
	ratios := slices.ContainsFunc(s.Comparisons, func(c summary.Comparison) bool { return c.Ratio != nil })
	table := doc.Table{Columns: append(left("on the fresh seeds"),
		right(either(ratios, "ratio", "difference"), "95% interval", "won–lost", "p (Holm)")...)}
	for _, c := range s.Comparisons {
		size := short(*cmp.Or(c.Ratio, c.Difference))
		if ratios && c.Ratio == nil {
			size = doc.Fill("difference {}", size)
		}
		a, b := s.name(c.A), s.name(c.B)
		words := either(c.Beats, doc.Fill("{} beats {}{}", a, b, margin(c)), doc.Fill("{} and {}: {}", a, b, whyUndecided(c)))
		table.Rows = append(table.Rows, []doc.Text{
			words, size, interval(c.Interval, short), doc.Fill("{}–{}", c.Wins, c.Losses), probability(c.HolmP),
		})
	}
	s.table(table, s.Name, "comparisons")
}

// margin completes "A beats B".
func margin(c summary.Comparison) doc.Text {
	switch {
	case !number.Finite(*cmp.Or(c.Ratio, c.Difference)):
		return doc.Plain(", which mostly diverged")
	case c.Ratio != nil:
		return doc.Fill(" by {}×", doc.Number(number.Short(*c.Ratio, 2)))
	}
	return doc.Fill(" by {}", short(*c.Difference))
}

// whyUndecided describes a comparison in which neither side beats the other.
func whyUndecided(c summary.Comparison) string {
	switch {
	case c.SeedsNeeded > 0:
		return fmt.Sprintf("%s cannot show a difference; %d can", number.Count(c.Seeds(), "seed"), c.SeedsNeeded)
	case c.TooFewSamples:
		return "within the scoring error"
	}
	return "no clear difference"
}

// tooFewSeeds returns a comparison that had too few seeds to show anything, or nil.
func tooFewSeeds(comparisons []summary.Comparison) *summary.Comparison {
	if i := slices.IndexFunc(comparisons, func(c summary.Comparison) bool { return c.SeedsNeeded > 0 }); i >= 0 {
		return &comparisons[i]
	}
	return nil
}
