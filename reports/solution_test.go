package reports_test

import (
	"math"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/browsertest"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/reports"
)

func TestTheSolutionsPageDrawsEachVariableInChromium(t *testing.T) {
	const odd = "<b>fifo</b>"
	s := reports.Solution{Problem: "clinic", X: []float64{math.Log(0.01), 1}, Value: 1, Facts: [][]string{{"x", odd}},
		Variables: study.Variables{
			{Axis: study.Axis{Name: "rate", Range: &study.Range{Low: 1e-4, High: 1, Log: true}}},
			{Axis: textAxis("policy", odd, "lifo")},
		}}
	for i := range 30 {
		rate := -0.3 * float64(i)
		s.History = append(s.History, reports.Visit{Calls: int64(i + 1), X: []float64{rate, float64(i % 2)}, Value: 1 + math.Abs(rate-s.X[0])})
	}
	s.History[3].Value = math.NaN()
	var page strings.Builder
	must(t, s.WriteHTML(&page))
	b := browsertest.Open(t, page.String())
	for b.Of(".sweep-figure:not(.sf-drawn)", drawNext) != "true" {
		b.Settle()
	}
	b.Expect(".sweep-figure.sf-drawn", "all.length", "3")
	b.Expect("li b, svg b", "all.length", "0")
}
