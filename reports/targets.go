package reports

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/number"
	doc "github.com/sweep/sweep/reports/internal/document"
	"github.com/sweep/sweep/reports/internal/figure"
	"github.com/sweep/sweep/reports/internal/summary"
)

// shownTargets are the gaps whose expected running times have a table.
var shownTargets = []float64{1, 1e-3, 1e-8}

// targets shows the shares of COCO's targets that were reached, and the expected running times.
func (c *composer) targets() {
	t, methods := c.study.Targets, c.study.Field.Methods
	c.Add(doc.Section("Fixed targets"))
	c.say("The targets are COCO's 51 gaps, from 100 down to {}. A run reaches one at the first feasible point that it evaluates whose gap, "+
		"without noise, is at most that. The runs are the winners' {}. The share reached within the budget:",
		doc.Number("1e-8"), either(c.study.Seeds.Confirm > 0, "on the fresh seeds", "in tuning"))
	table := doc.Table{Columns: slices.Concat(left("problems"), right("count"), right(c.names(methods)...))}
	var figures doc.Gallery
	for _, share := range t.Shares {
		part := either(share.Key == "", "all", share.Key+" = "+share.Value)
		finals := make([]float64, len(methods))
		for i, name := range methods {
			finals[i] = share.Methods[name][len(share.Evals)-1]
		}
		row := []doc.Text{doc.Plain(part), whole(share.Problems)}
		for _, final := range finals {
			cell := doc.Fill("{}", percent(final))
			row = append(row, either(len(methods) > 1 && final == slices.Max(finals), doc.Strong(cell), cell))
		}
		table.Rows = append(table.Rows, row)
		caption := doc.Fill("The share of the 51 targets that were reached within some evaluations, on {}{}.",
			number.Count(share.Problems, "problem"), either(share.Key == "", "", " with "+part))
		words := either(share.Key == "", []string{"targets"}, []string{"targets", share.Key, share.Value})
		figures = append(figures, c.gallery(c.targetPlot(share, part), caption, words...)...)
	}
	c.table(table, "targets")
	if t.Undercut != nil {
		var all []string
		for _, p := range c.study.Problems {
			all = append(all, p.Name)
		}
		c.say("{} on {}, a run went clearly below F*. That is then no minimum, and the targets there are too easy.",
			doc.Strong(doc.Plain("Warning:")), number.Among(t.Undercut, all))
	}
	c.Add(figures)
	c.runningTimes()
}

func (c *composer) targetPlot(share summary.TargetShare, part string) figure.Figure {
	plot := figure.Figure{Profile: true, Title: "Targets reached, " + label(either(share.Key == "", "all problems", part)),
		X: figure.Axis{Label: "function evaluations / d", Log: true}, Y: figure.Axis{Label: "share of the targets", Include: []float64{0, 1}}}
	for _, name := range c.study.Field.Methods {
		plot.Curves = append(plot.Curves, figure.Curve{Label: label(c.name(name)), Method: name, Steps: true, X: share.Evals, Y: share.Methods[name]})
	}
	return plot
}

func (c *composer) runningTimes() {
	t, methods := c.study.Targets, c.study.Field.Methods
	if c.options.Brief || len(t.Times) > mostRows {
		c.say("The JSON report has the expected running times of each function.")
		return
	}
	noisy := slices.ContainsFunc(t.Times, func(r summary.RunningTime) bool { return r.Variant != "" })
	table := doc.Table{Columns: slices.Concat(left("function"), either(noisy, left("noise"), nil), right("d"), right(c.names(methods)...))}
	for _, times := range t.Times {
		row := slices.Concat([]doc.Text{doc.Plain(times.Group)}, either(noisy, []doc.Text{doc.Plain(times.Variant)}, nil), []doc.Text{whole(times.D)})
		for _, name := range methods {
			var cells []doc.Text
			for _, gap := range shownTargets {
				evals := times.Methods[name][slices.Index(t.Gaps, gap)]
				cells = append(cells, either(math.IsInf(evals, 1), nothing, whole(int(math.Round(min(evals, 1<<62))))))
			}
			row = append(row, doc.Join(cells, " / "))
		}
		table.Rows = append(table.Rows, row)
	}
	var gaps []any
	for _, gap := range shownTargets {
		gaps = append(gaps, doc.Number(number.Short(gap, 1)))
	}
	c.say("Expected running times to the gaps {} / {} / {}: all evaluations that the runs made until they got there or ended, "+
		"over the number that got there. A dash says that none did. The JSON report has all the targets.",
		gaps...)
	c.table(table, "running-times")
}
