package status

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/study"
)

// Plain keeps a user's text from steering the terminal.
func Plain(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' {
			return ' '
		}
		return r
	}, text)
}

// Params writes parameters as a grid would, with small powers of two as such.
func Params(params study.Params) string {
	words := make([]string, len(params))
	for i, p := range params {
		words[i] = p.Name + "=" + p.String()
		if fraction, exponent := math.Frexp(p.Num); fraction == 0.5 && (exponent < -2 || p.Name == study.Step.PaperName()) {
			words[i] = fmt.Sprintf("%s=2^%d", p.Name, exponent-1)
		}
	}
	return Plain(strings.Join(words, " "))
}

// WriteLeaders writes a table of the winners or, with counts, of the progress
// and the leaders so far.
func (s *Status) WriteLeaders(w io.Writer, counts bool) error {
	measure := ""
	for _, p := range s.Problems {
		measure = cmp.Or(measure, p.Measure)
		if p.Measure != measure {
			measure = "gap or objective"
		}
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	row := func(progress string, cells ...string) {
		if counts {
			cells[1] += "\t" + progress
		}
		_, _ = fmt.Fprintln(table, strings.Join(cells, "\t")) // Flush repeats the error
	}
	title := "winner"
	if !s.Tuned {
		title = "leader so far"
	}
	row("tuning\tconfirming", "problem", "method", title, s.rule+" "+measure)
	problems, rest := Shorten(s.Problems, "problem")
	for _, p := range problems {
		for _, m := range p.Methods {
			leader, score := "none", "-"
			if m.Params != nil {
				leader = Params(m.Params)
			}
			if m.Score != nil {
				score = fmt.Sprintf("%.4g", *m.Score)
			}
			if best := m.BestSoFar; best != nil && !s.Tuned {
				leader, score = Params(best.Params), fmt.Sprintf("%.4g (mean of %s)", best.Mean, number.Count(best.Seeds, "seed"))
			}
			row(fmt.Sprintf("%d/%d\t%d/%d", m.Done, m.Runs, m.ConfirmDone, m.ConfirmRuns), Plain(p.Name), Plain(m.Method), leader, score)
		}
	}
	if err := table.Flush(); err != nil {
		return err
	}
	_, err := io.WriteString(w, rest)
	return err
}

// Shorten returns the first few items of a table that would be too long to read, and a line
// that stands for the rest. It returns any other table whole.
func Shorten[T any](items []T, noun string) (shown []T, rest string) {
	const most, few = 300, 10
	if len(items) <= most {
		return items, ""
	}
	return items[:few], fmt.Sprintf("and %s; --problem PATTERN shows others\n", number.Count(len(items)-few, "more "+noun))
}

// Headline sums the counts up.
func (s *Status) Headline() string {
	line := fmt.Sprintf("%s: %d of %d tuning runs", Plain(s.Name), s.Done, s.Runs)
	if s.Tuned && s.Done < s.Runs && s.searched {
		line += " (the search has ended without the rest)"
	} else if s.Tuned && s.Done < s.Runs {
		line += " (the rest cannot change a winner)"
	}
	line += fmt.Sprintf(", %d of %d confirming runs, %d diverged", s.ConfirmDone, s.ConfirmRuns, s.Diverged)
	if s.Stopped > 0 {
		line += fmt.Sprintf(", %d stopped early", s.Stopped)
	}
	if s.Failed > 0 {
		line += fmt.Sprintf(", %d failed", s.Failed)
	}
	return line
}

// String tells which run failed, and why.
func (f Failure) String() string {
	return Plain(fmt.Sprintf("%s (%s) on %s failed with seed %d: %s", f.Method, Params(f.Params), f.Problem, f.Seed,
		strings.ReplaceAll(strings.TrimSpace(f.Error), "\n", "\n    ")))
}
