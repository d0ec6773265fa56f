package reports

import (
	"fmt"
	"slices"
	"strings"

	doc "github.com/sweep/sweep/internal/document"
	"github.com/sweep/sweep/internal/escape"
	"github.com/sweep/sweep/internal/figure"
	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/summary"
	"github.com/sweep/sweep/store"
)

// gallery returns a plot as a gallery of one, or of none if it is empty. Its
// files are named after the given words.
func (c *composer) gallery(plot figure.Figure, caption doc.Text, words ...string) doc.Gallery {
	if len(plot.Curves) == 0 && plot.Map == nil {
		return nil
	}
	for i, word := range words {
		words[i] = escape.FileName(word)
	}
	stem := strings.Join(words, "-")
	name := stem
	for n := 2; c.files[name]; n++ { // problem a-b with method c, and a with b-c
		name = fmt.Sprint(stem, "-", n)
	}
	c.files[name], plot.Methods = true, c.study.AllMethods
	return doc.Gallery{{Name: name, Caption: caption, Plot: &plot}}
}

// label keeps a user's text from being read as a superscript.
func label(text string) string { return strings.ReplaceAll(text, "^{", "^ {") }

func valueLabel(axis string, v store.Value) string {
	if v.IsText {
		return label(v.Text)
	}
	return raised(summary.Written(axis, v))
}

// raised returns a number with its exponent as a superscript.
func raised(written string) string {
	base, exponent := number.Power(written)
	return base + either(exponent == "", "", "^{"+exponent+"}")
}

func axisLabel(axis string) string { return label(summary.Symbol(axis)) }

// winnerLabel returns "method (N, ν, α)". Other axes are named.
func winnerLabel(m *summary.Method) string {
	var values []string
	for i, p := range m.Params {
		text := valueLabel(p.Name, p.Value)
		if i > 2 || p.Name != []string{"N", "nu", "alpha"}[i] {
			text = axisLabel(p.Name) + " = " + text
		}
		values = append(values, text)
	}
	return label(m.Name) + either(len(values) > 0, " ("+strings.Join(values, ", ")+")", "")
}

func (s section) figures() doc.Gallery {
	all := slices.Concat(s.progress(), s.batches(), s.sphereAgainstCoordinates(), s.sensitivity())
	var axes []string
	for _, m := range s.Methods {
		for _, e := range m.Effects {
			if !slices.Contains(axes, e.Axis) {
				axes = append(axes, e.Axis)
			}
		}
	}
	if i := slices.Index(axes, "N"); i > 0 {
		axes = slices.Insert(slices.Delete(axes, i, i+1), 0, "N")
	}
	for _, axis := range axes {
		for _, m := range s.Methods {
			if e := effectOf(m, axis); e != nil {
				all = append(all, s.effect(m, e)...)
			}
		}
	}
	for _, m := range s.Methods {
		if m.Map != nil {
			all = append(all, s.heatMap(m)...)
		}
	}
	return all
}

func effectOf(m *summary.Method, axis string) *summary.Effect {
	if i := slices.IndexFunc(m.Effects, func(e summary.Effect) bool { return e.Axis == axis }); i >= 0 {
		return &m.Effects[i]
	}
	return nil
}

func (s section) title(m *summary.Method) string {
	return label(s.Name) + either(s.Kind == "program", "", ": "+label(m.Name))
}

func (s section) costAxis() figure.Axis {
	if s.Kind == "program" {
		return figure.Axis{Label: "step"}
	}
	return figure.Axis{Label: "function evaluations", Log: true}
}

func (s section) scoreAxis() figure.Axis {
	return figure.Axis{Label: either(s.HasGap(), "optimality gap", "objective"), Log: s.logScale(), Clip: !s.study.Maximize}
}

// tunedLabel names the score that tuning goes by.
func (s section) tunedLabel() string {
	return fmt.Sprintf("%s %s of %s", s.study.Select, s.Measure, number.Count(s.study.Seeds.Tune, "seed"))
}

// skipIdle drops the start of a plot on a log axis, where no curve has moved yet.
func skipIdle(plot *figure.Figure) {
	from := 0.0
	for _, c := range plot.Curves {
		if i := slices.IndexFunc(c.Y, func(y float64) bool { return y != c.Y[0] }); i > 0 && (from == 0 || max(c.X[i-1], 1) < from) {
			from = max(c.X[i-1], 1)
		}
	}
	for i := range plot.Curves {
		c := &plot.Curves[i]
		if n := slices.IndexFunc(c.X, func(x float64) bool { return x >= from }); plot.X.Log && n > 0 {
			c.X, c.Y, c.Low, c.High = c.X[n:], c.Y[n:], c.Low[n:], c.High[n:]
		}
	}
}

