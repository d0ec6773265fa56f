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

// key adds the colour bars, and the legends as one.
func (g *page) key(k key) {
	for _, r := range k.ramps {
		g.ramp(r)
	}
	width := 14.0 // of a sample, which must be longer to show dashes
	if slices.ContainsFunc(slices.Concat(k.legends...), func(s series) bool { return s.dashes != nil && !s.Scatter }) {
		width = 21
	}
	groups := make([][]entry, len(k.legends))
	for i, legend := range k.legends {
		for _, s := range legend {
			groups[i] = append(groups[i], entry{g.parse(s.Label), width, func(p pen, at point) {
				if !s.Scatter {
					s.drawLine(p, []point{at.plus(-width/2, 0), at.plus(width/2, 0)})
				}
				if s.Points {
					s.drawMarker(p, at)
				}
			}})
		}
	}
	g.legend(groups...)
}

// markEntries explains the marks that the page's traces use.
func (g *page) markEntries() []entry {
	var entries []entry
	explain := func(label string, mark func(pen, rgb, point), uses func(trace) bool) {
		if slices.ContainsFunc(g.traces, uses) {
			entries = append(entries, entry{g.parse(label), 6, func(p pen, at point) { mark(p, darkGrey, at) }})
		}
	}
	explain("diverged", pen.diverged, func(t trace) bool { return len(t.diverged) > 0 })
	explain("above the axis", pen.above, func(t trace) bool { return len(t.above) > 0 })
	explain("zero or below", pen.floored, func(t trace) bool { return len(t.floored) > 0 })
	return entries
}

// legend adds the entries in as few rows as fit. Each group starts a column, if
// there is room for that.
func (g *page) legend(groups ...[]entry) {
	flat := slices.Concat(groups...)
	if len(flat) == 0 {
		return
	}
	room, size := g.width-2*pageMargin, g.small()
	labels := make([]text, len(flat))
	for i, e := range flat {
		labels[i] = e.label
	}
	for i, label := range g.shortenAll(labels, room-flat[0].width-sampleGap) {
		flat[i].label = label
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

// ramp adds the key to a large family, with any Emphasis framed. It takes as
// many rows as it needs to label every member.
func (g *page) ramp(r ramp) {
	title := g.parse(r.title).shorten(g.size, g.width/4)
	left := pageMargin + title.width(g.size) + 5
	room, widest := g.width-pageMargin-left, 0.0
	labels := g.shortLabels(r.labels, g.columnRoom())
	for _, label := range labels {
		widest = max(widest, g.smallWidth(label)+3)
	}
	n, most := len(r.members), max(int(room/widest), 1)
	rows := (n + most - 1) / most
	inRow := (n + rows - 1) / rows
	slot := min(room/float64(inRow), 2*widest)
	left += (room - slot*float64(inRow)) / 2
	g.space(4)
	for first := 0; first < n; first += inRow {
		members := r.members[first:min(first+inRow, n)]
		g.add(barHeight+1.7*g.small(), func(p pen, top float64) {
			area := box{left, top - barHeight, slot * float64(len(members)), barHeight}
			if first == 0 {
				p.write(title, g.size, area.at(0, 0.5).plus(-5, 0), flushRight)
			}
			colours := make([]rgb, len(members))
			for k, s := range members {
				colours[k] = s.colour
			}
			swatches(p, area, colours)
			for k, s := range members {
				swatch := box{left + slot*float64(k), area.bottom - 0.5, slot, barHeight + 1}
				p.write(g.parse(labels[first+k]), g.small(), swatch.at(0.5, 0).plus(0, -0.85*g.small()), centred)
				if s.Emphasis {
					p.outline(black, 1.1, swatch.corners())
				}
			}
		})
	}
}
