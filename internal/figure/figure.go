// Package figure draws plain descriptions of plots as SVG, PDF and CSV, and as
// interactive HTML. It knows nothing of studies.
package figure

// A Figure is a plot of curves or, when Map is set, of a table of cells.
type Figure struct {
	Title  string
	X, Y   Axis
	Curves []Curve
	Map    *Map
}

// An Axis labels and scales one direction.
type Axis struct {
	Label string
	Log   bool
	Base  int // of a log axis's ticks: 2, or 10 when zero
}

// A Curve is a line with an optional band. A value of +Inf means diverged: the
// line ends in a mark. NaN means no value.
type Curve struct {
	Label     string
	X, Y      []float64
	Low, High []float64 // the band; nil for none

	// Method chooses the colour and the dashes, the same in every figure.
	Method string
	// Level and Levels place the curve in an ordered family, such as the step
	// sizes of one method: it is number Level, from 0, of Levels. With Levels
	// zero it is in no family.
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
