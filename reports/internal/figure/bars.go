package figure

import (
	"slices"

	"github.com/sweep/sweep/internal/number"
)

const barColour rgb = 0x0072b2

// barThickness is a fraction of a row.
const barThickness = 0.62

// A barPlot has a row for each bar, the first at the top.
type barPlot struct {
	labels []string
	values []float64
	scale  scale // linear, and with zero, where the bars start
}

func newBarPlot(bars []Bar, x Axis) barPlot {
	var b barPlot
	for _, bar := range bars {
		b.labels, b.values = append(b.labels, bar.Label), append(b.values, bar.Value)
	}
	sorted := b.scale.coordinates(slices.Concat(x.Include, b.values, []float64{0}))
	b.scale.cover(sorted, 0.03)
	if sorted[0] == 0 {
		b.scale.low = 0
	}
	return b
}

// ticks returns one for each bar, with labels that fit a width.
func (b barPlot) ticks(ts typesetter, width float64) []tick {
	ticks := slots(ts.shortLabels(b.labels, width))
	for i := range ticks {
		ticks[i].at = 1 - ticks[i].at
	}
	return ticks
}

func (b barPlot) addToPage(g *page, labels panel) {
	rows := b.ticks(g.typesetter, g.rowRoom())
	height := max(2*g.size*float64(len(rows)), leastPlotHeight)
	g.axes(labels, height, g.ticksOf(b.scale), rows, func(p pen, area box, xTicks []tick) {
		drawGrid(p, area, xTicks, nil)
		zero, half := b.scale.fraction(0), barThickness/2/float64(len(rows))
		for i, v := range b.values {
			if number.Finite(v) {
				p.fill(barColour, 1, area.place(box{zero, rows[i].at - half, b.scale.fraction(v) - zero, 2 * half}.corners()))
			}
		}
	})
}
