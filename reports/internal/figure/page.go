package figure

import (
	"math"
	"slices"
)

// A page is a figure laid out as a stack of blocks: title, plot and keys. The
// keys have blocks of their own, so they cannot cover data.
//
// It draws straight on gonum/plot's canvases. The library's own axes and legends
// have no superscripts, panic on log scales and lie over the data.
type page struct {
	typesetter
	width       float64
	aspect      float64 // how fast a plot of curves grows in height with the width
	left, right float64 // the edges of the plot
	blocks      []block
	traces      []trace // of all its curves
}

type block struct {
	height float64
	draw   func(p pen, top float64)
}

const (
	pageMargin      = 3
	tickLength      = 3
	ruleWidth       = 0.6
	leastPlotHeight = 40
	leading         = 1.3 // the distance between lines, as a fraction of the size
)

// The least and the greatest width of a figure file, in points of 1/72 inch.
const (
	MinWidth = 144
	MaxWidth = 3600
)

func (f *Figure) layOut(width float64, oneFont bool) *page {
	g := &page{width: width, aspect: 0.47, typesetter: typesetter{size: 9, oneFont: oneFont}}
	if width < 300 { // a column of a two-column article
		g.size = 8
	}
	if f.Wide() {
		g.width *= 2
	}
	g.space(pageMargin)
	g.caption(f.Title, g.size+0.5, 3)
	if s := f.scene(); f.Wide() {
		g.panels(s)
	} else {
		g.panel(s.panels[0])
	}
	g.legend(g.markEntries())
	g.space(pageMargin)
	return g
}

// panel adds one plot and its own key.
func (g *page) panel(p panel) {
	p.plot.addToPage(g, p)
	g.key(p.key)
}

// panels adds the panels in rows, and then the key that they share.
func (g *page) panels(s scene) {
	columns := min(len(s.panels), 3)
	if len(s.panels) == 4 {
		columns = 2
	}
	width := g.width / float64(columns)
	for row := range slices.Chunk(s.panels, columns) {
		var titles, bodies []*page
		for _, p := range row {
			body := &page{typesetter: g.typesetter, width: width, aspect: min(0.62, 110/width+0.1)}
			body.panel(p)
			title := &page{typesetter: g.typesetter, width: width, left: body.left, right: body.right}
			title.caption(p.title, g.size, 2)
			titles, bodies, g.traces = append(titles, title), append(bodies, body), append(g.traces, body.traces...)
		}
		g.space(2)
		g.sideBySide(titles)
		g.sideBySide(bodies)
	}
	g.left, g.right = 0.05*g.width, 0.95*g.width
	g.key(s.key)
}

// sideBySide adds narrow pages in a row, with their tops level.
func (g *page) sideBySide(pages []*page) {
	var height float64
	for _, inner := range pages {
		height = max(height, inner.height())
	}
	g.add(height, func(p pen, top float64) {
		for i, inner := range pages {
			p.Push()
			p.Translate(point{x: inner.width * float64(i)}.vg())
			inner.drawBlocks(p, top)
			p.Pop()
		}
	})
}

func (g *page) add(height float64, draw func(p pen, top float64)) {
	g.blocks = append(g.blocks, block{height, draw})
}

func (g *page) space(height float64) { g.add(height, func(pen, float64) {}) }

func (g *page) height() float64 {
	var sum float64
	for _, b := range g.blocks {
		sum += b.height
	}
	return math.Ceil(sum)
}

func (g *page) draw(p pen) {
	p.fill(white, 1, box{0, 0, g.width, g.height()}.corners())
	g.drawBlocks(p, g.height())
}

func (g *page) drawBlocks(p pen, top float64) {
	for _, b := range g.blocks {
		b.draw(p, top)
		top -= b.height
	}
}

// centre returns where to centre something of a given width: on the plot, as
// far as the page allows.
func (g *page) centre(width float64) float64 {
	return clamp((g.left+g.right)/2, pageMargin+width/2, g.width-pageMargin-width/2)
}

// caption adds a centred text of at most the given number of lines.
func (g *page) caption(label string, size float64, most int) {
	var widest float64
	for _, line := range g.parse(label).wrap(size, g.width-2*pageMargin, most) {
		widest = max(widest, line.width(size))
		g.add(leading*size, func(p pen, top float64) {
			p.write(line, size, point{g.centre(widest), top - 0.7*size}, centred)
		})
	}
}

// The widest labels of columns and of rows.
func (g *page) columnRoom() float64 { return g.width / 4 }

func (g *page) rowRoom() float64 { return g.width / 3 }

// ticksOf returns what chooses a scale's ticks for an X axis of some length.
func (g *page) ticksOf(s scale) func(length float64) []tick {
	return func(length float64) []tick { return s.ticks(length, g.smallWidth) }
}

// axes adds a frame with a panel's labels. xTicks chooses the ticks for an X axis
// of a given length, and contents draws what is inside. X labels that do not
// fit side by side are turned upright.
func (g *page) axes(labels panel, height float64, xTicks func(length float64) []tick, yTicks []tick, contents func(p pen, area box, xTicks []tick)) {
	yLabel := g.parse(labels.yLabel).wrap(g.size, height+10, 2)
	g.left = pageMargin + leading*g.size*float64(len(yLabel)) + 2 + g.widest(yTicks) + tickLength + 2
	g.right = g.width - pageMargin - 4
	ticks := xTicks(g.right - g.left)
	upright := !apart(ticks, g.right-g.left, g.smallWidth)
	below := g.ticksHeight()
	if upright {
		below = tickLength + g.widest(ticks) + 5
	}
	for _, t := range ticks {
		if over := g.left + t.at*(g.right-g.left) + g.smallWidth(t.label)/2 - (g.width - 1.5); over > 0 && !upright {
			g.right -= over / t.at
		}
	}
	g.space(6)
	g.add(height+below, func(p pen, top float64) {
		area := box{g.left, top - height, g.right - g.left, height}
		for i, line := range yLabel {
			p.writeUp(line, g.size, point{pageMargin + g.size*(0.6+leading*float64(i)), top - height/2}, centred)
		}
		for _, t := range yTicks {
			at := area.at(0, t.at)
			p.line(darkGrey, ruleWidth, at, at.plus(-t.length(), 0))
			p.write(g.parse(t.label), g.small(), at.plus(-tickLength-2, 0), flushRight)
		}
		g.ticksBelow(p, area, ticks, upright)
		contents(p, area, ticks)
	})
	g.caption(labels.xLabel, g.size, 2)
}

func (g *page) widest(ticks []tick) float64 {
	var widest float64
	for _, t := range ticks {
		widest = max(widest, g.smallWidth(t.label))
	}
	return widest
}

func (t tick) length() float64 {
	if t.label == "" {
		return tickLength / 2.0
	}
	return tickLength
}

func (g *page) ticksHeight() float64 { return tickLength + 1.5*g.small() }

func (g *page) ticksBelow(p pen, area box, ticks []tick, upright bool) {
	for _, t := range ticks {
		at, label := area.at(t.at, 0), g.parse(t.label)
		p.line(darkGrey, ruleWidth, at, at.plus(0, -t.length()))
		if upright {
			p.writeUp(label, g.small(), at.plus(0, -tickLength-2), flushRight)
			continue
		}
		half := label.width(g.small()) / 2
		at.x = clamp(at.x, half, g.width-half)
		p.write(label, g.small(), at.plus(0, -tickLength-0.85*g.small()), centred)
	}
}
