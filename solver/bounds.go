package solver

import (
	"errors"
	"fmt"
	"math"

	"github.com/sweep/sweep/internal/kernel"
)

// A box bounds x. A nil box bounds nothing.
type box struct {
	lower, upper []float64
	centre, work []float64
}

func newBox(p *Problem) (*box, error) {
	if p.Lower == nil && p.Upper == nil {
		return nil, nil
	}
	d := len(p.X0)
	b := &box{lower: p.Lower, upper: p.Upper, centre: make([]float64, d), work: make([]float64, d)}
	if b.lower == nil {
		b.lower = kernel.Filled(d, math.Inf(-1))
	}
	if b.upper == nil {
		b.upper = kernel.Filled(d, math.Inf(1))
	}
	if len(b.lower) != d || len(b.upper) != d {
		return nil, errors.New("the bounds must be as long as X0")
	}
	for i := range d {
		if !(b.lower[i] <= b.upper[i]) {
			return nil, fmt.Errorf("the bounds of coordinate %d leave no room", i)
		}
	}
	return b, nil
}

func (b *box) clamp(i int, v float64) float64 { return min(max(v, b.lower[i]), b.upper[i]) }

func (b *box) project(x []float64) {
	if b == nil {
		return
	}
	for i, v := range x {
		x[i] = b.clamp(i, v)
	}
}

// inset returns the point nearest to x from which every probe stays in the box.
// The gradient is estimated there, which moves it by O(ν). Cutting the probes
// short at x would shrink it by a fixed factor.
func (b *box) inset(x []float64, d *directions, nu float64, units []float64, central bool) []float64 {
	copy(b.centre, x)
	keepClear := func(i int, down, up float64) {
		if central {
			down = max(down, up)
			up = down
		}
		b.centre[i] = b.clamp(i, max(min(x[i], b.upper[i]-float64(nu*units[i]*up)), b.lower[i]+float64(nu*units[i]*down)))
	}
	if d.kind.coordinates {
		for _, i := range d.coords {
			keepClear(int(i), 0, 1)
		}
		return b.centre
	}
	for i := range x {
		down, up := 0.0, 0.0
		for j := range d.n {
			down, up = max(down, -d.u[j*d.dim+i]), max(up, d.u[j*d.dim+i])
		}
		keepClear(i, down, up)
	}
	return b.centre
}

// projectPoints catches rounding, and boxes narrower than the probes.
func (b *box) projectPoints(p *Points) {
	for at := 0; at < len(p.Dense); at += p.Dim {
		b.project(p.Dense[at : at+p.Dim])
	}
	for j, i := range p.Coord {
		if i >= 0 {
			p.Value[j] = b.clamp(int(i), p.Value[j])
		}
	}
}

// dropHeld zeroes v where x is on a bound that −g points out of.
func (b *box) dropHeld(v, x, g []float64) {
	if b == nil {
		return
	}
	for i := range v {
		if x[i] <= b.lower[i] && g[i] >= 0 || x[i] >= b.upper[i] && g[i] <= 0 {
			v[i] = 0
		}
	}
}

// free returns g without its held coordinates, valid until the next call.
func (b *box) free(x, g []float64) []float64 {
	if b == nil {
		return g
	}
	copy(b.work, g)
	b.dropHeld(b.work, x, g)
	return b.work
}

// holds reports whether x is within the bounds.
func (b *box) holds(x []float64) bool {
	for i := 0; b != nil && i < len(x); i++ {
		if x[i] < b.lower[i] || x[i] > b.upper[i] {
			return false
		}
	}
	return true
}
