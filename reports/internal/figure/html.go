package figure

import (
	_ "embed" // for the assets
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
)

var (
	//go:embed assets/figure.css
	styleSheet string
	//go:embed assets/draw.js
	drawScript string
	//go:embed assets/curves.js
	curvesScript string
	//go:embed assets/heatmap.js
	heatMapScript string
	//go:embed assets/page.js
	pageScript string
)

// Assets returns the contents of the style and script elements that a UTF-8 page
// of HTML fragments needs once, anywhere in it. They fetch nothing. A checkbox
// with the attribute data-method="NAME" shows and hides that method's curves in
// every figure.
func Assets() (css, js string) {
	return styleSheet, "(() => {\n\"use strict\";\n" + drawScript + curvesScript + heatMapScript + pageScript + "})();\n"
}

// HTML writes a div of class "sweep-figure" that holds the figure's numbers, to
// five digits. The script from Assets draws it when it nears the viewport.
func (f *Figure) HTML(w io.Writer) error {
	if len(f.Panels) > 0 {
		panels, _ := f.arrange()
		for _, p := range panels {
			p.Panels = nil
			if err := p.HTML(w); err != nil {
				return err
			}
		}
		return nil
	}
	data := webFigure{Title: f.Title, XLabel: f.X.Label, YLabel: f.Y.Label}
	if f.Map != nil {
		data.Map = newWebMap(f.Map)
	} else {
		data.addCurves(f)
	}
	encoded, err := json.Marshal(data) // which escapes <, > and &
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, `<div class="sweep-figure"><script type="application/json">%s</script>`+
		"<noscript>This figure needs JavaScript.</noscript></div>\n", encoded)
	return err
}

// A webFigure is what the script reads. Styles, ranges and ticks are settled
// here, so that the browser shows what SVG and PDF do.
type webFigure struct {
	Title  string `json:"title"`
	XLabel string `json:"xLabel"`
	YLabel string `json:"yLabel"`

	// Each axis has the scale it starts with, and then the other.
	X      []webScale `json:"x,omitempty"`
	Y      []webScale `json:"y,omitempty"`
	Packed []string   `json:"packed,omitempty"` // each distinct list of numbers
	Curves []webCurve `json:"curves,omitempty"`
	Order  []int      `json:"order,omitempty"` // in which to paint the curves
	Bars   []webBar   `json:"bars,omitempty"`

	Map *webMap `json:"map,omitempty"`
}

