package reports

import (
	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/results"
	doc "github.com/sweep/sweep/reports/internal/document"
	"github.com/sweep/sweep/reports/internal/figure"
	"github.com/sweep/sweep/reports/internal/summary"
)

// The paper sets its plots in rows of three. A report has each plot by itself,
// and again in such a row where all three exist.

// forPrint returns those of some figures of panels that the document is to show.
// A web page has each panel as a figure already, so there they are only files.
func (c *composer) forPrint(panels doc.Gallery) doc.Gallery {
	if c.options.format() == "html" {
		c.filesOnly = append(c.filesOnly, panels...)
		return nil
	}
	return panels
}

func (s section) panels(three doc.Gallery, titles []string, caption doc.Text, words ...string) doc.Gallery {
	if len(three) != 3 {
		return nil
	}
	plot := figure.Figure{Title: label(s.Name)}
	for i, f := range three {
		panel := *f.Plot
		panel.Title = label(titles[i])
		plot.Panels = append(plot.Panels, panel)
	}
	return s.gallery(plot, caption, words...)
}

// progressPanels joins the score, the batch size, and ss against rc.
func (s section) progressPanels(progress doc.Gallery) doc.Gallery {
	ss, rc := s.variantOf("ss"), s.variantOf("rc")
	if ss == nil || rc == nil {
		return nil
	}
	versus := s.name(ss.Name) + " against " + s.name(rc.Name)
	caption := doc.Fill("(a) The {} and (b) the batch size of each winner, and (c) {} at each N.{}", s.Measure, versus, s.legendNote())
	return s.panels(progress, []string{s.scoreAxis().Label, "batch size", versus}, caption, s.Name, "panels")
}

// effectPanels joins the effects of one axis on gs, ss and rc.
func (s section) effectPanels(axis string, byMethod map[*summary.Method]doc.Gallery) doc.Gallery {
	var three doc.Gallery
	var names []string
	for _, base := range []string{"gs", "ss", "rc"} {
		if m := s.variantOf(base); m != nil {
			three, names = append(three, byMethod[m]...), append(names, s.name(m.Name))
		}
	}
	caption := doc.Fill("The effect of {} on {}: {}. The winners are in bold.", results.Symbol(axis), number.List(names), overTuningSeeds)
	return s.panels(three, names, caption, s.Name, axisFile(axis), "panels")
}
