package figure

import (
	"bytes"
	"io"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// SVG draws the figure on white, at a width in points from MinWidth to MaxWidth. A
// Wide figure gets twice that. The height follows from the width and the legend.
func (f *Figure) SVG(w io.Writer, width float64) error {
	page := f.layOut(width, false)
	canvas := vgsvg.New(vg.Length(page.width), vg.Length(page.height()))
	page.draw(pen{canvas})
	var svg bytes.Buffer
	if _, err := canvas.WriteTo(&svg); err != nil {
		return err
	}
	// vgsvg names one font, with no fallback, in every string. Labels cannot
	// match these patterns, as their quotes and brackets have been escaped.
	_, err := strings.NewReplacer(
		`<svg `, `<svg font-family="'Liberation Sans', Arial, Helvetica, sans-serif" stroke-linejoin="round" `,
		`style="font-family:Liberation Sans;font-variant:normal;font-weight:normal;font-style:normal;`, `style="`,
	).WriteString(w, svg.String())
	return err
}
