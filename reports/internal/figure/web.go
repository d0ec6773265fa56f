package figure

import (
	"math"
	"slices"
	"strconv"
)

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
	Marks   []int    `json:"marks"` // a bit for each of: a bound, a winner, zero or below, and not visited

	Ramp     []string `json:"ramp"`
	BarTicks [][]any  `json:"barTicks"`
	Below    bool     `json:"below"`
	Above    bool     `json:"above"`
}

type webKey struct {
	Legends [][]webEntry `json:"legends,omitempty"`
	Ramps   []webRamp    `json:"ramps,omitempty"`
}

// A webEntry looks like the first of its curves, but for its width and emphasis.
type webEntry struct {
	Places [][2]int `json:"places"` // of its curves, as in series
	Width  float64  `json:"width"`
	Bold   bool     `json:"bold,omitempty"`
}

type webRamp struct {
	Title   string     `json:"title"`
	Members []webEntry `json:"members"`
	Labels  []string   `json:"labels"`
}

// The usual room that axes.js gives the axes, and the widest label of a tick, in
// the units of its view box.
const webWidth, webHeight, webLabelRoom = 320, 210, 100

// webType measures labels as axes.js sets them.
var webType = typesetter{size: 10}

func (c curvePlot) addToWeb(w *webPanel) {
	x, y := c.x, c.y
	x.Words = webType.shortLabels(x.Words, webLabelRoom)
	w.Words, w.Profile, w.Order = c.x.Words, c.profile, paintOrder(c.all)
	for range 2 {
		w.X = append(w.X, newWebScale(xScale(x, c.all), webWidth, webType.smallWidth))
		w.Y = append(w.Y, newWebScale(yScale(y, c.peers), webHeight, webType.smallHeight))
		x.Log, y.Log = !x.Log, !y.Log
	}
	for _, s := range c.all {
		curve := webCurve{
			Label: s.Label, Method: s.Method, Lists: []int{w.share(s.X), w.share(s.Y)},
			Colour: s.colour.String(), Width: s.width, Dashes: s.dashes, Marker: s.marker,
			Bold: s.Emphasis, Cased: s.cased, Steps: s.Steps, Points: s.Points, Scatter: s.Scatter,
		}
		if len(s.Low) > 0 {
			curve.Lists = append(curve.Lists, w.share(s.Low), w.share(s.High))
			curve.Opacity, curve.Whisker = s.opacity, s.whisker
		}
		w.Curves = append(w.Curves, curve)
	}
}

func (b barPlot) addToWeb(w *webPanel) {
	w.Bars = &webBars{
		Labels: b.labels, Values: pack(b.values), Colour: barColour.String(), Thickness: barThickness,
		X: newWebScale(b.scale, webWidth, webType.smallWidth), YTicks: webTicks(b.ticks(webType, webLabelRoom)),
	}
}

func (m mapPlot) addToWeb(w *webPanel) {
	height := clamp(18*float64(len(m.Rows)), 45, 280)
	w.Map = &webMap{
		Label: m.Label, BoundLabel: m.boundLabel(), Rows: m.Rows, Columns: m.Columns, Height: height,
		Words: areWords(m.Columns), Below: m.below, Above: m.above,
		XTicks: webTicks(slots(webType.shortLabels(m.Columns, webLabelRoom))),
		YTicks: webTicks(m.rowTicks(webType, height, webLabelRoom)),
	}
	var values []float64
	for _, c := range m.all {
		marks := 0
		for bit, marked := range []bool{c.hatched(), c.Winner, m.floored(c), c.Unvisited} {
			if marked {
				marks |= 1 << bit
			}
		}
		values = append(values, c.Value)
		w.Map.Colours, w.Map.Marks = append(w.Map.Colours, m.colour(c).String()), append(w.Map.Marks, marks)
	}
	w.Map.Values = pack(values)
	if m.valued {
		for i := range viridis {
			w.Map.Ramp = append(w.Map.Ramp, m.colourAt(float64(i)/float64(len(viridis)-1)).String())
		}
		w.Map.BarTicks = webTicks(m.scale.ticks(webWidth, webType.smallWidth))
	}
}

func newWebKey(k key) webKey {
	entries := func(all []series) (out []webEntry) {
		for _, s := range all {
			out = append(out, webEntry{s.places, s.width, s.Emphasis})
		}
		return out
	}
	var w webKey
	for _, legend := range k.legends {
		w.Legends = append(w.Legends, entries(legend))
	}
	for _, r := range k.ramps {
		w.Ramps = append(w.Ramps, webRamp{r.title, entries(r.members), r.labels})
	}
	return w
}

// share returns the index in Packed of a list, adding it if it is new.
func (w *webPanel) share(values []float64) int {
	packed := pack(values)
	if i := slices.Index(w.Packed, packed); i >= 0 {
		return i
	}
	w.Packed = append(w.Packed, packed)
	return len(w.Packed) - 1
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

// webTicks gives each tick as its place, to four decimals, and any label.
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
