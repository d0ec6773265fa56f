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
		return doc.Plain(", which mostly diverged or gave no result")
	case c.Ratio != nil:
		return doc.Fill(" by {}×", doc.Number(number.Short(*c.Ratio, 2)))
	}
	return doc.Fill(" by {}", short(*c.Difference))
}

// whyUndecided describes a comparison in which neither side beats the other.
func whyUndecided(c summary.Comparison) string {
	switch c.Reason {
	case summary.TooFewSeeds:
		return fmt.Sprintf("%s cannot show a difference; %d can", number.Count(c.Seeds(), "seed"), c.SeedsNeeded)
	case summary.NoResults:
		return "neither has a result on any seed"
	case summary.Equal:
		return "equal on every seed, to the precision of the values"
	case summary.ScoringError:
		return "within the scoring error"
	case summary.TooSmall:
		return "no clear difference, as " + either(c.Ratio != nil, fmt.Sprint("the ratio is below ", summary.LeastRatio), "it is tiny beside the spread of the seeds")
	}
	return "no clear difference, as it may be chance"
}
