package core

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/polytope"
)

// A Domain is the set of points that a problem allows: a box, perhaps cut by linear constraints, in which some coordinates
// take whole numbers. Methods may treat those as real, since the objective rounds them.
// Nothing changes a Domain once it is made.
type Domain struct {
	lower, upper []float64 // infinite where there is no bound
	bounded      bool
	whole        []bool
	choice       []bool             // those of the whole coordinates that have no order
	polytope     *polytope.Polytope // the box, cut by the linear constraints
}

func newDomain(p *Problem) (*Domain, error) {
	dim := len(p.X0)
	d := &Domain{lower: p.Lower, upper: p.Upper, bounded: p.Lower != nil || p.Upper != nil, whole: make([]bool, dim)}
	if d.lower == nil {
		d.lower = kernel.Filled(dim, math.Inf(-1))
	}
	if d.upper == nil {
		d.upper = kernel.Filled(dim, math.Inf(1))
	}
	if len(d.lower) != dim || len(d.upper) != dim {
		return nil, errors.New("the bounds must be as long as X0")
	}
	for i := range dim {
		if !(d.lower[i] <= d.upper[i]) {
			return nil, fmt.Errorf("the bounds of coordinate %d leave no room", i)
		}
	}
	for _, i := range p.Integer {
		if i < 0 || i >= dim {
			return nil, fmt.Errorf("the Integer coordinate %d is none of those of X0, which count from 0 to %d", i, dim-1)
		}
		d.whole[i] = true
	}
	d.polytope = polytope.New(dim, p.Linear, d.lower, d.upper, p.Integer, p.Scale)
	d.bounded = d.bounded || p.Linear != nil
	d.choice = make([]bool, dim)
	for _, i := range p.Choices {
		if !slices.Contains(p.Integer, i) || math.IsInf(d.Width(i), 1) {
			return nil, fmt.Errorf("the coordinate %d is among the Choices, so it must be Integer and have both bounds", i)
		}
		d.choice[i] = true
	}
	return d, nil
}

// Bounded reports whether the problem has bounds.
func (d *Domain) Bounded() bool { return d.bounded }

// Whole reports whether coordinate i takes whole numbers.
func (d *Domain) Whole(i int) bool { return d.whole[i] }

// AnyWhole reports whether some coordinate does.
func (d *Domain) AnyWhole() bool { return slices.Contains(d.whole, true) }

// Choice reports whether the whole values of coordinate i stand for words, which have no order.
func (d *Domain) Choice(i int) bool { return d.choice[i] }

// Width returns the distance between the bounds of coordinate i, which may be infinite.
func (d *Domain) Width(i int) float64 { return d.upper[i] - d.lower[i] }

// Room returns how far coordinate i may fall and rise from v.
func (d *Domain) Room(i int, v float64) (down, up float64) { return v - d.lower[i], d.upper[i] - v }

// Contains reports whether x is within the bounds.
func (d *Domain) Contains(x []float64) bool {
	for i, v := range x {
		if v < d.lower[i] || v > d.upper[i] {
			return false
		}
	}
	return true
}

// Clamp returns the value nearest to v that is within the bounds of coordinate i.
func (d *Domain) Clamp(i int, v float64) float64 { return min(max(v, d.lower[i]), d.upper[i]) }

// Polytope returns the Domain as one. It must not be changed.
func (d *Domain) Polytope() *polytope.Polytope { return d.polytope }

// Project moves x to the nearest point within the bounds and the linear constraints.
func (d *Domain) Project(x []float64) {
	if !d.bounded || d.polytope.Rows != nil && d.polytope.Project(x) {
		return
	}
	for i, v := range x {
		x[i] = d.Clamp(i, v)
	}
}

// ProjectPoints projects each of some points, whose Base must be within the bounds.
func (d *Domain) ProjectPoints(p *Points) {
	if !d.bounded {
		return
	}
	for x := range slices.Chunk(p.Dense, p.Dim) {
		d.Project(x)
	}
	for j, i := range p.Coord {
		if i >= 0 {
			p.Value[j] = d.Clamp(int(i), p.Value[j])
		}
	}
}

// Sample turns u, which is uniform from 0 to 1, into a value that is uniform between
// the bounds of coordinate i. Its Width must be finite.
func (d *Domain) Sample(i int, u float64) float64 { return d.lower[i] + float64(d.Width(i)*u) }

// Inset returns the value nearest to v from which coordinate i has room to fall by down
// and to rise by up. If none has, the room to fall comes first.
func (d *Domain) Inset(i int, v, down, up float64) float64 {
	return d.Clamp(i, max(min(v, d.upper[i]-up), d.lower[i]+down))
}

// DropHeld zeroes v in the coordinates that a bound holds: those in which x is on a
// bound, and the way down the gradient g leads out of it.
func (d *Domain) DropHeld(v, x, g []float64) {
	if !d.bounded {
		return
	}
	for i := range v {
		if x[i] <= d.lower[i] && g[i] >= 0 || x[i] >= d.upper[i] && g[i] <= 0 {
			v[i] = 0
		}
	}
}

// Fold maps any v into the bounds of coordinate i. It reflects at a margin beyond each,
// and bends within the margin, so that a minimum on a bound becomes a smooth one.
func (d *Domain) Fold(i int, v, margin float64) float64 {
	if margin == 0 {
		return d.Clamp(i, v)
	}
	lower, upper := d.lower[i], d.upper[i]
	low, high := lower-margin, upper+margin
	if period := 2 * (high - low); (v < low || v > high) && !math.IsInf(period, 1) {
		v = low + math.Mod(math.Abs(v-low), period)
	}
	if v < low {
		v = low + (low - v)
	} else if v > high {
		v = high - (v - high)
	}
	switch {
	case v < lower+margin:
		return lower + float64((v-low)*((v-low)/(4*margin)))
	case v > upper-margin:
		return upper - float64((high-v)*((high-v)/(4*margin)))
	}
	return v
}
