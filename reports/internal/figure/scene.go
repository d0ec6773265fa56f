package figure

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// A scene is a figure with everything settled that its formats share: the looks
// of its curves, its scales and its keys. A page lays it out for SVG and PDF, and
// a webFigure hands it to the browser.
type scene struct {
	panels []panel // a figure without Panels has one
	key    key     // what the panels share
}

// A panel is a plot with its labels and its own key.
type panel struct {
	title, xLabel, yLabel string
	plot                  plot
	key                   key
}

// A plot is a curvePlot, a mapPlot or a barPlot. Each has a method for each back end.
type plot interface {
	addToPage(g *page, p panel)
	addToWeb(w *webPanel)
}

func (f *Figure) scene() scene {
	figures := []Figure{*f}
	if f.Wide() {
		figures = slices.Clone(f.Panels)
		alignLevels(figures)
		for i := range figures {
			figures[i].Title = strings.TrimSpace(fmt.Sprintf("(%c) %s", 'a'+i%26, figures[i].Title))
		}
	}
	styles := f.styles()
	curves := make([][]series, len(figures))
	for i, one := range figures {
		if one.Map == nil && len(one.Bars) == 0 {
			curves[i] = one.series(styles, i)
		}
	}
	var shared []series
	own := curves
	if f.Wide() {
		shared, own = shareKeys(curves)
	}
	s := scene{key: newKey(shared)}
	for i, one := range figures {
		p := panel{title: one.Title, xLabel: one.X.Label, yLabel: one.Y.Label}
		switch {
		case one.Map != nil:
			p.plot = newMapPlot(one.Map)
		case len(one.Bars) > 0:
			p.plot = newBarPlot(one.Bars, one.X)
		default:
			plot := curvePlot{x: one.X, y: one.Y, profile: one.Profile, all: curves[i]}
			for j, other := range figures {
				if reflect.DeepEqual(other.Y, one.Y) {
					plot.peers = append(plot.peers, curves[j]...)
				}
			}
			p.plot, p.key = plot, newKey(own[i])
		}
		s.panels = append(s.panels, p)
	}
	return s
}
