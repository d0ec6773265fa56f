package model

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/linalg"
	"github.com/sweep/sweep/solver/internal/vec"
)

const (
	// A step that the region limits is at least this many radii long. Moré and Sorensen
	// (SIAM J. Sci. Stat. Comput. 4, 1983) also allow a tenth.
	nearEdge = 0.9
	// mostMultipliers limits the search for such a step.
	mostMultipliers = 40
	// Rounding to whole numbers may lengthen a step to this many radii.
	roundedLength = 1.5
)

// lowest returns the allowed point of the region where a model about the centre is lowest.
func (s *search) lowest(model polynomial) []float64 {
	lower, upper := s.space.room(s.centre.x)
	x := s.lowestWithin(model, lower, upper)
	if len(s.space.whole) == 0 {
		return x
	}
	// The other coordinates make up for the rounding. If that fails, the whole numbers stay.
	if x = s.lowestWith(model, x); s.distance(x) <= roundedLength && model.at(s.moveTo(x)) < 0 {
		return x
	}
	return s.lowestWith(model, s.centre.x)
}

// lowestWith is lowest among the points that have the same whole numbers as x.
func (s *search) lowestWith(model polynomial, x []float64) []float64 {
	lower, upper := s.space.room(s.centre.x)
	for _, i := range s.space.whole {
		lower[i] = x[i] - s.centre.x[i]
		upper[i] = lower[i]
	}
	return s.lowestWithin(model, lower, upper)
}

// lowestWithin is lowest within some bounds on the move, with whole numbers taken as real
// and then rounded.
func (s *search) lowestWithin(model polynomial, lower, upper []float64) []float64 {
	p := subproblem{model: model, region: s.region, lower: lower, upper: upper}
	move := p.solve()
	if s.wall.bars(move) {
		p.model = s.wall.onto(model, s.region)
		move = p.solve()
	}
	return s.space.snap(plus(s.centre.x, 1, move))
}

// A subproblem is to minimise a model within a region, and within bounds on the move.
type subproblem struct {
	model        polynomial
	region       *ellipsoid
	lower, upper []float64

	factor linalg.Cholesky
}

// solve finds by bisection the least λ for which the minimum of the model plus ½λsᵀMs
// is in the region. If the bounds leave no such move, it returns the shortest.
func (p *subproblem) solve() []float64 {
	const stride = 8 // the factor between trials, until λ is bracketed
	if move, ok := p.penalised(0); ok && p.region.length(move) <= 1 {
		return move
	}
	best := p.clamp(make([]float64, p.region.dim))
	low, high := 0.0, math.Inf(1)
	multiplier := p.region.rise(p.model.gradient) / ((1 + nearEdge) / 2) // right for a linear model
	for range mostMultipliers {
		move, ok := p.penalised(multiplier)
		length := p.region.length(move)
		if ok && length <= 1 {
			if best, high = move, multiplier; length >= nearEdge {
				break
			}
		} else if low = multiplier; ok && math.IsInf(high, 1) {
			best = move
		}
		switch {
		case math.IsInf(high, 1):
			multiplier *= stride
		case low == 0:
			multiplier /= stride
		default:
			multiplier = math.Sqrt(low) * math.Sqrt(high)
		}
	}
	return best
}

func (p *subproblem) clamp(move []float64) []float64 {
	for i, v := range move {
		move[i] = min(max(v, p.lower[i]), p.upper[i])
	}
	return move
}

// penalised minimises the model plus ½λsᵀMs within the bounds, by an active-set method.
// It reports false if that sum is not convex in the coordinates that no bound holds.
func (p *subproblem) penalised(multiplier float64) (move []float64, ok bool) {
	d := p.region.dim
	sum := polynomial{p.model.gradient, plus(p.model.hessian, multiplier, p.region.metric)}
	move = p.clamp(make([]float64, d))
	free := p.free(sum, move)
	for range 3 * d { // a pass holds or frees a coordinate; the limit guards against cycles
		newton, ok := p.newton(sum.about(move), free)
		if !ok {
			return move, false
		}
		share, blocked, bound := 1.0, -1, 0.0
		for k, i := range free {
			end := move[i] + newton[i]
			if inside := min(max(end, p.lower[i]), p.upper[i]); inside != end && (inside-move[i])/newton[i] <= share {
				share, blocked, bound = (inside-move[i])/newton[i], k, inside
			}
		}
		kernel.Axpy(move, share, newton, move)
		if blocked >= 0 {
			move[free[blocked]] = bound
			free = slices.Delete(free, blocked, blocked+1)
			continue
		}
		before := free
		if free = p.free(sum, move); len(free) <= len(before) {
			break
		}
	}
	return p.clamp(move), true
}

// free lists the coordinates in which no bound bars the way down from a move.
func (p *subproblem) free(model polynomial, move []float64) (free []int) {
	for i, slope := range model.about(move).gradient {
		if (move[i] > p.lower[i] || slope < 0) && (move[i] < p.upper[i] || slope > 0) {
			free = append(free, i)
		}
	}
	return free
}

// newton returns the move to a model's minimum in some coordinates, if it has one.
func (p *subproblem) newton(model polynomial, free []int) ([]float64, bool) {
	d, n := p.region.dim, len(free)
	matrix, down := make([]float64, n*n), make([]float64, n)
	for k, i := range free {
		down[k] = -model.gradient[i]
		for l, j := range free[:k+1] {
			matrix[k*n+l] = model.hessian[i*d+j]
		}
	}
	if !p.factor.Factor(matrix, n) {
		return nil, false
	}
	p.factor.Solve(down)
	move := make([]float64, d)
	for k, i := range free {
		move[i] = down[k]
	}
	return move, vec.Finite(move...)
}
