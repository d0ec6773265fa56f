package figure

import (
	"math"
	"slices"
)

// A mapPlot is a Map with its scale of colours. Its first row is at the bottom.
type mapPlot struct {
	*Map
	all          []Cell // row by row
	scale        scale
	valued       bool // some cell has a finite value
	below, above bool // some value lies beyond that end of the scale
}

func newMapPlot(m *Map) mapPlot {
	p := mapPlot{Map: m, all: m.cells(), scale: mapScale(m)}
	for _, c := range p.all {
		if at := p.scale.fraction(c.Value); !c.diverged() && !math.IsNaN(at) {
			p.valued = true
			p.below = p.below || at < -rounding || p.floored(c)
			p.above = p.above || at > 1+rounding
		}
	}
	return p
}

// colourAt returns the colour at a fraction of the scale. Better is lighter.
func (m mapPlot) colourAt(fraction float64) rgb {
	if m.Reversed {
		return viridis.at(fraction)
	}
	return viridis.at(1 - fraction)
}

func (m mapPlot) colour(c Cell) rgb {
	switch {
	case math.IsNaN(c.Value):
		return white
	case c.diverged():
		return lightGrey
	}
	return m.colourAt(m.scale.fraction(c.Value))
}

func (m mapPlot) floored(c Cell) bool { return m.scale.floored(c.Value) }

func (c Cell) diverged() bool { return math.IsInf(c.Value, 1) }

func (c Cell) hatched() bool { return c.Bound && !c.diverged() && !math.IsNaN(c.Value) }

func (m mapPlot) boundLabel() string {
	if m.Reversed {
		return "upper bound"
	}
	return "lower bound"
}

// rowTicks returns the ticks of the rows, with as many labels as fit, each within a width.
func (m mapPlot) rowTicks(ts typesetter, height, width float64) []tick {
	// Rows may stand much closer than the labels of an axis of numbers.
	return spaced(ts.shortLabels(m.Rows, width), height, func(string) float64 { return ts.small() - 5 })
}

func (m mapPlot) addToPage(g *page, labels panel) {
	rows, columns := float64(len(m.Rows)), float64(len(m.Columns))
	height := clamp(rows*g.width/22, leastPlotHeight, max(0.6*g.width, min(rows*9, 1.2*g.width)))
	// Every word is labelled, but only as many numbers as fit side by side.
	xTicks := func(length float64) []tick {
		short := g.shortLabels(m.Columns, g.columnRoom())
		if areWords(short) {
			return slots(short)
		}
		return spaced(short, length, g.smallWidth)
	}
	g.axes(labels, height, xTicks, m.rowTicks(g.typesetter, height, g.rowRoom()), func(p pen, area box, _ []tick) {
		place := func(k int) box {
			corner := area.at(float64(k%len(m.Columns))/columns, float64(k/len(m.Columns))/rows)
			return box{corner.x, corner.y, area.width / columns, area.height / rows}
		}
		for k, c := range m.all {
			// A cell runs on under its later neighbours, as in swatches.
			b := place(k)
			b.width = min(b.width+0.5, area.left+area.width-b.left)
			b.height = min(b.height+0.5, area.bottom+area.height-b.bottom)
			p.fill(m.colour(c), 1, b.corners())
		}
		for k, c := range m.all {
			switch b := place(k); {
			case c.diverged():
				p.cross(midGrey, b.at(0.5, 0.5), min(2, 0.28*min(b.width, b.height)), 0.7)
			case c.Unvisited:
				p.unvisited(b.at(0.5, 0.5))
			case c.hatched():
				p.hatch(m.colour(c).mix(m.colour(c).contrast(), 0.65), b)
			}
			if m.floored(c) {
				p.floored(darkGrey, place(k).at(0.5, 0.5))
			}
		}
		p.outline(darkGrey, ruleWidth, area.corners())
		for k, c := range m.all {
			if b := place(k); c.Winner {
				p.star(white, b.at(0.5, 0.5), clamp(0.55*min(b.width, b.height), 4.2, 6))
			}
		}
	})
	g.colourBar(m)
	g.legend(g.cellEntries(m))
}

// colourBar adds the map's scale. It ends in a point where values lie beyond it.
func (g *page) colourBar(m mapPlot) {
	if !m.valued {
		return
	}
	g.space(5)
	g.add(barHeight+g.ticksHeight(), func(p pen, top float64) {
		area := box{g.left + barHeight, top - barHeight, g.right - g.left - 2*barHeight, barHeight}
		if m.below {
			p.fill(m.colourAt(0), 1, []point{area.at(0.01, 0), area.at(0, 0), area.at(0, 0.5).plus(-barHeight, 0), area.at(0, 1), area.at(0.01, 1)})
		}
		if m.above {
			p.fill(m.colourAt(1), 1, []point{area.at(0.99, 0), area.at(1, 0), area.at(1, 0.5).plus(barHeight, 0), area.at(1, 1), area.at(0.99, 1)})
		}
		colours := make([]rgb, 96)
		for i := range colours {
			colours[i] = m.colourAt((float64(i) + 0.5) / float64(len(colours)))
		}
		swatches(p, area, colours)
		g.ticksBelow(p, area, m.scale.ticks(area.width, g.smallWidth), false)
	})
	g.caption(m.Label, g.size, 2)
}

// cellEntries explains the marks that the map uses.
func (g *page) cellEntries(m mapPlot) []entry {
	const side = 7.0
	var entries []entry
	explain := func(label string, applies func(Cell) bool, sample func(pen, box)) {
		if slices.ContainsFunc(m.all, applies) {
			entries = append(entries, entry{g.parse(label), side, func(p pen, at point) {
				sample(p, box{at.x - side/2, at.y - side/2, side, side})
			}})
		}
	}
	explain("winner", func(c Cell) bool { return c.Winner }, func(p pen, b box) { p.star(white, b.at(0.5, 0.45), 4.2) })
	explain("diverged", Cell.diverged, func(p pen, b box) {
		p.fill(lightGrey, 1, b.corners())
		p.cross(midGrey, b.at(0.5, 0.5), 2, 0.7)
	})
	explain(m.boundLabel(), Cell.hatched, func(p pen, b box) {
		p.hatch(darkGrey, b)
		p.outline(darkGrey, 0.4, b.corners())
	})
	explain("zero or below", m.floored, func(p pen, b box) { p.floored(darkGrey, b.at(0.5, 0.55)) })
	explain("not visited", func(c Cell) bool { return c.Unvisited }, func(p pen, b box) {
		p.outline(darkGrey, 0.4, b.corners())
		p.unvisited(b.at(0.5, 0.5))
	})
	explain("no value", func(c Cell) bool { return math.IsNaN(c.Value) && !c.Unvisited }, func(p pen, b box) {
		p.outline(darkGrey, 0.4, b.corners())
	})
	return entries
}