type webScale struct {
	Log   bool    `json:"log,omitempty"`
	Base  int     `json:"base,omitempty"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
	Floor float64 `json:"floor,omitempty"`
	Ticks [][]any `json:"ticks"`
}

type webCurve struct {
	Label   string    `json:"label"`
	Method  string    `json:"method"`
	Lists   []int     `json:"lists"` // X, Y, Low and High, as indices into Packed
	Colour  string    `json:"colour"`
	Width   float64   `json:"width"`
	Dashes  []float64 `json:"dashes,omitempty"`
	Opacity float64   `json:"opacity,omitempty"`
	Marker  marker    `json:"marker,omitempty"`
	Listed  bool      `json:"listed,omitempty"`
	Family  bool      `json:"family,omitempty"`
	Bold    bool      `json:"bold,omitempty"`
	Cased   bool      `json:"cased,omitempty"`
	Steps   bool      `json:"steps,omitempty"`
	Points  bool      `json:"points,omitempty"`
}

type webBar struct {
	Title   string   `json:"title"`
	Members []int    `json:"members"`
	Labels  []string `json:"labels"` // empty where there is no room
}

type webMap struct {
	Label      string   `json:"label"`
	BoundLabel string   `json:"boundLabel"`
	Rows       []string `json:"rows"`
	Columns    []string `json:"columns"`
	XTicks     [][]any  `json:"xTicks"`
	YTicks     [][]any  `json:"yTicks"`
	Height     float64  `json:"height"`

	// These have an element for each cell, row by row.
	Values  string   `json:"values"`
	Colours []string `json:"colours"`
	Marks   []int    `json:"marks"` // the sum of 1 for a bound, 2 for a winner and 4 for zero or below

	Ramp     []string `json:"ramp"`
	BarTicks [][]any  `json:"barTicks"`
	Below    bool     `json:"below"`
	Above    bool     `json:"above"`
}

// The least room that draw.js gives the axes, and its type size, in the units
// of its view box.
const webWidth, webHeight, webSize = 320, 210, 10

func (d *webFigure) addCurves(f *Figure) {
	ts := typesetter{size: webSize}
	all := f.series()
	x, y := f.X, f.Y
	for range 2 {
		d.X = append(d.X, newWebScale(xScale(x, all), webWidth, ts.smallWidth))
		d.Y = append(d.Y, newWebScale(yScale(y, all), webHeight, ts.smallHeight))
		x.Log, y.Log = !x.Log, !y.Log
	}
	for _, s := range all {
		c := webCurve{
			Label: s.Label, Method: s.Method, Lists: []int{d.share(s.X), d.share(s.Y)},
			Colour: s.colour.String(), Width: s.width, Dashes: s.dashes, Marker: s.marker,
			Listed: s.listed(), Family: s.Levels > 0,
			Bold: s.Emphasis, Cased: s.cased, Steps: s.Steps, Points: s.Points,
		}
		if len(s.Low) > 0 {
			c.Lists, c.Opacity = append(c.Lists, d.share(s.Low), d.share(s.High)), s.opacity
		}
		d.Curves = append(d.Curves, c)
	}
	d.Order = paintOrder(all)
	for _, b := range ramps(all) {
		for i, t := range spaced(b.labels, 0.8*webWidth, ts.smallWidth) {
			b.labels[i] = t.label
		}
		d.Bars = append(d.Bars, webBar{b.title, b.members, b.labels})
	}
}

// share returns the index in Packed of a list, adding it if it is new.
func (d *webFigure) share(values []float64) int {
	packed := pack(values)
	if i := slices.Index(d.Packed, packed); i >= 0 {
		return i
	}
	d.Packed = append(d.Packed, packed)
	return len(d.Packed) - 1
}

func newWebScale(s scale, length float64, extent func(string) float64) webScale {
	w := webScale{Log: s.log, Base: s.base, Low: s.low, High: s.high, Ticks: webTicks(s.ticks(length, extent))}
	// The last bits of a logarithm differ between machines.
	for _, end := range []*float64{&w.Low, &w.High} {
		*end, _ = strconv.ParseFloat(strconv.FormatFloat(*end, 'g', 9, 64), 64)
	}
	if s.floor {
		w.Floor = floorAt
	}
	return w
}

func webTicks(ticks []tick) [][]any {
	out := [][]any{}
	for _, t := range ticks {
		fields := []any{math.Abs(math.Round(t.at*1e4+1e-4)) / 1e4}
		if t.label != "" {
			fields = append(fields, t.label)
		}
		out = append(out, fields)
	}
	return out
}

func newWebMap(m *Map) *webMap {
	ts, s := typesetter{size: webSize}, m.scale()
	height := clamp(18*float64(len(m.Rows)), 45, 280)
	w := &webMap{
		Label: m.Label, BoundLabel: m.boundLabel(), Rows: m.Rows, Columns: m.Columns, Height: height,
		XTicks: webTicks(spaced(m.Columns, webWidth, ts.smallWidth)),
		YTicks: webTicks(spaced(m.Rows, height, func(string) float64 { return ts.small() - 5 })),
	}
	var values []float64
	for _, c := range m.cells() {
		marks := 0
		if c.hatched() {
			marks++
		}
		if c.Winner {
			marks += 2
		}
		if s.floored(c.Value) {
			marks += 4
		}
		values = append(values, c.Value)
		w.Colours = append(w.Colours, m.colour(s, c).String())
		w.Marks = append(w.Marks, marks)
	}
	w.Values = pack(values)
	var valued bool
	if w.Below, w.Above, valued = m.overflows(s); valued {
		for i := range 9 {
			w.Ramp = append(w.Ramp, m.colourAt(float64(i)/8).String())
		}
		w.BarTicks = webTicks(s.ticks(webWidth, ts.smallWidth))
	}
	return w
}
