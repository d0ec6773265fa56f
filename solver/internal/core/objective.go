package core

import (
	"github.com/sweep/sweep/internal/polytope"
	"github.com/sweep/sweep/internal/random"
)

// An Objective gives sampled values f(x, ζ). It is asked for many points on
// many samples at a time, so that it can share work between them. Sampled makes
// one from a plain function.
type Objective interface {
	// SetPoints names the points of the calls to Values that follow. They do not
	// change until the next call.
	SetPoints(p *Points) error
	// Values sets out[i*p.Len()+j] to f at point j on sample s.From+i.
	Values(s Samples, out []float64) error
}

// Points are given in full or, when Dense is nil, as changes to one coordinate
// of a base point each.
type Points struct {
	Dim   int
	Dense []float64 // one point after the other

	Base  []float64
	Coord []int32   // point j is Base with this coordinate changed; -1 for none
	Value []float64 // to this
}

// Len returns the number of points.
func (p *Points) Len() int {
	if p.Dense != nil {
		return len(p.Dense) / p.Dim
	}
	return len(p.Coord)
}

// Copy writes point j to x.
func (p *Points) Copy(x []float64, j int) {
	if p.Dense != nil {
		copy(x, p.Dense[j*p.Dim:][:p.Dim])
		return
	}
	copy(x, p.Base)
	if c := p.Coord[j]; c >= 0 {
		x[c] = p.Value[j]
	}
}

// Samples are the samples From to To-1 of a stream. A sample must depend on the
// stream and its number alone.
type Samples struct {
	Stream   uint64
	From, To int
	// Whole says that all of a data set is being read, so sample i may be row i.
	// For a problem with Rows, it must be.
	Whole bool
	// Residuals asks for Problem.Residuals numbers in place of each value. It is
	// set only for a problem that has some.
	Residuals bool
	// Outputs asks for the value and then the excess over each of Problem.Limits.
	Outputs bool
}

// Seed returns a seed for sample i. It is below 2⁵³, so exact in a float64.
func (s Samples) Seed(i int) uint64 { return random.Word(s.Stream, uint64(i)) >> 11 }

// Row returns the row that sample i draws, with replacement, from so many.
func (s Samples) Row(i, rows int) int { return random.Below(s.Stream, i, rows) }

// Sampled returns the Objective of f, which must take all its randomness from
// seed: the points of a difference then share their noise.
func Sampled(f func(x []float64, seed uint64) float64) Objective { return &sampled{f: f} }

type sampled struct {
	f      func([]float64, uint64) float64
	points *Points
	x      []float64
}

func (o *sampled) SetPoints(p *Points) error {
	if o.points = p; len(o.x) != p.Dim {
		o.x = make([]float64, p.Dim)
	}
	return nil
}

func (o *sampled) Values(s Samples, out []float64) error {
	n := o.points.Len()
	for i := s.From; i < s.To; i++ {
		for j := range n {
			o.points.Copy(o.x, j)
			out[(i-s.From)*n+j] = o.f(o.x, s.Seed(i))
		}
	}
	return nil
}

// A Problem is an objective with its start.
type Problem struct {
	Objective Objective
	X0        []float64
	// Batch0 is the first batch size of methods that have no default of their own.
	// The default is 2.
	Batch0 int
	// MaxBatch is the number of rows of a data set that is sampled without
	// replacement. The default, 0, sets no limit.
	MaxBatch int
	// Rows is the number of rows of a data set that is sampled with replacement, by
	// Samples.Row. The gradient methods then evaluate a larger batch in one pass.
	Rows int
	// Lower and Upper bound each coordinate; either may be nil. The objective is
	// never asked for a point outside them.
	Lower, Upper []float64

	// Scale, if not nil, holds the size of a meaningful change in each coordinate.
	Scale []float64
	// Integer lists the coordinates, from 0, that the objective rounds to whole numbers.
	Integer []int
	// Choices lists those among Integer whose values stand for words, and so have no
	// order. Each needs both bounds.
	Choices []int
	// Independent says that the points of a request do not share their noise.
	Independent bool
	// Residuals is the length of the vector r(x, ζ) that the objective can give in
	// place of a value, or 0. Then f is the sum of its squares, plus a constant.
	Residuals int

	// Linear holds constraints on x, which a Domain keeps as it does the bounds.
	Linear []polytope.Row
	// Limits counts the further outputs whose means must not exceed 0. Only a method
	// whose Spec has TakesLimits can run with any.
	Limits int
}
