package gp

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/linalg"
)

// offsetWarp is nearly linear up to twice the median's distance from the best.
var offsetWarp = NearBest(10)

// Offsets estimates what each of some groups, counted from 0, adds to its losses.
// Unlike the shift of a Grouped kind, they are meant to be taken out before a warp,
// so they may dwarf all else.
func Offsets(all []Observation, words []bool, groups int) []float64 {
	offsets := make([]float64, groups)
	if groups == 1 {
		return offsets
	}
	s, level := Fit(all, words, offsetWarp), slices.Clone(all)
	// Until the offsets are taken out they look like noise, and blur the shape.
	for round := 1; s.improveOffsets(level, offsets) && round < offsetRounds; round++ {
		for i, o := range all {
			level[i].Loss = o.Loss - offsets[o.Group]
		}
		s = s.Refit(level)
	}
	return offsets
}

// improveOffsets is given observations from which the offsets have been taken. It
// reports whether there are any.
func (s Shape) improveOffsets(level []Observation, offsets []float64) bool {
	points, losses := split(level)
	targets, _ := offsetWarp(losses)
	if targets == nil {
		return false
	}
	best, median := slices.Min(losses), slices.Sorted(slices.Values(losses))[len(losses)/2]
	slope := (targets[slices.Index(losses, median)] - slices.Min(targets)) / (median - best)
	if !(slope > 0 && slope <= math.MaxFloat64) {
		return false
	}
	groups := make([]int, len(level))
	for i, o := range level {
		groups[i] = -1 // the warp flattens bad losses, and an offset with them
		if o.Loss-best <= 2*(median-best) {
			groups[i], targets[i] = o.Group, targets[i]+float64(slope*offsets[o.Group])
		}
	}
	for group, offset := range s.regress(points, targets, groups, len(offsets)) {
		offsets[group] = offset / slope
	}
	return slices.Max(offsets) > 0
}

// regress estimates what each group adds to the targets at its points, beside a process
// of this shape (section 2.7). groups[i] is negative for a point of no group. The offsets
// sum to 0. They shrink to 0 as far as chance explains them, after James and Stein.
func (s Shape) regress(points [][]float64, targets []float64, groups []int, count int) []float64 {
	n, offsets := len(points), make([]float64, count)
	m := Model{shape: s, points: points, work: make([]float64, n)}
	if !m.factorise(nil, kernel.Filled(n, s.noise)) {
		return offsets
	}
	// Each column marks a group, less its share of all groups.
	columns := make([][]float64, count)
	for g := range columns {
		columns[g] = make([]float64, n)
		for i, group := range groups {
			if group == g {
				columns[g][i]++
			}
			if group >= 0 {
				columns[g][i] -= 1 / float64(count)
			}
		}
	}
	normal, right := make([]float64, count*count), make([]float64, count)
	for g, column := range columns {
		_, weights := s.solveCentred(&m.factor, column)
		for other := range g + 1 {
			normal[g*count+other] = kernel.Dot(weights, columns[other])
		}
		normal[g*count+g] += 1 / offsetVariance
		right[g] = kernel.Dot(weights, targets)
	}
	var factor linalg.Cholesky
	if !factor.Factor(normal, count) {
		return offsets
	}
	copy(offsets, right)
	factor.Solve(offsets)
	// By chance alone this is χ², with a degree of freedom for all groups but one.
	surprise := max(kernel.Dot(offsets, right), math.SmallestNonzeroFloat64)
	for g := range offsets {
		offsets[g] *= max(1-chanceMargin*float64(count-1)/surprise, 0)
	}
	return offsets
}

const (
	offsetRounds   = 3
	offsetVariance = 25.0 // of a wide prior, for targets of variance 1
	chanceMargin   = 2    // how many times what chance gives on average counts as nothing
)
