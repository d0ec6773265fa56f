package reports

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
	doc "github.com/sweep/sweep/reports/internal/document"
	"github.com/sweep/sweep/reports/internal/figure"
	"github.com/sweep/sweep/reports/internal/summary"
)

// gallery returns a plot as a gallery of one, or of none if it is empty. Its
// files are named after the given words.
func (c *composer) gallery(plot figure.Figure, caption doc.Text, words ...string) doc.Gallery {
	if len(plot.Curves)+len(plot.Bars)+len(plot.Panels) == 0 && plot.Map == nil {
		return nil
	}
	plot.Methods, plot.Colours = c.study.AllMethods, c.colours()
	return doc.Gallery{{Name: c.fileName(words...), Caption: caption, Plot: &plot}}
}

func (s section) figures() doc.Gallery {
	progress := slices.Concat(s.progress(), s.sphereAgainstCoordinates())
	all := slices.Concat(progress, s.sensitivities())
	panels := s.progressPanels(progress)
	for _, axis := range s.effectAxes() {
		byMethod := map[*summary.Method]doc.Gallery{}
		for _, m := range s.Methods {
			if e := effectOf(m, axis); e != nil {
				byMethod[m] = s.effect(m, e)
				all = append(all, byMethod[m]...)
			}
		}
		panels = append(panels, s.effectPanels(axis, byMethod)...)
	}
	for _, m := range s.Methods {
		if m.Map != nil {
			all = append(all, s.heatMap(m)...)
		}
		all = append(all, s.searchFigures(m)...)
	}
	return append(all, s.forPrint(panels)...)
}

// effectAxes returns the axes whose effect is drawn for some method, a group first.
func (s section) effectAxes() []string {
	var groups, others []string
	for _, m := range s.Methods {
		for _, e := range m.Effects {
			if e.Axis == m.Series.NameOf(study.Group) {
				groups = addNew(groups, e.Axis)
			} else {
				others = addNew(others, e.Axis)
			}
		}
	}
	for _, axis := range others {
		groups = addNew(groups, axis)
	}
	return groups
}

// axisFile returns the word for an axis in the name of a file, where N is n.
func axisFile(axis string) string {
	return either(axis == study.Group.PaperName(), strings.ToLower(axis), axis)
}

func effectOf(m *summary.Method, axis string) *summary.Effect {
	if i := slices.IndexFunc(m.Effects, func(e summary.Effect) bool { return e.Axis == axis }); i >= 0 {
		return &m.Effects[i]
	}
	return nil
}

func (s section) title(m *summary.Method) string {
	return label(s.Name) + either(s.Program, "", ": "+label(s.name(m.Name)))
}

func (s section) costAxis() figure.Axis {
	if s.Program {
		return figure.Axis{Label: "step"}
	}
	return figure.Axis{Label: "function evaluations", Log: true}
}

func (s section) scoreAxis() figure.Axis {
	objective := either(s.HigherIsBetter(), "objective (higher is better)", "objective")
	return figure.Axis{Label: either(s.HasGap(), "optimality gap", objective), Log: s.logScale(), Clip: !s.HigherIsBetter()}
}

// tunedLabel names the score that tuning goes by.
func (s section) tunedLabel() string {
	return fmt.Sprintf("%s %s of %s", s.study.Select, s.Measure, number.Count(s.study.Seeds.Tune, "seed"))
}

// idleUntil returns the last X at which no curve of a plot has moved yet.
func idleUntil(plot figure.Figure) float64 {
	until := math.Inf(1)
	for _, c := range plot.Curves {
		if i := slices.IndexFunc(c.Y, func(y float64) bool { return y != c.Y[0] }); i > 0 {
			until = min(until, c.X[i-1])
		}
	}
	return either(math.IsInf(until, 1), 0, until)
}

// startAt drops the points before an X from a plot on a log axis, on which they
// would take up whole decades.
func startAt(plot figure.Figure, from float64) {
	for i := range plot.Curves {
		c := &plot.Curves[i]
		if n := slices.IndexFunc(c.X, func(x float64) bool { return x >= from }); plot.X.Log && n > 0 {
			c.X, c.Y, c.Low, c.High = c.X[n:], c.Y[n:], c.Low[n:], c.High[n:]
		}
	}
}

// lowEdge sends a band down where it touches a diverged run, if lower is worse.
func (s section) lowEdge(scores []float64) []float64 {
	if !s.HigherIsBetter() {
		return scores
	}
	edge := make([]float64, len(scores))
	for i, v := range scores {
		edge[i] = either(math.IsInf(v, 1), math.Inf(-1), v)
	}
	return edge
}