func (s section) bandPlot(y figure.Axis, band func(*summary.Method) summary.Band) figure.Figure {
	plot := figure.Figure{Title: label(s.Name), X: s.costAxis(), Y: y}
	for _, m := range s.Methods {
		b := band(m)
		curve := figure.Curve{Label: winnerLabel(m), Method: m.Name, Y: b.Median, Low: b.P35, High: b.P65}
		for _, evals := range b.Evals {
			curve.X = append(curve.X, float64(evals))
		}
		if len(curve.X) > 0 {
			plot.Curves = append(plot.Curves, curve)
		}
	}
	return plot
}

func (s section) progress() doc.Gallery {
	plot := s.bandPlot(s.scoreAxis(), func(m *summary.Method) summary.Band { return m.Band })
	skipIdle(&plot)
	caption := doc.Fill("The {} of each winner: the median over all its seeds, with the 35th to 65th percentiles.{}",
		s.Measure, either(s.Kind == "program", "", " The legend gives (N, ν, α)."))
	return s.gallery(plot, caption, s.Name, s.Measure)
}

func (s section) batches() doc.Gallery {
	plot := s.bandPlot(figure.Axis{Label: "batch size", Log: true}, func(m *summary.Method) summary.Band { return m.BatchBand })
	skipIdle(&plot)
	caption := doc.Plain("The batch size of each winner: the median over the runs that have not diverged, with the 35th to 65th percentiles.")
	return s.gallery(plot, caption, s.Name, "batch")
}

// family returns a curve for each course of an effect.
func family(m *summary.Method, e *summary.Effect, along func(summary.Course) summary.Range) []figure.Curve {
	var curves []figure.Curve
	for i, course := range e.Courses {
		r := along(course)
		curves = append(curves, figure.Curve{
			Label: axisLabel(e.Axis) + " = " + valueLabel(e.Axis, course.Value), Method: m.Name,
			X: r.X, Y: r.Mean, Low: r.Min, High: r.Max, Level: i, Levels: len(e.Courses), Emphasis: course.Winner,
		})
	}
	return curves
}

const overTuningSeeds = "the mean over the tuning seeds, with the least and the greatest"

func (s section) effect(m *summary.Method, e *summary.Effect) doc.Gallery {
	plot := figure.Figure{
		Title: s.title(m) + ", effect of " + axisLabel(e.Axis), X: s.costAxis(), Y: s.scoreAxis(),
		Curves: family(m, e, func(c summary.Course) summary.Range { return c.ByEvals }),
	}
	skipIdle(&plot)
	rest := slices.DeleteFunc(slices.Clone(m.Params), func(p store.Param) bool { return p.Name == e.Axis })
	held := either(e.Retuned, doc.Plain(", with the other axes tuned for each value"), doc.Fill(", at {}", assignments(rest)))
	caption := doc.Fill("The effect of {} on {}{}: {}. The winner is in bold.{}{}",
		summary.Symbol(e.Axis), m.Name, either(len(rest) > 0, held, nil), overTuningSeeds,
		either(e.Partial, " Configurations that were raced or are unfinished have fewer seeds.", ""),
		either(e.Thinned, " Only some values are shown.", ""))
	return s.gallery(plot, caption, s.Name, m.Name, either(e.Axis == "N", "n", e.Axis))
}

// variantOf returns the method of some name or, failing that, its first variant.
func (s section) variantOf(base string) *summary.Method {
	if m := methodOf(s.Problem, base); m != nil && m.Base == base {
		return m
	}
	if i := slices.IndexFunc(s.Methods, func(m *summary.Method) bool { return m.Base == base }); i >= 0 {
		return s.Methods[i]
	}
	return nil
}

func (s section) sphereAgainstCoordinates() doc.Gallery {
	ss, rc := s.variantOf("ss"), s.variantOf("rc")
	if ss == nil || rc == nil || effectOf(ss, "N") == nil || effectOf(rc, "N") == nil {
		return nil
	}
	plot := figure.Figure{
		Title: label(s.Name + ": " + ss.Name + " against " + rc.Name),
		X:     figure.Axis{Label: "iterations", Log: true}, Y: s.scoreAxis(),
	}
	for _, pair := range [][2]*summary.Method{{ss, rc}, {rc, ss}} {
		m, e := pair[0], *effectOf(pair[0], "N")
		e.Courses = slices.DeleteFunc(slices.Clone(e.Courses), func(own summary.Course) bool {
			return !slices.ContainsFunc(effectOf(pair[1], "N").Courses, func(c summary.Course) bool { return c.Value == own.Value })
		})
		for _, curve := range family(m, &e, func(c summary.Course) summary.Range { return c.ByIteration }) {
			curve.Label, curve.Emphasis = label(m.Name)+", "+curve.Label, false
			plot.Curves = append(plot.Curves, curve)
		}
	}
	caption := doc.Fill("{} against {} over iterations, at each N that both have, with ν and α tuned for each: {}.",
		ss.Name, rc.Name, overTuningSeeds)
	return s.gallery(plot, caption, s.Name, "ss-rc")
}

