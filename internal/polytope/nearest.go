package polytope

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/linalg"
)

// A halfspace holds the moves z with normal·z ≥ least. Its normal has length 1.
type halfspace struct {
	normal []float64
	least  float64
	slack  float64 // by which rounding may miss it
	// The High of a row gives a halfspace with that row's number and length. Others have the row -1.
	row    int
	length float64
}

// halfspaces returns the polytope as seen from x, in its units. Coordinates that are in no
// row, or are fixed, have no part in it; free lists the others. Inequalities are narrowed
// by a share of their terms. It reports false if a row without free coordinates fails.
func (p *Polytope) halfspaces(x []float64, inset float64) (all []halfspace, free []int, ok bool) {
	for i := range x {
		if p.Lower[i] < p.Upper[i] && slices.ContainsFunc(p.Rows, func(r Row) bool { return r.A[i] != 0 }) {
			free = append(free, i)
		} else {
			x[i] = min(max(x[i], p.Lower[i]), p.Upper[i])
		}
	}
	add := func(normal []float64, least, size float64, row int) {
		length := math.Sqrt(kernel.Dot(normal, normal))
		for k := range normal {
			normal[k] /= length
		}
		if !math.IsInf(least, -1) {
			all = append(all, halfspace{normal, least / length, roundoff / 100 * size / length, row, length})
		}
	}
	for j, r := range p.Rows {
		up, down := make([]float64, len(free)), make([]float64, len(free))
		for k, i := range free {
			up[k] = r.A[i] * p.unit(i)
			down[k] = -up[k]
		}
		sum, size := r.Sum(x)
		margin := 0.0
		if r.Low < r.High {
			margin = float64(inset * size)
		}
		if slices.ContainsFunc(up, func(a float64) bool { return a != 0 }) {
			add(up, r.Low+margin-sum, size, -1)
			add(down, sum+margin-r.High, size, j)
		} else if !r.Holds(x) {
			return nil, nil, false
		}
	}
	for k, i := range free {
		up, down := make([]float64, len(free)), make([]float64, len(free))
		up[k], down[k] = p.unit(i), -p.unit(i)
		add(up, p.Lower[i]-x[i], math.Abs(x[i]), -1)
		add(down, x[i]-p.Upper[i], math.Abs(x[i]), -1)
	}
	return all, free, true
}

func (p *Polytope) unit(i int) float64 {
	if p.Units == nil {
		return 1
	}
	return p.Units[i]
}

// nearest moves x to the nearest point, by the dual method of Goldfarb and Idnani (1983):
// it takes in the most violated halfspace, and lets go of those that then hold nothing back.
func (p *Polytope) nearest(x []float64, inset float64) (active []halfspace, multipliers []float64, ok bool) {
	all, free, ok := p.halfspaces(x, inset)
	if !ok || len(free) == 0 {
		return nil, nil, ok
	}
	s := activeSet{z: make([]float64, len(free))}
	for range 10 * len(all) { // it needs about one round for each halfspace that ends active
		worst, violation, moved := -1, 0.0, math.Sqrt(kernel.Dot(s.z, s.z))
		for j, h := range all {
			if v := h.least - kernel.Dot(h.normal, s.z); v > max(violation, h.slack, roundoff/100*moved) {
				worst, violation = j, v
			}
		}
		if worst < 0 {
			for k, i := range free {
				x[i] += float64(s.z[k] * p.unit(i))
			}
			p.clamp(x)
			return s.active, s.multipliers, true
		}
		if !s.takeIn(all[worst]) {
			break
		}
	}
	return nil, nil, false
}

// Multipliers moves x to the nearest point, but for rounding, and returns the Lagrange
// multiplier of the High of each row. It returns nil if it finds no point.
func (p *Polytope) Multipliers(x []float64) []float64 {
	active, multipliers, ok := p.nearest(x, 0)
	if !ok {
		return nil
	}
	byRow := make([]float64, len(p.Rows))
	for k, h := range active {
		if h.row >= 0 {
			byRow[h.row] = multipliers[k] / h.length
		}
	}
	return byRow
}

// moved moves x to the nearest point, and reports whether there is one.
func (p *Polytope) moved(x []float64, inset float64) bool {
	_, _, ok := p.nearest(x, inset)
	return ok
}

// An activeSet holds the halfspaces on whose borders the move z lies, with their multipliers.
type activeSet struct {
	z           []float64
	active      []halfspace
	multipliers []float64
}

// takeIn moves z onto the border of h. It reports false if that contradicts the active ones.
func (s *activeSet) takeIn(h halfspace) bool {
	const dependent = 1e-13 // the squared length below which a direction is none
	for multiplier := 0.0; ; {
		direction, shares, ok := s.split(h.normal)
		if !ok {
			return false
		}
		step, blocking := math.Inf(1), -1
		if length := kernel.Dot(direction, direction); length > dependent {
			step = (h.least - kernel.Dot(h.normal, s.z)) / length
		} else {
			clear(direction)
		}
		for k, share := range shares {
			if share > dependent && s.multipliers[k]/share < step {
				step, blocking = s.multipliers[k]/share, k
			}
		}
		if math.IsInf(step, 1) || math.IsNaN(step) {
			return false
		}
		kernel.Axpy(s.z, step, direction, s.z)
		for k, share := range shares {
			s.multipliers[k] -= float64(step * share)
		}
		if multiplier += step; blocking < 0 {
			s.active, s.multipliers = append(s.active, h), append(s.multipliers, multiplier)
			return true
		}
		s.active, s.multipliers = slices.Delete(s.active, blocking, blocking+1), slices.Delete(s.multipliers, blocking, blocking+1)
	}
}

// split writes a normal as shares of the active ones, plus a direction along all their borders.
func (s *activeSet) split(normal []float64) (direction, shares []float64, ok bool) {
	n := len(s.active)
	gram := make([]float64, n*n)
	for k, a := range s.active {
		shares = append(shares, kernel.Dot(a.normal, normal))
		for l, b := range s.active[:k+1] {
			gram[k*n+l] = kernel.Dot(a.normal, b.normal)
		}
	}
	var c linalg.Cholesky
	if !c.Factor(gram, n) {
		return nil, nil, false
	}
	c.Solve(shares)
	direction = slices.Clone(normal)
	for k, a := range s.active {
		kernel.Axpy(direction, -shares[k], a.normal, direction)
	}
	return direction, shares, true
}