func (s section) bandPlot(y figure.Axis, band func(*summary.Method) summary.Band) figure.Figure {
	plot := figure.Figure{Title: label(s.Name), X: s.costAxis(), Y: y}
	for _, m := range s.Methods {
		b := band(m)
		curve := figure.Curve{Label: s.winnerLabel(m), Method: m.Name, Y: b.Median, Low: s.lowEdge(b.P35), High: b.P65}
		for _, evals := range b.Evals {
			curve.X = append(curve.X, float64(evals))
		}
		if len(curve.X) > 0 {
			plot.Curves = append(plot.Curves, curve)
		}
	}
	return plot
}

// progress draws the winners' scores and batches over the same evaluations.
func (s section) progress() doc.Gallery {
	scores := s.bandPlot(s.scoreAxis(), func(m *summary.Method) summary.Band { return m.Band })
	if s.Program && !slices.ContainsFunc(scores.Curves, func(c figure.Curve) bool { return len(c.X) > 1 }) {
		return nil // the program prints one value, which the tables give
	}
	batches := s.bandPlot(figure.Axis{Label: "batch size", Log: true}, func(m *summary.Method) summary.Band { return m.BatchBand })
	from := idleUntil(scores)
	startAt(scores, from)
	startAt(batches, from)
	const band = "with the 35th to 65th percentiles"
	return slices.Concat(
		s.gallery(scores, doc.Fill("The {} of each winner: the median over all its seeds, {}.{}",
			s.Measure, band, s.legendNote()), s.Name, s.Measure),
		s.gallery(batches, doc.Fill("The batch size of each winner: the median over the runs that have not diverged, {}.{}", band, s.legendNote()),
			s.Name, "batch"))
}

// family returns a curve for each course of an effect.
func (s section) family(m *summary.Method, e *summary.Effect, along func(summary.Course) summary.Range) []figure.Curve {
	var values []study.Value
	for _, course := range e.Courses {
		values = append(values, course.Value)
	}
	labels := valueLabels(e.Axis, values)
	var curves []figure.Curve
	for i, course := range e.Courses {
		r := along(course)
		curves = append(curves, figure.Curve{
			Label: axisLabel(e.Axis) + " = " + labels[i], Method: m.Name,
			X: r.X, Y: r.Mean, Low: s.lowEdge(r.Min), High: r.Max, Level: i, Levels: len(e.Courses), Emphasis: course.Winner,
		})
	}
	return curves
}

const overTuningSeeds = "the mean over the tuning seeds, with the least and the greatest"

func (s section) effect(m *summary.Method, e *summary.Effect) doc.Gallery {
	plot := figure.Figure{
		Title: s.title(m) + ", effect of " + axisLabel(e.Axis), X: s.costAxis(), Y: s.scoreAxis(),
		Curves: s.family(m, e, func(c summary.Course) summary.Range { return c.ByEvals }),
	}
	startAt(plot, idleUntil(plot))
	rest := slices.DeleteFunc(slices.Clone(m.Params), func(p study.Param) bool { return p.Name == e.Axis })
	held := either(e.Retuned, doc.Plain(", with the other axes tuned for each value"), doc.Fill(", at {}", assignments(rest)))
	caption := doc.Fill("The effect of {} on {}{}: {}. The winner is in bold.{}{}",
		results.Symbol(e.Axis), s.name(m.Name), either(len(rest) > 0, held, nil), overTuningSeeds,
		either(e.Partial, " Configurations that were raced, passed over or are unfinished have fewer seeds.", ""),
		either(e.Thinned, " Only some values are shown.", ""))
	return s.gallery(plot, caption, s.Name, m.Name, axisFile(e.Axis))
}

// variantOf returns the method of some name or, failing that, its first variant.
func (s section) variantOf(base string) *summary.Method {
	if m := s.Method(base); m != nil && m.Base == base {
		return m
	}
	if i := slices.IndexFunc(s.Methods, func(m *summary.Method) bool { return m.Base == base }); i >= 0 {
		return s.Methods[i]
	}
	return nil
}

