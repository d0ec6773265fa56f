package figure

import (
	"bytes"
	"io"
	"strings"

	"gonum.org/v1/plot/vg"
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
// zero. A Wide figure gets twice that. The height follows from the width and
// the legend.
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
