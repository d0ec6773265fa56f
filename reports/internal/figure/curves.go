package figure

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A curvePlot holds lines and scattered marks.
type curvePlot struct {
	x, y    Axis
	profile bool
	all     []series
	peers   []series // those of all the panels with this Y axis, which share its range
}

func (c curvePlot) addToPage(g *page, labels panel) {
	xs, ys := xScale(c.x, c.all), yScale(c.y, c.peers)
	xs.words = g.shortLabels(xs.words, g.columnRoom())
	traces := make([]trace, len(c.all))
	for i, s := range c.all {
		traces[i] = s.trace(xs, ys)
	}
	g.traces = append(g.traces, traces...)
	height := 24 + g.aspect*g.width
	yTicks := ys.ticks(height, g.smallHeight)
	g.axes(labels, height, g.ticksOf(xs), yTicks, func(p pen, area box, xTicks []tick) {
		drawGrid(p, area, xTicks, yTicks)
		if !slices.ContainsFunc(traces, trace.visible) {
			p.write(g.parse("no values"), g.size, area.at(0.5, 0.5), centred)
		}
		drawTraces(p, area, c.all, traces)
	})
}

func (t trace) visible() bool {
	return len(t.lines)+len(t.dots)+len(t.floored)+len(t.diverged)+len(t.above) > 0
}

func drawGrid(p pen, area box, xTicks, yTicks []tick) {
	for _, t := range xTicks {
		if t.label != "" {
			p.line(lightGrey, 0.4, area.at(t.at, 0), area.at(t.at, 1))
		}
	}
	for _, t := range yTicks {
		if t.label != "" {
			p.line(lightGrey, 0.4, area.at(0, t.at), area.at(1, t.at))
		}
	}
	p.outline(darkGrey, ruleWidth, area.corners())
}

// drawTraces draws all bands or whiskers, then all lines, then all marks. Among lines the
// solid go first, so that they do not hide a dashed one on the same values, and
// those with Emphasis last.
func drawTraces(p pen, area box, all []series, traces []trace) {
	order := paintOrder(all)
	for _, i := range order {
		if all[i].whisker > 0 {
			p.whisker(all[i].colour, area.place(traces[i].whisker))
			continue
		}
		for _, band := range traces[i].bands {
			p.fill(all[i].colour, all[i].opacity, area.place(insideUnitSquare(band)))
		}
	}
	for _, i := range order {
		for _, line := range traces[i].lines {
			all[i].drawLine(p, area.place(line))
		}
	}
	const (
		markWidth  = 5.5 // of a mark on the top edge
		mostAside  = 6   // steps, after which such marks pile up
		flooredGap = 8   // between the marks of a run of values at or below zero
	)
	// Curves with Points share their X values, so their marks on the top edge
	// step aside for each other, towards the middle.
	taken := map[point]float64{}
	aside := func(s series, at point) point {
		if !s.Points {
			return area.at(at.x, at.y)
		}
		taken[at]++
		return area.at(at.x, at.y).plus(math.Copysign(markWidth*min(taken[at]-1, mostAside), 0.5-at.x), 0)
	}
	for _, i := range order {
		s, t := all[i], traces[i]
		for _, at := range area.place(t.dots) {
			s.drawMarker(p, at)
		}
		last := math.Inf(-1)
		for _, at := range area.place(t.floored) {
			if math.Abs(at.x-last) > flooredGap {
				p.floored(s.colour, at)
				last = at.x
			}
		}
		for _, at := range t.above {
			p.above(s.colour, aside(s, at))
		}
		for _, at := range t.diverged {
			p.diverged(s.colour, aside(s, at))
		}
	}
}

func paintOrder(all []series) []int {
	order := make([]int, len(all))
	for i := range order {
		order[i] = i
	}
	// The more of a line is gaps, the later it is drawn.
	rank := func(s series) float64 {
		var gaps, period float64
		for i, d := range s.dashes {
			gaps, period = gaps+d*float64(i%2), period+d
		}
		if s.Emphasis {
			return 1 + gaps/max(period, 1)
		}
		return gaps / max(period, 1)
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(rank(all[i]), rank(all[j])) })
	return order
}

func (s series) drawLine(p pen, points []point) {
	if s.cased {
		p.line(black, s.width+1.5, points...)
	}
	p.stroke(s.colour, s.width, s.dashes, path(points, false))
}

func (s series) drawMarker(p pen, at point) {
	switch {
	case s.Scatter && s.Emphasis:
		p.star(starColour, at, 5)
	case s.Scatter: // translucent, so that marks which pile up look darker
		p.fill(s.colour, 0.55, s.marker.shape(at))
	default:
		p.marker(s.marker, s.colour, at)
	}
}

func insideUnitSquare(polygon []point) []point {
	corners := make([]vg.Point, len(polygon))
	for i, p := range polygon {
		corners[i] = vg.Point{X: vg.Length(p.x), Y: vg.Length(p.y)}
	}
	square := draw.Canvas{Rectangle: vg.Rectangle{Max: vg.Point{X: 1, Y: 1}}}
	var out []point
	for _, p := range square.ClipPolygonY(corners) {
		out = append(out, point{float64(p.X), float64(p.Y)})
	}
	return out
}