func (s section) sphereAgainstCoordinates() doc.Gallery {
	ss, rc := s.variantOf("ss"), s.variantOf("rc")
	byGroup := func(m *summary.Method) *summary.Effect { return effectOf(m, m.Series.NameOf(study.Group)) }
	if ss == nil || rc == nil || byGroup(ss) == nil || byGroup(rc) == nil {
		return nil
	}
	plot := figure.Figure{
		Title: label(s.Name + ": " + s.name(ss.Name) + " against " + s.name(rc.Name)),
		X:     figure.Axis{Label: "iterations", Log: true}, Y: s.scoreAxis(),
	}
	for _, pair := range [][2]*summary.Method{{ss, rc}, {rc, ss}} {
		m, e := pair[0], *byGroup(pair[0])
		e.Courses = slices.DeleteFunc(slices.Clone(e.Courses), func(own summary.Course) bool {
			return !slices.ContainsFunc(byGroup(pair[1]).Courses, func(c summary.Course) bool { return c.Value == own.Value })
		})
		for _, curve := range s.family(m, &e, func(c summary.Course) summary.Range { return c.ByIteration }) {
			curve.Label, curve.Emphasis = label(s.name(m.Name))+", "+curve.Label, false
			plot.Curves = append(plot.Curves, curve)
		}
	}
	caption := doc.Fill("{} against {} over iterations, at each N that both have, with ν and α tuned for each: {}.",
		s.name(ss.Name), s.name(rc.Name), overTuningSeeds)
	return s.gallery(plot, caption, s.Name, "ss-rc")
}

// sensitivities draws a figure for each name that the methods give their radius.
func (s section) sensitivities() doc.Gallery {
	var axes []string
	var all doc.Gallery
	for _, m := range s.Methods {
		if m.Nu != nil && !slices.Contains(axes, m.Nu.Axis) {
			axes, all = append(axes, m.Nu.Axis), append(all, s.sensitivity(m.Nu.Axis)...)
		}
	}
	return all
}

func (s section) sensitivity(axis string) doc.Gallery {
	y := s.scoreAxis()
	y.Label = s.tunedLabel()
	plot := figure.Figure{Title: label(s.Name) + ": sensitivity to " + axisLabel(axis), X: figure.Axis{Label: axisLabel(axis), Log: true}, Y: y}
	matters := false
	for _, m := range s.Methods {
		if m.Nu != nil && m.Nu.Axis == axis {
			plot.Curves = append(plot.Curves, figure.Curve{Label: label(s.name(m.Name)), Method: m.Name, X: m.Nu.Nu, Y: m.Nu.Scores, Points: true})
			matters = matters || m.Nu.Matters
			// A method that makes progress is no outlier, however far behind.
			if best := slices.Min(m.Nu.Scores); s.Start != nil && best < *s.Start {
				plot.Y.Include = append(plot.Y.Include, best)
			}
		}
	}
	caption := doc.Fill("The {} at each {}, with the other axes as tuned.{}", s.tunedLabel(), results.Symbol(axis),
		either(matters, "", " The values hardly differ: "+results.Symbol(axis)+" does not matter here."))
	return s.gallery(plot, caption, s.Name, axis)
}

func (s section) heatMap(m *summary.Method) doc.Gallery {
	columns, rows := m.Map.Columns, m.Map.Rows
	heat := &figure.Map{
		Columns: valueLabels(columns.Name, columns.Values), Rows: either(rows.Name == "", []string{""}, valueLabels(rows.Name, rows.Values)),
		Label: s.tunedLabel(), Log: s.logScale(), Reversed: s.HigherIsBetter(),
	}
	for _, row := range m.Map.Cells {
		cells := make([]figure.Cell, len(row))
		for j, cell := range row {
			cells[j] = figure.Cell{Value: cell.Value, Bound: cell.Bound, Winner: cell.Winner, Unvisited: cell.Unvisited}
		}
		heat.Cells = append(heat.Cells, cells)
	}
	plot := figure.Figure{
		Title: s.title(m), Map: heat,
		X: figure.Axis{Label: axisLabel(columns.Name)}, Y: figure.Axis{Label: axisLabel(rows.Name)},
	}
	caption := doc.Fill("The {} for {} at each {}{}{}.{}{}{}", s.tunedLabel(), s.name(m.Name),
		either(rows.Name == "", "", results.Symbol(rows.Name)+" and "), results.Symbol(columns.Name),
		either(m.Map.Retuned, ", at the best values of the other axes", ""),
		either(searched(m), " The search ran only part of the grid.", ""),
		either(m.Tuning.Failed > 0, " Failed runs show as diverged.", ""), either(m.Map.Thinned, " Only some values are shown.", ""))
	return s.gallery(plot, caption, s.Name, m.Name, "map")
}
