package figure

import (
	"bytes"
	"crypto/sha256"
	"image/color"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// PDF draws what SVG does, as one page. Its text is text, in a font of which
// the file holds the letters that it uses.
func (f *Figure) PDF(w io.Writer, width float64) error {
	page := f.layOut(width, true)
	canvas := newPDFCanvas(page.width, page.height())
	page.draw(pen{canvas})
	var pdf bytes.Buffer
	if err := canvas.doc.Output(&pdf); err != nil {
		return err
	}
	_, err := w.Write(bytes.ReplaceAll(pdf.Bytes(), []byte("/utf8"+pdfFamily), []byte("/"+canvas.subsetName())))
	return err
}

// A pdfCanvas draws with fpdf. gonum/plot's own PDF canvas garbles all text but
// ASCII, embeds whole fonts, and darkens translucent colours.
type pdfCanvas struct {
	doc     *fpdf.Fpdf
	height  float64 // fpdf measures y downwards from here
	colour  color.NRGBA
	written strings.Builder
}

// pdfFamily is the font's name until subsetName replaces it. With the "utf8"
// that fpdf puts before it, it is just as long, so the file's offsets hold.
const pdfFamily = "liberationsanscut"

// subsetName marks the font as a subset, as the PDF standard asks. Programs that
// join figures into a paper would otherwise take different subsets for one font.
func (c *pdfCanvas) subsetName() string {
	sum := sha256.Sum256([]byte(c.written.String()))
	tag := sum[:6]
	for i, b := range tag {
		tag[i] = 'A' + b%26
	}
	return string(tag) + "+LiberationSans"
}

func newPDFCanvas(width, height float64) *pdfCanvas {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width, Ht: height}})
	// The clock and the order of maps stay out of the file.
	date := time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)
	doc.SetCreationDate(date)
	doc.SetModificationDate(date)
	doc.SetCatalogSort(true)
	// fpdf writes in the bytes that it is given, and figures are drawn in parallel.
	doc.AddUTF8FontFromBytes(pdfFamily, "", slices.Clone(liberationsansregular.TTF))
	doc.AddPage()
	doc.SetFont(pdfFamily, "", 9)
	doc.SetLineJoinStyle("round") // mitres would add spikes to a noisy curve
	return &pdfCanvas{doc: doc, height: height}
}

func (c *pdfCanvas) SetColor(clr color.Color) {
	c.colour, _ = color.NRGBAModel.Convert(clr).(color.NRGBA)
}

func (c *pdfCanvas) SetLineWidth(width vg.Length) { c.doc.SetLineWidth(width.Points()) }

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	dashes := make([]float64, len(pattern))
	for i, length := range pattern {
		dashes[i] = length.Points()
	}
	c.doc.SetDashPattern(dashes, offset.Points())
}

func (c *pdfCanvas) Push() { c.doc.TransformBegin() }

func (c *pdfCanvas) Pop() { c.doc.TransformEnd() }

func (c *pdfCanvas) Translate(by vg.Point) {
	c.doc.Transform(fpdf.TransformMatrix{A: 1, D: 1, E: by.X.Points(), F: by.Y.Points()})
}

func (c *pdfCanvas) Rotate(radians float64) {
	sin, cos := math.Sincos(radians)
	c.doc.Transform(fpdf.TransformMatrix{A: cos, B: sin, C: -sin, D: cos})
}

func (c *pdfCanvas) Stroke(p vg.Path) {
	c.doc.SetDrawColor(int(c.colour.R), int(c.colour.G), int(c.colour.B))
	c.paint(p, "D")
}

func (c *pdfCanvas) Fill(p vg.Path) {
	c.doc.SetFillColor(int(c.colour.R), int(c.colour.G), int(c.colour.B))
	if c.colour.A < 255 {
		c.doc.SetAlpha(float64(c.colour.A)/255, "Normal")
		defer c.doc.SetAlpha(1, "Normal")
	}
	c.paint(p, "F")
}

// paint draws a path of straight lines, which are all that a pen makes.
func (c *pdfCanvas) paint(p vg.Path, how string) {
	for _, part := range p {
		switch x, y := part.Pos.X.Points(), c.height-part.Pos.Y.Points(); part.Type {
		case vg.MoveComp:
			c.doc.MoveTo(x, y)
		case vg.LineComp:
			c.doc.LineTo(x, y)
		case vg.CloseComp:
			c.doc.ClosePath()
		}
	}
	c.doc.DrawPath(how)
}

// FillString writes in black. The font has no ∇, so that is an upturned Δ which
// tells readers of the text what it stands for.
func (c *pdfCanvas) FillString(face font.Face, at vg.Point, s string) {
	c.written.WriteString(s)
	size, x, y := face.Font.Size.Points(), at.X.Points(), at.Y.Points()
	c.doc.SetFillColor(0, 0, 0)
	c.doc.SetFontSize(size)
	for i, part := range strings.Split(s, "∇") {
		if i > 0 {
			c.Push()
			c.doc.Transform(fpdf.TransformMatrix{A: 1, D: -1, E: x, F: y + size*capHeight})
			c.doc.RawWriteStr("/Span <</ActualText <FEFF2207>>> BDC")
			c.doc.Text(0, c.height, "Δ")
			c.doc.RawWriteStr("EMC")
			c.Pop()
			x += size * c.width("Δ")
		}
		c.doc.Text(x, c.height-y, part)
		x += size * c.width(part)
	}
}

// width returns the width of s at size 1.
func (c *pdfCanvas) width(s string) float64 { return float64(c.doc.GetStringSymbolWidth(s)) / 1000 }
