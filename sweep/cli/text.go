package cli

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/sweep/sweep/sweep/internal/status"
)

// table lines up rows of cells.
func table(rows [][]string) string {
	var text strings.Builder
	w := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		for i := range row {
			row[i] = status.Plain(row[i])
		}
		_, _ = fmt.Fprintln(w, strings.Join(row, "\t")) // a Builder never fails
	}
	_ = w.Flush()
	return text.String()
}

// mostListed bounds a list of differences in a text.
const mostListed = 20

func listed[T any](items []T) string {
	var text strings.Builder
	for _, item := range items[:min(len(items), mostListed)] {
		fmt.Fprintf(&text, "  %v\n", item)
	}
	if more := len(items) - mostListed; more > 0 {
		fmt.Fprintf(&text, "  and %d more\n", more)
	}
	return text.String()
}

func duration(seconds float64) string {
	switch {
	case seconds < 10:
		return fmt.Sprintf("%.2g s", seconds)
	case seconds < 100:
		return fmt.Sprintf("%.0f s", seconds)
	case seconds < 100*60:
		return fmt.Sprintf("%.0f min", seconds/60)
	case seconds < 48*3600:
		return fmt.Sprintf("%.1f h", seconds/3600)
	}
	return fmt.Sprintf("%.1f days", seconds/86400)
}

// counted writes n with its noun. It has no commas, so that scripts can read it.
func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// countedAre writes "1 run is" or "2 runs are".
func countedAre(n int, noun string) string {
	if n == 1 {
		return counted(n, noun) + " is"
	}
	return counted(n, noun) + " are"
}
