package figure

import (
	"embed"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

var (
	//go:embed assets/figure.css
	styleSheet string
	//go:embed assets/*.js
	scripts embed.FS
)

// Assets returns the contents of the style and script elements that a UTF-8 page
// of HTML fragments needs once, anywhere in it. They fetch nothing. A checkbox
// with the attribute data-method="NAME" shows and hides that method's curves in
// every figure, and a button with the attribute data-reset puts every figure back
// as it started.
func Assets() (css, js string) {
	var script strings.Builder
	for _, name := range []string{"draw", "axes", "trace", "curves", "profile", "key", "heatmap", "bars", "readout", "page"} {
		source, err := scripts.ReadFile("assets/" + name + ".js")
		if err != nil {
			panic(err) // the scripts are part of the program
		}
		script.Write(source)
	}
	return styleSheet, "(() => {\n\"use strict\";\n" + script.String() + "})();\n"
}

// HTML writes a div of class "sweep-figure" that holds the figure's numbers, to
// five digits. The script from Assets draws it when it nears the viewport or
// gets the focus.
func (f *Figure) HTML(w io.Writer) error {
	panels, shared := f.arrange()
	data, class := webFigure{Title: f.Title, Key: newWebKey(shared)}, "sweep-figure"
	if f.Wide() {
		class += " sf-wide"
	}
	for _, p := range panels {
		data.Panels = append(data.Panels, newWebPanel(p))
	}
	encoded, err := json.Marshal(data) // which escapes <, > and &
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, `<div class="%s" tabindex="0"><script type="application/json">%s</script>`+
		"<noscript>This figure needs JavaScript.</noscript></div>\n", class, encoded)
	return err
}

// A webFigure is what the script reads. Styles, ranges and ticks are settled
// here, so that the browser shows what SVG and PDF do.
type webFigure struct {
	Title  string     `json:"title"`
	Panels []webPanel `json:"panels"`
	Key    webKey     `json:"key"` // what the panels share
}

type webPanel struct {
	Title  string `json:"title"`
	XLabel string `json:"xLabel"`
	YLabel string `json:"yLabel"`

	// Each axis has the scale it starts with, and then the other.
	X       []webScale `json:"x,omitempty"`
	Y       []webScale `json:"y,omitempty"`
	Words   []string   `json:"words,omitempty"` // of the X axis, in full
	Profile bool       `json:"profile,omitempty"`
	Packed  []string   `json:"packed,omitempty"` // each distinct list of numbers
	Curves  []webCurve `json:"curves,omitempty"`
	Order   []int      `json:"order,omitempty"` // in which to paint the curves
	Key     webKey     `json:"key"`

	Map  *webMap  `json:"map,omitempty"`
	Bars *webBars `json:"bars,omitempty"`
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
	Whisker float64   `json:"whisker,omitempty"`
	Marker  marker    `json:"marker,omitempty"`
	Scatter bool      `json:"scatter,omitempty"`
	Bold    bool      `json:"bold,omitempty"`
	Cased   bool      `json:"cased,omitempty"`
	Steps   bool      `json:"steps,omitempty"`
	Points  bool      `json:"points,omitempty"`
}

type webBars struct {
	Labels    []string `json:"labels"`
	Values    string   `json:"values"`
	Colour    string   `json:"colour"`
	Thickness float64  `json:"thickness"`
	X         webScale `json:"x"`
	YTicks    [][]any  `json:"yTicks"`
}

type webMap struct {
	Label      string   `json:"label"`
	BoundLabel string   `json:"boundLabel"`
	Rows       []string `json:"rows"`
	Columns    []string `json:"columns"`
	Words      bool     `json:"words,omitempty"` // the columns are names, so all are labelled
	XTicks     [][]any  `json:"xTicks"`
	YTicks     [][]any  `json:"yTicks"`
	Height     float64  `json:"height"`

	// These have an element for each cell, row by row.
	Values  string   `json:"values"`
	Colours []string `json:"colours"`
	Marks   []int    `json:"marks"` // the sum of 1 for a bound, 2 for a winner, 4 for zero or below and 8 for not visited

	Ramp     []string `json:"ramp"`
	BarTicks [][]any  `json:"barTicks"`
	Below    bool     `json:"below"`
	Above    bool     `json:"above"`
}

// The usual room that axes.js gives the axes, its type size, and the widest
// label of a tick, in the units of its view box.
const webWidth, webHeight, webSize, webLabelRoom = 320, 210, 10, 100

func newWebPanel(p panel) webPanel {
	d := webPanel{Title: p.Title, XLabel: p.X.Label, YLabel: p.Y.Label, Profile: p.Profile}
	switch {
	case p.Map != nil:
		d.Map = newWebMap(p.Map)
	case len(p.Bars) > 0:
		d.Bars = newWebBars(&p.Figure)
	default:
		d.addCurves(p)
	}
	return d
}

func newWebBars(f *Figure) *webBars {
	ts := typesetter{size: webSize}
	values := make([]float64, len(f.Bars))
	for i, b := range f.Bars {
		values[i] = b.Value
	}
	return &webBars{
		Labels: f.barLabels(), Values: pack(values), Colour: barColour.String(), Thickness: barThickness,
		X: newWebScale(f.barScale(), webWidth, ts.smallWidth), YTicks: webTicks(f.barTicks(ts, webLabelRoom)),
	}
}

func (d *webPanel) addCurves(p panel) {
	ts, all := typesetter{size: webSize}, p.all
	x, y := p.X, p.Y
	x.Words, d.Words = ts.shortLabels(x.Words, webLabelRoom), x.Words
	for range 2 {
		d.X = append(d.X, newWebScale(xScale(x, all), webWidth, ts.smallWidth))
		d.Y = append(d.Y, newWebScale(yScale(y, p.peers), webHeight, ts.smallHeight))
		x.Log, y.Log = !x.Log, !y.Log
	}
	for _, s := range all {
		c := webCurve{
			Label: s.Label, Method: s.Method, Lists: []int{d.share(s.X), d.share(s.Y)},
			Colour: s.colour.String(), Width: s.width, Dashes: s.dashes, Marker: s.marker,
			Bold: s.Emphasis, Cased: s.cased, Steps: s.Steps, Points: s.Points, Scatter: s.Scatter,
		}
		if len(s.Low) > 0 {
			c.Lists, c.Opacity, c.Whisker = append(c.Lists, d.share(s.Low), d.share(s.High)), s.opacity, s.whisker
		}
		d.Curves = append(d.Curves, c)
	}
	d.Order, d.Key = paintOrder(all), newWebKey(p.key)
}

// share returns the index in Packed of a list, adding it if it is new.
func (d *webPanel) share(values []float64) int {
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
		Words: areWords(m.Columns), XTicks: webTicks(slots(ts.shortLabels(m.Columns, webLabelRoom))),
		YTicks: webTicks(spaced(ts.shortLabels(m.Rows, webLabelRoom), height, func(string) float64 { return ts.small() - 5 })),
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
		if c.Unvisited {
			marks += 8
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
