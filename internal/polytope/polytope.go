// Package polytope finds the nearest point that meets some linear constraints, bounds and
// demands for whole numbers. gonum has no such projection, and its bits differ between machines.
package polytope

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
)

// A Row demands that the sum of the coordinates, each times its entry in A, lies from Low to High.
type Row struct {
	A         []float64
	Low, High float64
}

// roundoff is the share of a sum's terms by which it may miss an equality.
const roundoff = 1e-11

// Sum returns the row's sum at x, and the sum of the sizes of its terms.
func (r Row) Sum(x []float64) (sum, size float64) {
	for i, a := range r.A {
		term := float64(a * x[i])
		sum, size = sum+term, size+math.Abs(term)
	}
	return sum, size
}

// Holds reports whether x meets the row, but for rounding.
func (r Row) Holds(x []float64) bool {
	sum, size := r.Sum(x)
	slack := float64(roundoff * size)
	return sum >= r.Low-slack && sum <= r.High+slack
}

// A Polytope is a box that some rows cut.
type Polytope struct {
	Rows         []Row
	Lower, Upper []float64 // infinite where there is no bound
	Integer      []int     // the coordinates that Snap makes whole
	Units        []float64 // that distances are measured in, or nil for ones
}

// New returns a polytope in dim coordinates. lower, upper and units may be nil.
func New(dim int, rows []Row, lower, upper []float64, integer []int, units []float64) *Polytope {
	if lower == nil {
		lower = kernel.Filled(dim, math.Inf(-1))
	}
	if upper == nil {
		upper = kernel.Filled(dim, math.Inf(1))
	}
	return &Polytope{rows, lower, upper, integer, units}
}

// inside reports whether x meets all rows: inequalities to the last bit, since a model may
// take the root of what is left.
func (p *Polytope) inside(x []float64) bool {
	return !slices.ContainsFunc(p.Rows, func(r Row) bool {
		sum, _ := r.Sum(x)
		return !r.Holds(x) || r.Low < r.High && (sum < r.Low || sum > r.High)
	})
}

func (p *Polytope) clamp(x []float64) {
	for i, v := range x {
		x[i] = min(max(v, p.Lower[i]), p.Upper[i])
	}
}

// Project moves x to the nearest point of the polytope, whole or not. If it finds none, it
// reports false and leaves x as it was.
func (p *Polytope) Project(x []float64) bool {
	y := slices.Clone(x)
	if p.clamp(y); p.inside(y) {
		copy(x, y)
		return true
	}
	// From far away the first pass loses digits, which the second makes up for.
	copy(y, x)
	for range 2 {
		if !p.moved(y, 0) {
			return false
		}
	}
	if within := slices.Clone(y); !p.inside(y) && p.moved(within, roundoff) {
		y = within
	}
	if slices.ContainsFunc(p.Rows, func(r Row) bool { return !r.Holds(y) }) {
		return false
	}
	copy(x, y)
	return true
}

// Snap is Project to a point whose Integer coordinates are whole. That is near, but need
// not be the nearest. It branches and bounds, and gives up after so many projections.
func (p *Polytope) Snap(x []float64, projections int) bool {
	y := slices.Clone(x)
	for _, i := range p.Integer {
		y[i] = math.Round(y[i]) + 0 // -0 becomes 0
	}
	if p.clamp(y); p.inside(y) {
		copy(x, y)
		return true
	}
	return p.branch(x, &projections)
}

func (p *Polytope) branch(x []float64, projections *int) bool {
	y := slices.Clone(x)
	if *projections--; *projections < 0 || !p.Project(y) {
		return false
	}
	const nearlyWhole = 1e-7
	at := slices.IndexFunc(p.Integer, func(i int) bool { return math.Abs(y[i]-math.Round(y[i])) > nearlyWhole })
	if at < 0 {
		fixed := p
		for _, i := range p.Integer {
			whole := math.Round(y[i]) + 0
			fixed = fixed.Narrowed(i, whole, whole)
		}
		return fixed.Project(x)
	}
	i := p.Integer[at]
	first, second := p.Narrowed(i, p.Lower[i], math.Floor(y[i])), p.Narrowed(i, math.Ceil(y[i]), p.Upper[i])
	if math.Round(y[i]) > y[i] {
		first, second = second, first
	}
	return first.branch(x, projections) || second.branch(x, projections)
}

// Narrowed returns a copy in which coordinate i has other bounds.
func (p *Polytope) Narrowed(i int, lower, upper float64) *Polytope {
	q := *p
	q.Lower, q.Upper = slices.Clone(p.Lower), slices.Clone(p.Upper)
	q.Lower[i], q.Upper[i] = lower, upper
	return &q
}
