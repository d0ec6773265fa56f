package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// A pen draws on a canvas, in points from its bottom left corner.
type pen struct{ canvas }

// A canvas is the part of gonum/plot's vg.Canvas that a pen needs.
type canvas interface {
	SetColor(color.Color)
	SetLineWidth(vg.Length)
	SetLineDash(pattern []vg.Length, offset vg.Length)
	Stroke(vg.Path)
	Fill(vg.Path)
	FillString(face font.Face, at vg.Point, text string)
	Translate(vg.Point)
	Rotate(radians float64)
	Push()
	Pop()
}

// A box is an upright rectangle.
type box struct{ left, bottom, width, height float64 }

// at returns the place at fractions of the box's width and height.
func (b box) at(x, y float64) point { return point{b.left + x*b.width, b.bottom + y*b.height} }

func (b box) corners() []point { return []point{b.at(0, 0), b.at(1, 0), b.at(1, 1), b.at(0, 1)} }

func (b box) place(fractions []point) []point {
	out := make([]point, len(fractions))
	for i, p := range fractions {
		out[i] = b.at(p.x, p.y)
	}
	return out
}

func (p point) plus(x, y float64) point { return point{p.x + x, p.y + y} }

// vg rounds to a hundredth of a point, which keeps files small and hides the
// last bits of a logarithm, which differ between machines.
func (p point) vg() vg.Point {
	round := func(v float64) vg.Length { return vg.Length(math.Floor(v*100+0.5001) / 100) }
	return vg.Point{X: round(p.x), Y: round(p.y)}
}

func path(points []point, closed bool) vg.Path {
	var out vg.Path
	for i, p := range points {
		if i == 0 {
			out.Move(p.vg())
		} else if p.vg() != points[i-1].vg() {
			out.Line(p.vg())
		}
	}
	if closed {
		out.Close()
	}
	return out
}

func (p pen) stroke(c rgb, width float64, dashes []float64, outline vg.Path) {
	if len(outline) < 2 {
		return
	}
	lengths := make([]vg.Length, len(dashes))
	for i, d := range dashes {
		lengths[i] = vg.Length(d * max(1, 0.75*width))
	}
	p.SetColor(c.alpha(1))
	p.SetLineWidth(vg.Length(width))
	p.SetLineDash(lengths, 0)
	p.Stroke(outline)
}

func (p pen) line(c rgb, width float64, points ...point) {
	p.stroke(c, width, nil, path(points, false))
}

func (p pen) outline(c rgb, width float64, points []point) {
	p.stroke(c, width, nil, path(points, true))
}

func (p pen) fill(c rgb, opacity float64, points []point) {
	if len(points) > 2 {
		p.SetColor(c.alpha(opacity))
		p.Fill(path(points, true))
	}
}

// Where a text lies about the place given for it.
const (
	flushLeft  = 0
	centred    = 0.5
	flushRight = 1
)

// write draws a text with its capitals centred on the height of at.
func (p pen) write(t text, size float64, at point, align float64) {
	at = at.plus(-align*t.width(size), -size*capHeight/2)
	p.SetColor(black.alpha(1))
	for len(t) > 0 {
		if t[0].r == ' ' { // which SVG would drop from the start of a string
			at.x, t = at.x+t[:1].width(size), t[1:]
			continue
		}
		n := slices.IndexFunc(t, func(l letter) bool { return l.raised != t[0].raised })
		if n < 0 {
			n = len(t)
		}
		runes := make([]rune, n)
		for i := range runes {
			runes[i] = t[i].r
		}
		face, start := font.Face{Font: font.Font{Variant: "Sans", Size: vg.Length(size)}, Face: typeface()}, at
		if t[0].raised {
			face.Font.Size *= raisedSize
			start.y += raisedShift * size
		}
		p.FillString(face, start.vg(), string(runes))
		at.x, t = at.x+t[:n].width(size), t[n:]
	}
}

// writeUp draws a text that reads upwards.
func (p pen) writeUp(t text, size float64, at point, align float64) {
	p.Push()
	p.Translate(at.vg())
	p.Rotate(math.Pi / 2)
	p.write(t, size, point{}, align)
	p.Pop()
}

// polygon returns a regular polygon whose first corner is the given fraction
// of a turn from straight up.
func polygon(centre point, radius float64, corners int, turn float64) []point {
	out := make([]point, corners)
	for i := range out {
		sin, cos := math.Sincos(2 * math.Pi * (turn + float64(i)/float64(corners)))
		out[i] = centre.plus(radius*sin, radius*cos)
	}
	return out
}

func (m marker) shape(at point) []point {
	switch m % openDisc {
	case square:
		return polygon(at, 2.3, 4, 0.125)
	case diamond:
		return polygon(at, 2.4, 4, 0)
	}
	return polygon(at, 1.9, 16, 0)
}

func (p pen) marker(m marker, c rgb, at point) {
	shape := m.shape(at)
	if m < openDisc {
		p.fill(c, 1, shape)
	} else {
		p.fill(white, 1, shape)
	}
	p.outline(c, 0.7, shape)
}

func (p pen) cross(c rgb, at point, radius, width float64) {
	p.line(c, width, at.plus(-radius, -radius), at.plus(radius, radius))
	p.line(c, width, at.plus(-radius, radius), at.plus(radius, -radius))
}

func (p pen) diverged(c rgb, at point) {
	p.cross(white, at, 2.7, 2.3)
	p.cross(c, at, 2.3, 1.2)
}

func (p pen) above(c rgb, at point) {
	p.fill(white, 1, polygon(at, 4, 3, 0))
	p.fill(c, 1, polygon(at, 3, 3, 0))
}

func (p pen) floored(c rgb, at point) {
	p.fill(white, 1, polygon(at, 2.7, 3, 0.5))
	p.outline(c, 0.8, polygon(at, 2.7, 3, 0.5))
}

// whisker joins two ends, and caps them.
func (p pen) whisker(c rgb, ends []point) {
	p.line(c, 0.5, ends...)
	for _, end := range ends {
		p.line(c, 0.7, end.plus(-1.5, 0), end.plus(1.5, 0))
	}
}

func (p pen) unvisited(at point) { p.fill(midGrey, 1, polygon(at, 0.8, 8, 0)) }

func (p pen) star(c rgb, at point, radius float64) {
	var shape []point
	inner := polygon(at, 0.42*radius, 5, 0.1)
	for i, tip := range polygon(at, radius, 5, 0) {
		shape = append(shape, tip, inner[i])
	}
	p.fill(c, 1, shape)
	p.outline(black, 0.6, shape)
}

// hatch rules a box with diagonals that line up with those of its neighbours.
func (p pen) hatch(c rgb, b box) {
	const gap = 3.5
	var rules vg.Path
	// Along each diagonal, x − y is a multiple of gap.
	offset := b.left - b.bottom
	for k := math.Ceil((offset - b.height) / gap); k*gap < offset+b.width; k++ {
		d := k*gap - offset
		from, to := max(0, d), min(b.width, b.height+d)
		rules = append(rules, path([]point{b.at(0, 0).plus(from, from-d), b.at(0, 0).plus(to, to-d)}, false)...)
	}
	p.stroke(c, 0.45, nil, rules)
}
