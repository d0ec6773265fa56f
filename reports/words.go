package reports

import (
	"fmt"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
	doc "github.com/sweep/sweep/reports/internal/document"
	"github.com/sweep/sweep/reports/internal/summary"
)

var nothing = doc.Plain("–")

func either[T any](condition bool, yes, no T) T {
	if condition {
		return yes
	}
	return no
}

// addNew appends an item that a list does not hold yet.
func addNew(list []string, item string) []string {
	return either(slices.Contains(list, item), list, append(slices.Clip(list), item))
}

func left(heads ...string) []doc.Column {
	columns := make([]doc.Column, len(heads))
	for i, head := range heads {
		columns[i].Head = head
	}
	return columns
}

func right(heads ...string) []doc.Column {
	columns := left(heads...)
	for i := range columns {
		columns[i].Right = true
	}
	return columns
}

func whole(n int) doc.Text { return doc.Plain(number.Whole(int64(n))) }

func short[F ~float64](v F) doc.Text { return doc.Number(number.Short(v, 3)) }

func percent(share float64) doc.Text { return doc.Plain(fmt.Sprintf("%.0f%%", 100*share)) }

func probability(p float64) doc.Text { return doc.Number(number.Short(p, 2)) }

func interval(ends []float64, write func(float64) doc.Text) doc.Text {
	if len(ends) < 2 {
		return nothing
	}
	return doc.Fill("{} to {}", write(ends[0]), write(ends[1]))
}

func value(axis string, v study.Value) doc.Text {
	return either(v.IsText, doc.Plain, doc.Number)(results.Written(axis, v))
}

func assignments(params study.Params) doc.Text {
	var texts []doc.Text
	for _, p := range params {
		texts = append(texts, doc.Fill("{}={}", results.Symbol(p.Name), value(p.Name, p.Value)))
	}
	return doc.Join(texts, ", ")
}

// paperAxes returns the names N, nu and alpha.
func paperAxes() []string {
	var names []string
	for _, role := range study.Roles() {
		names = append(names, role.PaperName())
	}
	return names
}

// scoreWriter returns a function that writes a problem's scores.
func scoreWriter(p *summary.Problem) func(float64) doc.Text {
	digits := 3
	if !p.HasGap() {
		digits = objectiveDigits(p)
	}
	return func(v float64) doc.Text {
		if p.HigherIsBetter() && math.IsInf(v, 1) {
			v = math.Inf(-1) // ranks last
		}
		return doc.Number(number.Short(v, digits))
	}
}

// objectiveDigits returns the digits that it takes to show how a method's runs vary,
// and to tell each median from the best, however far from zero they lie.
func objectiveDigits(p *summary.Problem) int {
	const mostForSpread, mostForLead = 8, 14
	digits, best := 4, p.Ranked()[0]
	show := func(value, change number.Float, most int) {
		if needed := math.Log10(math.Abs(float64(value / change))); number.Finite(needed) {
			digits = max(digits, min(int(needed)+2, most))
		}
	}
	for _, m := range p.Methods {
		spread := m.All.P65 - m.All.P35
		if e := m.All.StandardError; e != nil { // digits far below the scoring error mean nothing
			spread = max(spread, number.Float(*e/10))
		}
		show(m.All.Median, spread, mostForSpread)
		if !slices.Contains(p.Best, m.Name) {
			show(m.Fresh.Median, m.Fresh.Median-best.Fresh.Median, mostForLead)
		}
	}
	return digits
}
