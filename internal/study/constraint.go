package study

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/polytope"
)

// A Linear is a constraint on the configurations of a series: the sum of the values, each
// times the factor of its axis, is at most Limit. A parameter that does not apply counts as 0.
type Linear struct {
	Factors []float64 `json:"factors"`
	Limit   float64   `json:"limit"`
	Equal   bool      `json:"equal,omitempty"` // the sum must be Limit itself
}

func (l Linear) row() polytope.Row {
	if l.Equal {
		return polytope.Row{A: l.Factors, Low: l.Limit, High: l.Limit}
	}
	return polytope.Row{A: l.Factors, Low: math.Inf(-1), High: l.Limit}
}

// numbers returns the value of each axis, and 0 for one that is no number or does not apply.
func (s *Series) numbers(params Params) []float64 {
	x := make([]float64, len(s.Axes))
	for _, p := range params {
		if !p.IsText {
			x[s.Axis(p.Name)] = p.Num
		}
	}
	return x
}

// Allows reports whether a configuration meets the linear constraints.
func (s *Series) Allows(params Params) bool {
	return !slices.ContainsFunc(s.Linear, func(l Linear) bool { return !l.row().Holds(s.numbers(params)) })
}

// Has reports whether the series, which is not Sampled, holds a combination of values.
func (s *Series) Has(config int) bool {
	return s.distinct(config) && (s.Linear == nil || s.Allows(s.Params(config)))
}

// MovedInside returns a configuration near params that meets the linear constraints. It
// returns params if it finds none.
func (s *Series) MovedInside(params Params) Params {
	if s.Allows(params) {
		return params
	}
	x := s.numbers(params)
	region, free := s.regionAbout(params)
	moved := slices.Clone(params)
	for _, i := range free { // lists are settled one by one, and the others make up for that
		axis := s.Axis(params[i].Name)
		if a := &s.Axes[axis]; a.Range == nil && region.Project(x) {
			moved[i].Value = a.Values[a.Nearest(Value{Num: x[axis]})]
			region = region.Narrowed(axis, moved[i].Num, moved[i].Num)
		}
	}
	if !region.Project(x) {
		return params
	}
	for _, i := range free {
		if axis := s.Axis(params[i].Name); s.Axes[axis].Range != nil {
			moved[i].Value = s.FromRange(x[axis])
		}
	}
	return moved
}

// regionAbout returns the values that the axes may take if only those in a constraint
// move, and the places of those among params.
func (s *Series) regionAbout(params Params) (region *polytope.Polytope, free []int) {
	region = &polytope.Polytope{Lower: s.numbers(params), Upper: s.numbers(params), Units: slices.Repeat([]float64{1}, len(s.Axes))}
	for _, l := range s.Linear {
		region.Rows = append(region.Rows, l.row())
	}
	for i, p := range params {
		axis := s.Axis(p.Name)
		a := &s.Axes[axis]
		if len(a.Values) == 1 || !slices.ContainsFunc(s.Linear, func(l Linear) bool { return l.Factors[axis] != 0 }) {
			continue
		}
		ends := a.Range
		if ends == nil {
			ends = &Range{Low: a.Values[0].Num, High: a.Values[len(a.Values)-1].Num}
		}
		region.Lower[axis], region.Upper[axis], region.Units[axis] = ends.Low, ends.High, ends.High-ends.Low
		free = append(free, i)
	}
	return region, free
}
