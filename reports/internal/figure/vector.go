package figure

import (
	"bytes"
	"fmt"
	"image/color"
	"io"
	"math"
	"strings"
	"sync"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// The widths of a figure, in points of 1/72 inch.
const (
	defaultWidth = 360
	// MinWidth is the least width that SVG and PDF accept.
	MinWidth = 144
	// MaxWidth is the greatest.
	MaxWidth = 3600
)

// SVG draws the figure on white at a width in points, or 5 inches if that is
// zero. The height follows from the width and the legend.
func (f *Figure) SVG(w io.Writer, widthPoints float64) error {
	page, err := f.layOut(widthPoints, false)
	if err != nil {
		return err
	}
	canvas := vgsvg.New(vg.Length(page.width), vg.Length(page.height()))
	page.draw(pen{canvas})
	var svg bytes.Buffer
	if _, err := canvas.WriteTo(&svg); err != nil {
		return err
	}
	// vgsvg names one font, with no fallback, in every string. Labels cannot
	// match these patterns, as their quotes and brackets have been escaped.
	_, err = strings.NewReplacer(
		`<svg `, `<svg font-family="'Liberation Sans', Arial, Helvetica, sans-serif" stroke-linejoin="round" `,
		`style="font-family:Liberation Sans;font-variant:normal;font-weight:normal;font-style:normal;`, `style="`,
	).WriteString(w, svg.String())
	return err
}

// repeatablePDFs takes the clock and map order out of PDFs. vgpdf hides its
// document, so this can be done only for the whole program.
var repeatablePDFs = sync.OnceFunc(func() {
	date := time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)
	fpdf.SetDefaultCreationDate(date)
	fpdf.SetDefaultModificationDate(date)
	fpdf.SetDefaultCatalogSort(true)
})

// PDF draws what SVG does, as one page with its text in outlines.
func (f *Figure) PDF(w io.Writer, widthPoints float64) error {
	page, err := f.layOut(widthPoints, true)
	if err != nil {
		return err
	}
	repeatablePDFs()
	canvas := &pdfCanvas{Canvas: vgpdf.New(vg.Length(page.width), vg.Length(page.height()))}
	page.draw(pen{canvas})
	if canvas.err != nil {
		return canvas.err
	}
	_, err = canvas.WriteTo(w)
	return err
}

// A pdfCanvas mends vgpdf's text, translucent colours and sharp corners.
type pdfCanvas struct {
	*vgpdf.Canvas
	err error
}

// SetColor hides the colour's alpha from vgpdf's conversion, which would
// premultiply by it and so darken the colour.
func (c *pdfCanvas) SetColor(clr color.Color) {
	if straight, ok := clr.(color.NRGBA); ok {
		clr = color.RGBA(straight)
	}
	c.Canvas.SetColor(clr)
}

// Stroke blunts sharp corners with a tiny extra segment. vgpdf can only mitre
// them, which would add spikes to a noisy curve.
func (c *pdfCanvas) Stroke(p vg.Path) {
	direction := func(from, to vg.Point) vg.Point {
		d := to.Sub(from)
		return d.Scale(vg.Length(1 / max(math.Hypot(d.X.Points(), d.Y.Points()), 1e-9)))
	}
	var blunt vg.Path
	for i, part := range p {
		blunt = append(blunt, part)
		if part.Type == vg.LineComp && i+1 < len(p) && p[i+1].Type == vg.LineComp {
			in, out := direction(p[i-1].Pos, part.Pos), direction(part.Pos, p[i+1].Pos)
			if in.Dot(out) < -0.3 {
				blunt.Line(part.Pos.Add(direction(vg.Point{}, in.Add(out)).Scale(0.05)))
			}
		}
	}
	c.Canvas.Stroke(blunt)
}

// FillString fills the outlines of the glyphs, because vgpdf garbles all text
// but ASCII, and embeds 200 KB of font.
func (c *pdfCanvas) FillString(face font.Face, at vg.Point, s string) {
	for _, r := range s {
		outline, err := glyphOutline(r, face.Font.Size)
		if err != nil {
			c.err = fmt.Errorf("drawing %q: %w", r, err)
			return
		}
		if len(outline) > 0 {
			// Each copy of a glyph has the same numbers, so it compresses away.
			c.Push()
			c.Translate(at)
			c.Fill(outline)
			c.Pop()
		}
		width, _ := advance(r)
		at.X += vg.Length(width) * face.Font.Size
	}
}

func glyphOutline(r rune, size vg.Length) (vg.Path, error) {
	index, upturned := glyph(r)
	segments, err := typeface().LoadGlyph(nil, index, fixed.I(unitsPerEm), nil)
	if err != nil {
		return nil, err
	}
	var outline vg.Path
	var last vg.Point
	for _, segment := range segments {
		var p [3]vg.Point
		for i, arg := range segment.Args {
			p[i] = vg.Point{X: vg.Length(arg.X), Y: vg.Length(-arg.Y)}.Scale(size / 64 / unitsPerEm)
			if upturned {
				p[i].Y = capHeight*size - p[i].Y
			}
		}
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			outline.Move(p[0])
		case sfnt.SegmentOpLineTo:
			outline.Line(p[0])
		case sfnt.SegmentOpQuadTo: // PDF has only cubics
			control := p[0].Scale(2)
			outline.CubeTo(last.Add(control).Scale(1.0/3), p[1].Add(control).Scale(1.0/3), p[1])
		case sfnt.SegmentOpCubeTo:
			outline.CubeTo(p[0], p[1], p[2])
		}
		last = outline[len(outline)-1].Pos
	}
	return outline, nil
}
