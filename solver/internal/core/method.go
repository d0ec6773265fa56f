package core

import "context"

// A Method is an optimiser. Once it is registered, grids and commands know it by
// its name, and read all else about it from its Spec.
type Method interface {
	Spec() Spec
	// Run minimises by o.Evaluate and o.Report, until it is content or they return
	// ErrDone, which it may return. It is called from several goroutines at once.
	// Like a built-in method it is trusted: any other error ends the whole study.
	Run(ctx context.Context, o *Oracle, p Params) error
}

// A Spec describes a method.
type Spec struct {
	Name string
	// Version is part of the identity of the method's runs. It goes up with any
	// change to their bits.
	Version string
	// Axes are the method's settings. An axis comes after any that it depends on.
	Axes []Axis
	// NeedsResiduals keeps the method off problems that have none.
	NeedsResiduals bool
	// TakesResiduals says that the method uses them where a problem has some, and can do without.
	TakesResiduals bool
	// TakesLimits says that the method heeds Problem.Limits.
	TakesLimits bool
	// CountsRows says that the method's bits depend on Problem.Rows, which is then
	// part of the identity of its runs.
	CountsRows bool
	// Shape tells the size of a run in d dimensions, for estimates of time and
	// memory. If it is nil, a request has d+1 points.
	Shape func(p Params, d int) Shape
}

// A Shape is the size of a run.
type Shape struct {
	Points      int     // in a usual request
	Coordinates bool    // the points each differ from a base in one coordinate
	Vectors     float64 // the method's own memory, in vectors of d numbers
}

// An Axis is a setting of a method. Its values are written as in a grid, such as
// "1e-8", "2^-17..2^9" or "0.5d". It has either a Default or a Grid.
type Axis struct {
	Name string
	// Role is "step", "radius", "group" or empty, as package store describes them.
	Role string
	// Default is its value where a grid leaves it out. It never changes, since the
	// identities of runs leave it out too. It may be ProblemBatch.
	Default string
	// Grid holds the values to tune over where a grid leaves it out.
	Grid []string
	// Alone is its value in a single run that does not give one, if that is not Default.
	Alone string

	Choices []string // the words that it takes; nil for a positive number
	Least   float64  // a number is at least this
	Signed  bool     // a number may also be 0 or negative, and Least does not count
	Whole   bool     // a number is whole, and may be written as a share of d
	AtMostD bool     // values above d are dropped
	AlwaysD bool     // d is its only value, whatever other methods have

	// The axis applies only where the axis named When has one of the words Is.
	When string
	Is   []string
	// Check, if set, may refuse the axis's least value. takes tells whether an
	// earlier axis has a word among its values.
	Check func(least float64, takes func(axis, word string) bool) error
}

// ProblemBatch, as a Default, stands for the problem's usual first batch.
const ProblemBatch = "the problem's first batch"

// Params hold the value of each axis that applies: a float64 or a string.
type Params map[string]any

// Number returns the value of a numeric axis, or 0.
func (p Params) Number(axis string) float64 {
	v, _ := p[axis].(float64)
	return v
}

// Count returns the value of an axis of whole numbers, or 0.
func (p Params) Count(axis string) int { return int(p.Number(axis)) }

// Word returns the value of an axis with Choices, or "".
func (p Params) Word(axis string) string {
	v, _ := p[axis].(string)
	return v
}
