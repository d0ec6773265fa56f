package reports

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/study"
	doc "github.com/sweep/sweep/reports/internal/document"
	"github.com/sweep/sweep/reports/internal/figure"
)

// A Solution is what one run of solve found, for its page.
type Solution struct {
	Problem   string
	Maximize  bool
	Variables study.Variables // nil where the coordinates have no names
	Facts     [][]string      // names and values, as solve prints them
	Warnings  []string
	X         []float64
	Value     float64
	History   []Visit
}

// A Visit is a point that a method asked for, after some calls. Its Value is NaN if it is not allowed.
type Visit struct {
	Calls int64
	X     []float64
	Value float64
}

// mostVariablesShown is how many variables get a figure.
const mostVariablesShown = 24

// WriteHTML writes the page, which holds its figures.
func (s *Solution) WriteHTML(w io.Writer) error {
	d := &doc.Document{Title: "The solution of " + s.Problem}
	for _, warning := range s.Warnings {
		d.Add(doc.Alert(doc.Plain("Warning: " + warning + ".")))
	}
	var facts doc.List
	for _, fact := range s.Facts {
		facts = append(facts, doc.Fill("{}: {}", doc.Strong(doc.Plain(fact[0])), fact[1]))
	}
	d.Add(facts)
	visits := slices.DeleteFunc(slices.Clone(s.History), func(v Visit) bool { return !number.Finite(v.Value) })
	if len(visits) == 0 {
		return d.HTML(w, nil)
	}
	d.Add(doc.Section("Progress"), doc.Gallery{s.progress(visits)}, doc.Section("The value along each variable"))
	d.Add(doc.Paragraph(doc.Plain("Each mark is a point that the method tried, at which the other variables differ too. The star is the answer.")))
	var gallery doc.Gallery
	for i := range min(len(s.X), mostVariablesShown) {
		gallery = append(gallery, s.along(i, visits))
	}
	if d.Add(gallery); len(s.X) > mostVariablesShown {
		d.Add(doc.Paragraph(doc.Plain(fmt.Sprintf("These are the first %d of the %d variables.", mostVariablesShown, len(s.X)))))
	}
	return d.HTML(w, nil)
}

func (s *Solution) valueAxis() figure.Axis { return figure.Axis{Label: "value", Clip: !s.Maximize} }

func (s *Solution) progress(visits []Visit) doc.Figure {
	tried, best := figure.Curve{Label: "tried", Method: "tried", Scatter: true}, figure.Curve{Label: "best so far", Method: "best", Steps: true}
	goal, lowest := study.Goal(s.Maximize), math.Inf(1)
	for _, v := range visits {
		lowest = min(lowest, goal.Turn(v.Value))
		tried.X, tried.Y = append(tried.X, float64(v.Calls)), append(tried.Y, v.Value)
		best.X, best.Y = tried.X, append(best.Y, goal.Turn(lowest))
	}
	return doc.Figure{Name: "progress",
		Caption: doc.Plain("The values that the method saw. With noise the best of them is lucky, so the answer is scored on fresh samples."),
		Plot:    &figure.Figure{X: figure.Axis{Label: "calls"}, Y: s.valueAxis(), Curves: []figure.Curve{tried, best}, Methods: solutionCurves}}
}

// solutionCurves gives the curves of all figures the same colours.
var solutionCurves = []string{"tried", "best"}

// along returns the figure of the i-th variable.
func (s *Solution) along(i int, visits []Visit) doc.Figure {
	axis := figure.Axis{Label: fmt.Sprint("x", i+1)}
	if s.Variables != nil {
		v := &s.Variables[i]
		axis = figure.Axis{Label: v.Name, Log: v.Range != nil && v.Range.Log}
		for _, value := range v.Values {
			axis.Words = append(axis.Words, value.String())
		}
	}
	tried := figure.Curve{Label: "tried", Method: "tried", Scatter: true}
	for _, v := range visits {
		tried.X, tried.Y = append(tried.X, s.Variables.Numbers(v.X)[i]), append(tried.Y, v.Value)
	}
	answer := figure.Curve{Label: "answer", Method: "best", Scatter: true, Emphasis: true, X: s.Variables.Numbers(s.X)[i : i+1], Y: []float64{s.Value}}
	return doc.Figure{Name: fmt.Sprint("variable-", i+1), Caption: doc.Fill("The value along {}.", axis.Label),
		Plot: &figure.Figure{X: axis, Y: s.valueAxis(), Curves: []figure.Curve{tried, answer}, Methods: solutionCurves}}
}
