// Package linalg holds the little linear algebra that methods and searches need.
// It sums in a fixed order, where gonum would give other bits on other machines.
package linalg

import (
	"math"

	"github.com/sweep/sweep/internal/kernel"
)

type pair struct {
	s, y     []float64
	sy, mult float64
}

// An LBFGS holds the latest curvature pairs.
type LBFGS struct {
	Size     int       // how many pairs it keeps
	Diagonal []float64 // the shape of the initial matrix; nil for the identity

	pairs []pair
	scale float64
}

// Len returns the number of pairs held.
func (m *LBFGS) Len() int { return len(m.pairs) }

// Clear forgets every pair.
func (m *LBFGS) Clear() { m.pairs = m.pairs[:0] }

// Push adds a step s and the change y in the gradient over it, unless they show
// no positive curvature.
func (m *LBFGS) Push(s, y []float64) {
	sy, yy := kernel.Dot(s, y), kernel.Dot(y, y)
	if !(sy > 1e-12*math.Sqrt(kernel.Dot(s, s))*math.Sqrt(yy)) || yy == 0 {
		return
	}
	if m.Diagonal != nil {
		yy = 0
		for i, v := range y {
			yy += float64(v * v * m.Diagonal[i])
		}
	}
	var p pair
	if len(m.pairs) == m.Size {
		p = m.pairs[0]
		m.pairs = append(m.pairs[:0], m.pairs[1:]...)
	}
	m.pairs = append(m.pairs, pair{s: append(p.s[:0], s...), y: append(p.y[:0], y...), sy: sy})
	m.scale = sy / yy
}

// Apply multiplies v by the approximation, with the two-loop recursion.
func (m *LBFGS) Apply(v []float64) {
	scale := 1.0
	for i := len(m.pairs) - 1; i >= 0; i-- {
		p := &m.pairs[i]
		p.mult, scale = kernel.Dot(p.s, v)/p.sy, m.scale
		kernel.Axpy(v, -p.mult, p.y, v)
	}
	for i := range v {
		v[i] *= scale
		if m.Diagonal != nil {
			v[i] *= m.Diagonal[i]
		}
	}
	for _, p := range m.pairs {
		kernel.Axpy(v, p.mult-kernel.Dot(p.y, v)/p.sy, p.s, v)
	}
}
