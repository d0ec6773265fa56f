// Package figure draws plain descriptions of plots as SVG, PDF and CSV, and as
// interactive HTML. It knows nothing of studies.
//
// A Figure is settled into a scene, of panels that each hold one kind of plot.
// That has two back ends. A page lays it out and draws it with a pen, on the
// canvas of SVG or of PDF. HTML writes it as JSON, which the scripts in assets draw.
//
// In titles and labels, ^{...} is a superscript. All other text is plain.
package figure

import "math"

// A Figure is a plot of Curves, a Map, some Bars, or several such plots as Panels.
type Figure struct {
	Title  string
	X, Y   Axis
	Curves []Curve
	Map    *Map
	Bars   []Bar // drawn along X, the first at the top

	// Profile says that the curves are shares, with Steps. A tip then gives them all
	// at once. Their bands are wide, so if there are more than FewBands each curve
	// gets a whisker in place of its band.
	Profile bool

	// Panels are plots of one kind. They stand up to three in a row, and are lettered
	// (a), (b) and so on. They take Methods and Colours from this figure, and those
	// with equal Y axes have the same range. They have one legend, in which a family's
	// members get their colours by label. If a label would still have two looks,
	// or a look two labels, each panel has its own legend.
	Panels []Figure

	// Methods lists all the study's methods in order. Those without a fixed
	// style are dealt one from it, so it must be the same in every figure.
	Methods []string
	// Colours gives some methods a colour, written "#rrggbb", in place of their own.
	Colours map[string]string
}

// Wide reports whether the figure has panels. It is then drawn at twice
// the width of other figures, to span both columns of a page.
func (f *Figure) Wide() bool { return len(f.Panels) > 0 }

// A Bar is one named value, such as the importance of a parameter.
type Bar struct {
	Label string
	Value float64
}

// An Axis labels and scales one direction.
type Axis struct {
	Label string
	Log   bool
	Base  int // of a log axis's ticks: 2, or 10 when zero

	// Clip ends the Y axis a little above where the curves start (or above the
	// bulk of the values of curves with Points), so that one that blows up does
	// not flatten the rest. It suits gaps, and not batch sizes.
	Clip bool
	// Include lists values that the axis covers whatever the data, such as 0
	// and 1 for a profile.
	Include []float64
	// Words makes the X axis one of categories, in which the value i stands for
	// Words[i]. A value within a half of i does too, which lets marks spread out.
	Words []string
}

// A Curve is a line with an optional band. A value of +Inf means diverged: the
// line ends in a mark. NaN means no value.
type Curve struct {
	Label     string
	X, Y      []float64
	Low, High []float64 // the band, or nil; of more than 16 curves, only those with Emphasis show it

	// Method chooses the colour and the dashes, the same in every figure.
	Method string
	// Level and Levels place the curve in an ordered family, such as the step
	// sizes of one method: it is number Level, from 0, of Levels. With Levels
	// zero it is in no family. A family of more than ten gets a colour bar in
	// place of legend entries, best with labels of the form "α = 2^{−3}".
	Level, Levels int

	Emphasis bool // the tuned member of a family; with Scatter, its marks are stars
	Steps    bool // a staircase, as in a profile, and its band too
	Points   bool // mark each value
	Scatter  bool // mark each value, and draw no line or band; X may be in any order
}

// A Map is a heat map: Cells[row][column], with rows along Y.
type Map struct {
	Columns, Rows []string // tick labels
	Label         string   // of the colour scale, which is logarithmic if Log
	Log           bool
	Reversed      bool // larger is better
	Cells         [][]Cell
}

// A Cell is one value of a Map: +Inf if diverged, NaN if there is none.
type Cell struct {
	Value  float64
	Bound  bool // the true value is this one or worse
	Winner bool
	// Unvisited says that the search never ran this cell. Its Value is ignored.
	Unvisited bool
}

// cells returns the cells row by row. Those that Cells is too short to hold have no value.
func (m *Map) cells() []Cell {
	var all []Cell
	for row := range m.Rows {
		for column := range m.Columns {
			c := Cell{Value: math.NaN()}
			if row < len(m.Cells) && column < len(m.Cells[row]) {
				c = m.Cells[row][column]
			}
			if c.Unvisited {
				c = Cell{Value: math.NaN(), Unvisited: true}
			}
			all = append(all, c)
		}
	}
	return all
}

// at returns values[i], or NaN beyond the end.
func at(values []float64, i int) float64 {
	if i < len(values) {
		return values[i]
	}
	return math.NaN()
}
