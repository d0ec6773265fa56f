// Package figure draws plain descriptions of plots as SVG, PDF and CSV, and as
// interactive HTML. It knows nothing of studies.
//
// In titles and labels, ^{...} is a superscript. All other text is plain.
package figure

import "math"

// A Figure is a plot of curves or, when Map is set, of a table of cells.
type Figure struct {
	Title  string
	X, Y   Axis
	Curves []Curve
	Map    *Map

	// Methods lists all the study's methods in order. Those without a fixed
	// style are dealt one from it, so it must be the same in every figure.
	Methods []string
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

	Emphasis bool // the tuned member of a family
	Steps    bool // a staircase, as in a profile
	Points   bool // mark each value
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
}

// cell returns the cell in a row and column, which has no value if Cells is
// too short to hold it.
func (m *Map) cell(row, column int) Cell {
	if row < len(m.Cells) && column < len(m.Cells[row]) {
		return m.Cells[row][column]
	}
	return Cell{Value: math.NaN()}
}

// at returns values[i], or NaN beyond the end.
func at(values []float64, i int) float64 {
	if i < len(values) {
		return values[i]
	}
	return math.NaN()
}
