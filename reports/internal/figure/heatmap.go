package figure

import (
	"math"
	"slices"
)

// colourAt returns the colour at a fraction of the map's scale. Better is lighter.
func (m *Map) colourAt(fraction float64) rgb {
	if m.Reversed {
		return viridis.at(fraction)
	}
	return viridis.at(1 - fraction)
}

func (m *Map) colour(s scale, c Cell) rgb {
	switch {
	case math.IsNaN(c.Value):
		return white
	case c.diverged():
		return lightGrey
	}
	return m.colourAt(s.fraction(c.Value))
}

func (c Cell) diverged() bool { return math.IsInf(c.Value, 1) }

func (c Cell) hatched() bool { return c.Bound && !c.diverged() && !math.IsNaN(c.Value) }

func (m *Map) boundLabel() string {
	if m.Reversed {
		return "upper bound"
	}
	return "lower bound"
}

// cells returns the cells row by row.
func (m *Map) cells() []Cell {
	var out []Cell
	for i := range m.Rows {
		for j := range m.Columns {
			out = append(out, m.cell(i, j))
		}
	}
	return out
}

// overflows reports whether any value lies beyond each end of the scale, and
// whether there are finite values at all.
func (m *Map) overflows(s scale) (below, above, valued bool) {
	for _, c := range m.cells() {
		if at := s.fraction(c.Value); !c.diverged() && !math.IsNaN(at) {
			below, above, valued = below || at < -1e-9 || s.floored(c.Value), above || at > 1+1e-9, true
		}
	}
	return below, above, valued
}

// heatMap adds a map, with its first row at the bottom, and its keys.
func (g *page) heatMap(f *Figure) {
	m, s := f.Map, f.Map.scale()
	rows, columns := float64(len(m.Rows)), float64(len(m.Columns))
	height := clamp(rows*g.width/22, 40, max(0.6*g.width, min(rows*9, 1.2*g.width)))
	xTicks := func(length float64) []tick { return g.columnTicks(m.Columns, length) }
	yTicks := spaced(g.shortLabels(m.Rows, g.rowRoom()), height, func(string) float64 { return g.small() - 5 })
	g.plot(f, height, xTicks, yTicks, func(p pen, area box, _ []tick) {
		cells := m.cells()
		place := func(k int) box {
			corner := area.at(float64(k%len(m.Columns))/columns, float64(k/len(m.Columns))/rows)
			return box{corner.x, corner.y, area.width / columns, area.height / rows}
		}
		for k, c := range cells {
			// A cell runs on under its later neighbours, as in swatches.
			b := place(k)
			b.width = min(b.width+0.5, area.left+area.width-b.left)
			b.height = min(b.height+0.5, area.bottom+area.height-b.bottom)
			p.fill(m.colour(s, c), 1, b.corners())
		}
		for k, c := range cells {
			switch b := place(k); {
			case c.diverged():
				p.cross(midGrey, b.at(0.5, 0.5), min(2, 0.28*min(b.width, b.height)), 0.7)
			case c.Unvisited:
				p.unvisited(b.at(0.5, 0.5))
			case c.hatched():
				p.hatch(m.colour(s, c).mix(m.colour(s, c).contrast(), 0.65), b)
			}
			if s.floored(c.Value) {
				p.floored(darkGrey, place(k).at(0.5, 0.5))
			}
		}
		p.outline(darkGrey, ruleWidth, area.corners())
		for k, c := range cells {
			if b := place(k); c.Winner {
				p.star(white, b.at(0.5, 0.5), clamp(0.55*min(b.width, b.height), 4.2, 6))
			}
		}
	})
	g.colourBar(m, s)
	g.legend([][]entry{g.cellEntries(m, s)})
}

// colourBar adds the map's scale. It ends in a point where values lie beyond it.
func (g *page) colourBar(m *Map, s scale) {
	below, above, valued := m.overflows(s)
	if !valued {
		return
	}
	g.space(5)
	g.add(barHeight+g.ticksHeight(), func(p pen, top float64) {
		area := box{g.left + barHeight, top - barHeight, g.right - g.left - 2*barHeight, barHeight}
		if below {
			p.fill(m.colourAt(0), 1, []point{area.at(0.01, 0), area.at(0, 0), area.at(0, 0.5).plus(-barHeight, 0), area.at(0, 1), area.at(0.01, 1)})
		}
		if above {
			p.fill(m.colourAt(1), 1, []point{area.at(0.99, 0), area.at(1, 0), area.at(1, 0.5).plus(barHeight, 0), area.at(1, 1), area.at(0.99, 1)})
		}
		colours := make([]rgb, 96)
		for i := range colours {
			colours[i] = m.colourAt((float64(i) + 0.5) / float64(len(colours)))
		}
		swatches(p, area, colours)
		g.ticksBelow(p, area, s.ticks(area.width, g.smallWidth), false)
	})
	g.caption(m.Label, g.size, 2)
}

// cellEntries explains the marks that the map uses.
func (g *page) cellEntries(m *Map, s scale) []entry {
	const side = 7.0
	var entries []entry
	explain := func(label string, applies func(Cell) bool, sample func(pen, box)) {
		if slices.ContainsFunc(m.cells(), applies) {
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
	explain("zero or below", func(c Cell) bool { return s.floored(c.Value) }, func(p pen, b box) {
		p.floored(darkGrey, b.at(0.5, 0.55))
	})
	explain("not visited", func(c Cell) bool { return c.Unvisited }, func(p pen, b box) {
		p.outline(darkGrey, 0.4, b.corners())
		p.unvisited(b.at(0.5, 0.5))
	})
	explain("no value", func(c Cell) bool { return math.IsNaN(c.Value) && !c.Unvisited }, func(p pen, b box) {
		p.outline(darkGrey, 0.4, b.corners())
	})
	return entries
}
