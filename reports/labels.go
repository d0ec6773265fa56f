package reports

import (
	"math"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/reports/internal/summary"
)

// label keeps a user's text from being read as a superscript.
func label(text string) string { return strings.ReplaceAll(text, "^{", "^ {") }

func valueLabel(axis string, v study.Value) string {
	if v.IsText {
		return label(v.Text)
	}
	return raised(results.Written(axis, v))
}

// valueLabels writes an axis's values alike: all as powers of two, if they are
// and the smallest needs it.
func valueLabels(axis string, values []study.Value) []string {
	powers := len(values) > 0 && values[0].Num < 0.25 && !slices.ContainsFunc(values, func(v study.Value) bool {
		fraction, _ := math.Frexp(v.Num)
		return fraction != 0.5
	})
	labels := make([]string, len(values))
	for i, v := range values {
		labels[i] = either(powers, raised(number.Exact(v.Num, true)), valueLabel(axis, v))
	}
	return labels
}

// raised returns a number with its exponent as a superscript.
func raised(written string) string {
	base, exponent := number.Power(written)
	return base + either(exponent == "", "", "^{"+exponent+"}")
}

func axisLabel(axis string) string { return label(results.Symbol(axis)) }

// bareLegend reports whether a problem's legend can do without the names of the
// values, because every winner has just N, ν and α, as in the paper.
func (s section) bareLegend() bool {
	return !slices.ContainsFunc(s.Methods, func(m *summary.Method) bool {
		return m.Params != nil && !slices.EqualFunc(m.Params, paperAxes(), func(p study.Param, name string) bool { return p.Name == name })
	})
}

// legendNote tells a caption's reader what the values of a bare legend are.
func (s section) legendNote() string {
	return either(s.bareLegend(), " The legend gives (N, ν, α).", "")
}

// winnerLabel returns a method's name with its winner's values.
func (s section) winnerLabel(m *summary.Method) string {
	var values []string
	for _, p := range m.Params {
		values = append(values, either(s.bareLegend(), "", axisLabel(p.Name)+" = ")+valueLabel(p.Name, p.Value))
	}
	return label(s.name(m.Name)) + either(len(values) > 0, " ("+strings.Join(values, ", ")+")", "")
}
