package reports

import (
	"fmt"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
	doc "github.com/sweep/sweep/reports/internal/document"
	"github.com/sweep/sweep/reports/internal/figure"
	"github.com/sweep/sweep/reports/internal/summary"
)

// importance describes each search that samples, and tells which parameters matter.
func (s section) importance() {
	for _, m := range s.Methods {
		if !searched(m) || len(m.Search.Trials) == 0 {
			continue
		}
		spent := doc.Fill("The {} search{} tried {} in {}{}.", m.Search.Method, either(s.Program, "", " for "+s.name(m.Name)),
			number.Count(len(m.Search.Trials), "configuration"), number.Count(m.Tuning.Stored, "run"),
			either(m.Tuning.Stopped > 0, fmt.Sprintf(", and stopped %d of those runs early", m.Tuning.Stopped), ""))
		if len(m.Search.Importance) == 0 {
			s.say("{} It takes {} configurations, and some that give a score, to estimate which parameters matter.", spent, summary.MinTrials)
			continue
		}
		table := doc.Table{Columns: slices.Concat(left("parameter"), right("share of the effect"), left("matters"))}
		for _, x := range m.Search.Importance {
			table.Rows = append(table.Rows, []doc.Text{doc.Plain(results.Symbol(x.Axis)), percent(x.Share), doc.Plain(either(x.Matters, "yes", "no evidence"))})
		}
		s.say("{} A model fitted to their scores estimates how much each parameter matters over its whole range. "+
			"Where there is no evidence, more runs might yet show an effect.", spent)
		s.table(table, s.Name, m.Name, "importance")
	}
}

// whatMatters names the parameters that matter, with their shares of the effect.
func whatMatters(all []summary.Importance) doc.Text {
	var names []string
	for _, x := range all {
		if x.Matters {
			names = append(names, fmt.Sprintf("%s (%s of the effect)", results.Symbol(x.Axis), percent(x.Share)))
		}
	}
	if len(names) == 0 {
		return doc.Plain("These runs give no evidence that any parameter matters.")
	}
	return doc.Fill("The {} {}.", either(len(names) > 1, "parameters that matter are", "parameter that matters is"), number.List(names))
}

func (s section) searchFigures(m *summary.Method) doc.Gallery {
	if !searched(m) || len(m.Search.Trials) == 0 {
		return nil
	}
	all := slices.Concat(s.searchProgress(m), s.importanceBars(m))
	for _, axis := range m.Series.Axes {
		if summary.Varies(axis) {
			all = append(all, s.scatter(m, axis)...)
		}
	}
	return all
}

// trialAxis is for the scores of all that a search tried, which can span decades
// where those of the winner do not.
func (s section) trialAxis(m *summary.Method) figure.Axis {
	y := s.scoreAxis()
	y.Log = s.suitsLogScale(m.Search.Scores)
	return y
}

func (s section) searchProgress(m *summary.Method) doc.Gallery {
	runs := make([]float64, len(m.Search.Scores))
	for i := range runs {
		runs[i] = float64(i + 1)
	}
	plot := figure.Figure{Title: s.title(m) + ", progress of the search", X: figure.Axis{Label: "runs"}, Y: s.trialAxis(m), Curves: []figure.Curve{
		{Label: "one run", Method: m.Name, X: runs, Y: m.Search.Scores, Scatter: true},
		{Label: "best run so far", Method: m.Name, X: runs, Y: m.Search.BestRun, Steps: true, Levels: 2},
	}}
	if s.study.Seeds.Tune > 1 {
		plot.Curves = append(plot.Curves, figure.Curve{
			Label: "leader's " + s.tunedLabel(), Method: m.Name, X: runs, Y: m.Search.Best, Steps: true, Level: 1, Levels: 2,
		})
	}
	caption := doc.Fill("The {} of each run of the search, and the best so far.{}{}", s.Measure,
		either(s.study.Seeds.Tune > 1, " A single run may be lucky, so the leader is among the configurations with all the tuning seeds.", ""), unscored(m))
	return s.gallery(plot, caption, s.Name, m.Name, "search")
}

func unscored(m *summary.Method) string {
	return either(m.Tuning.Failed+m.Tuning.Stopped > 0, " Runs that failed or were stopped early have no final score, and are left out.", "")
}

func (s section) importanceBars(m *summary.Method) doc.Gallery {
	if len(m.Search.Importance) < 2 {
		return nil
	}
	plot := figure.Figure{Title: s.title(m) + ", which parameters matter", X: figure.Axis{Label: "share of the effect", Include: []float64{0, 1}}}
	for _, x := range m.Search.Importance {
		plot.Bars = append(plot.Bars, figure.Bar{Label: axisLabel(x.Axis), Value: x.Share})
	}
	caption := doc.Plain("Each parameter's share of the changes in the score, by a model fitted to the configurations that were tried.")
	return s.gallery(plot, caption, s.Name, m.Name, "importance")
}

// scatter draws the score of each configuration against one of its parameters.
func (s section) scatter(m *summary.Method, axis study.Axis) doc.Gallery {
	plot := figure.Figure{Title: s.title(m) + ", score against " + axisLabel(axis.Name), X: parameterAxis(axis), Y: s.trialAxis(m)}
	tried := figure.Curve{Label: "configuration", Method: m.Name, Scatter: true}
	winner := figure.Curve{Label: "winner", Method: m.Name, Scatter: true, Emphasis: true}
	for i, trial := range m.Search.Trials {
		v, applies := trial.Params.Get(axis.Name)
		if !applies || math.IsNaN(trial.Score) {
			continue
		}
		if plot.X.Words != nil { // the marks of one word are spread out evenly
			v.Num = float64(slices.Index(axis.Values, v)) + 0.5*(math.Mod(0.5+float64(i)*math.Phi, 1)-0.5)
		}
		curve := either(trial.Winner, &winner, &tried)
		curve.X, curve.Y = append(curve.X, v.Num), append(curve.Y, trial.Score)
	}
	plot.Curves = slices.DeleteFunc([]figure.Curve{tried, winner}, func(c figure.Curve) bool { return len(c.X) == 0 })
	caption := doc.Fill("The mean {} of each configuration over the seeds that it got, against its {}. The other parameters vary too.{}",
		s.Measure, results.Symbol(axis.Name), unscored(m))
	return s.gallery(plot, caption, s.Name, m.Name, axisFile(axis.Name), "scatter")
}

// maxCategories is the longest list of numbers whose values each get a tick.
const maxCategories = 8

func parameterAxis(axis study.Axis) figure.Axis {
	x := figure.Axis{Label: axisLabel(axis.Name)}
	switch values := axis.Values; {
	case axis.Range != nil:
		x.Log, x.Include = axis.Range.Log, []float64{axis.Range.Low, axis.Range.High}
	case !axis.Numeric() || len(values) <= maxCategories:
		x.Words = valueLabels(axis.Name, values)
	default:
		x.Log = values[0].Num > 0 && values[len(values)-1].Num >= 100*values[0].Num
	}
	return x
}
