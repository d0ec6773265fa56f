package figure

import "slices"

// An entry is one line of a legend: a sample and what it means.
type entry struct {
	label  text
	width  float64 // of the sample
	sample func(p pen, centre point)
}

const (
	sampleGap = 3.5
	columnGap = 9
	barHeight = 7
)

// curveEntries returns the legend's entries: a group for each method if all the
// curves are in families, and otherwise one group.
func (g *page) curveEntries(all []series) [][]entry {
	families := !slices.ContainsFunc(all, func(s series) bool { return s.Levels <= 0 })
	width := 14.0
	if slices.ContainsFunc(all, func(s series) bool { return s.dashes != nil }) {
		width = 21
	}
	var methods []string
	var groups [][]entry
	for _, s := range all {
		if !s.listed() {
			continue
		}
		k := slices.IndexFunc(methods, func(m string) bool { return m == s.Method || !families })
		if k < 0 {
			k, methods, groups = len(groups), append(methods, s.Method), append(groups, nil)
		}
		groups[k] = append(groups[k], entry{g.parse(s.Label), width, func(p pen, at point) {
			s.drawLine(p, []point{at.plus(-width/2, 0), at.plus(width/2, 0)})
			if s.Points {
				p.marker(s.marker, s.colour, at)
			}
		}})
	}
	return groups
}

// markEntries explains the marks that the traces use.
func (g *page) markEntries(traces []trace) []entry {
	var all trace
	for _, t := range traces {
		all.diverged = append(all.diverged, t.diverged...)
		all.above = append(all.above, t.above...)
		all.floored = append(all.floored, t.floored...)
	}
	var entries []entry
	explain := func(places []point, label string, mark func(pen, rgb, point)) {
		if len(places) > 0 {
			entries = append(entries, entry{g.parse(label), 6, func(p pen, at point) { mark(p, darkGrey, at) }})
		}
	}
	explain(all.diverged, "diverged", pen.diverged)
	explain(all.above, "above the axis", pen.above)
	explain(all.floored, "zero or below", pen.floored)
	return entries
}

// legend adds the entries in as few rows as fit. Each group starts a column, if
// there is room for that.
func (g *page) legend(groups [][]entry) {
	flat := slices.Concat(groups...)
	if len(flat) == 0 {
		return
	}
	room, size := g.width-2*pageMargin, g.small()
	for i, e := range flat {
		flat[i].label = e.label.shorten(size, room-e.width-sampleGap)
	}
	columns, fits := g.columns(groups, room)
	if !fits {
		columns, _ = g.columns([][]entry{flat}, room)
	}
	rows := len(slices.MaxFunc(columns, func(a, b []entry) int { return len(a) - len(b) }))
	pitch := 1.35 * size
	g.space(2)
	g.add(pitch*float64(rows), func(p pen, top float64) {
		width := g.columnsWidth(columns...)
		left := g.centre(width) - width/2
		for _, column := range columns {
			for i, e := range column {
				y := top - pitch*(float64(i)+0.55)
				e.sample(p, point{left + e.width/2, y})
				p.write(e.label, size, point{left + e.width + sampleGap, y}, flushLeft)
			}
			left += g.columnsWidth(column) + columnGap
		}
	})
}

// columns cuts the groups into the shortest columns that fit side by side.
func (g *page) columns(groups [][]entry, room float64) (columns [][]entry, fits bool) {
	for rows, total := 1, len(slices.Concat(groups...)); rows <= total && !fits; rows++ {
		columns = nil
		for _, group := range groups {
			columns = slices.AppendSeq(columns, slices.Chunk(group, rows))
		}
		fits = g.columnsWidth(columns...) <= room
	}
	return columns, fits
}

func (g *page) columnsWidth(columns ...[]entry) float64 {
	total := columnGap * float64(len(columns)-1)
	for _, column := range columns {
		var widest float64
		for _, e := range column {
			widest = max(widest, e.width+sampleGap+e.label.width(g.small()))
		}
		total += widest
	}
	return total
}

// swatches fills a box with equal slots of colour. Each runs on under the next,
// or viewers would show white seams.
func swatches(p pen, area box, colours []rgb) {
	slot := area.width / float64(len(colours))
	for i, c := range colours {
		left := area.left + slot*float64(i)
		p.fill(c, 1, box{left, area.bottom, min(2*slot, area.left+area.width-left), area.height}.corners())
	}
}

// familyBar adds the key to a large family, with any Emphasis framed.
func (g *page) familyBar(b bar, all []series) {
	title := g.parse(b.title).shorten(g.size, g.width/4)
	g.space(5)
	g.add(barHeight+g.ticksHeight(), func(p pen, top float64) {
		left := max(g.left, pageMargin+title.width(g.size)+5)
		area := box{left, top - barHeight, g.right - left, barHeight}
		p.write(title, g.size, area.at(0, 0.5).plus(-5, 0), flushRight)
		colours := make([]rgb, len(b.members))
		for k, i := range b.members {
			colours[k] = all[i].colour
		}
		swatches(p, area, colours)
		g.ticksBelow(p, area, spaced(b.labels, area.width, g.tickWidth))
		slot := area.width / float64(len(b.members))
		for k, i := range b.members {
			if all[i].Emphasis {
				p.outline(black, 1.1, box{left + slot*float64(k), area.bottom - 0.5, slot, barHeight + 1}.corners())
			}
		}
	})
}