func (s section) sensitivity() doc.Gallery {
	y := s.scoreAxis()
	y.Label = s.tunedLabel()
	plot := figure.Figure{Title: label(s.Name) + ": sensitivity to ν", X: figure.Axis{Label: "ν", Log: true}, Y: y}
	matters := false
	for _, m := range s.Methods {
		if m.Nu != nil {
			plot.Curves = append(plot.Curves, figure.Curve{Label: label(m.Name), Method: m.Name, X: m.Nu.Nu, Y: m.Nu.Scores, Points: true})
			matters = matters || m.Nu.Matters
		}
	}
	caption := doc.Fill("The {} at each ν, with the other axes as tuned.{}", s.tunedLabel(),
		either(matters, "", " The values agree within 1%: ν does not matter here."))
	return s.gallery(plot, caption, s.Name, "nu")
}

func (s section) heatMap(m *summary.Method) doc.Gallery {
	labels := func(axis store.Axis) (all []string) {
		for _, v := range axis.Values {
			all = append(all, valueLabel(axis.Name, v))
		}
		return all
	}
	heat := &figure.Map{
		Columns: labels(m.Map.Columns), Rows: either(m.Map.Rows.Name == "", []string{""}, labels(m.Map.Rows)),
		Label: s.tunedLabel(), Log: s.logScale(), Reversed: s.study.Maximize,
	}
	for _, row := range m.Map.Cells {
		cells := make([]figure.Cell, len(row))
		for j, cell := range row {
			cells[j] = figure.Cell(cell)
		}
		heat.Cells = append(heat.Cells, cells)
	}
	plot := figure.Figure{
		Title: s.title(m), Map: heat,
		X: figure.Axis{Label: axisLabel(m.Map.Columns.Name)}, Y: figure.Axis{Label: axisLabel(m.Map.Rows.Name)},
	}
	caption := doc.Fill("The {} for {} at each {}{}{}.{}{}", s.tunedLabel(), m.Name,
		either(m.Map.Rows.Name == "", "", summary.Symbol(m.Map.Rows.Name)+" and "), summary.Symbol(m.Map.Columns.Name),
		either(m.Map.Retuned, ", at the best values of the other axes", ""),
		either(m.Tuning.Failed > 0, " Failed runs show as diverged.", ""), either(m.Map.Thinned, " Only some values are shown.", ""))
	return s.gallery(plot, caption, s.Name, m.Name, "map")
}

func (c *composer) profileFigures() doc.Gallery {
	var all doc.Gallery
	for _, set := range c.study.Profiles {
		tolerance := number.Short(set.Tolerance, 1)
		draw := func(kind string, x figure.Axis, within string, steps func(summary.Profile) summary.Steps) {
			plot := figure.Figure{
				Title: kind + " profile, τ = " + raised(tolerance),
				X:     x, Y: figure.Axis{Label: "share of instances solved", Include: []float64{0, 1}},
			}
			first, last := 1.0, 2.0
			for _, p := range set.Methods {
				for _, x := range steps(p).X {
					first, last = min(first, x), max(last, x)
				}
			}
			for _, p := range set.Methods {
				s := steps(p)
				plot.Curves = append(plot.Curves, figure.Curve{
					Label: label(p.Method), Method: p.Method, Steps: true,
					X: slices.Concat([]float64{first}, s.X, []float64{1.5 * last}),
					Y: slices.Concat([]float64{0}, s.Share, []float64{p.Solved}),
				})
			}
			caption := doc.Fill("The share of the {} solved to τ = {} within {}.",
				number.Count(set.Instances, "instance"), doc.Number(tolerance), within)
			all = append(all, c.gallery(plot, caption, strings.ToLower(kind), "profile", fmt.Sprintf("%.0e", set.Tolerance))...)
		}
		draw("Data", figure.Axis{Label: "function evaluations / (d + 1)", Log: true},
			"some number of evaluations", func(p summary.Profile) summary.Steps { return p.Data })
		draw("Performance", figure.Axis{Label: "evaluations / fewest of any method", Log: true, Base: 2},
			"some multiple of the fewest evaluations that any method took", func(p summary.Profile) summary.Steps { return p.Performance })
	}
	return all
}
