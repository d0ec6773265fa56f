package figure

import (
	"math"

	"github.com/sweep/sweep/internal/usage"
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
}

type block struct {
	height float64
	draw   func(p pen, top float64)
}

const (
	pageMargin = 3
	tickLength = 3
	ruleWidth  = 0.6
	leading    = 1.3 // the distance between lines, as a fraction of the size
)

func (f *Figure) layOut(width float64, oneFont bool) (*page, error) {
	if width == 0 {
		width = defaultWidth
	}
	if math.IsNaN(width) || width < MinWidth || width > MaxWidth {
		return nil, usage.Errorf("a figure must be %d to %d points (%d to %d inches) wide, not %g points",
			MinWidth, MaxWidth, MinWidth/72, MaxWidth/72, width)
	}
	g := &page{width: width, aspect: 0.47, typesetter: typesetter{size: 9, oneFont: oneFont}}
	if width < 300 {
		g.size = 8
	}
	g.space(pageMargin)
	if panels, shared := f.arrange(); f.Wide() {
		g.width *= 2
		g.caption(f.Title, g.size+0.5, 3)
		g.panels(panels, shared)
	} else {
		g.caption(panels[0].Title, g.size+0.5, 3)
		traces := g.panel(panels[0])
		g.legend([][]entry{g.markEntries(traces)})
	}
	g.space(pageMargin)
	return g, nil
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

// columnTicks returns the ticks of a map's columns. Every word is labelled, but
// only as many numbers as fit side by side.
func (g *page) columnTicks(labels []string, length float64) []tick {
	labels = g.shortLabels(labels, g.columnRoom())
	if areWords(labels) {
		return slots(labels)
	}
	return spaced(labels, length, g.smallWidth)
}

// plot adds a framed plot with its axes. xTicks chooses the ticks for an X axis
// of a given length, and contents draws what is inside. X labels that do not
// fit side by side are turned upright.
func (g *page) plot(f *Figure, height float64, xTicks func(length float64) []tick, yTicks []tick, contents func(p pen, area box, xTicks []tick)) {
	yLabel := g.parse(f.Y.Label).wrap(g.size, height+10, 2)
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
	g.caption(f.X.Label, g.size, 2)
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
