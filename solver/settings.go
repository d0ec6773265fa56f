package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Settings choose a gradient method. Only Budget must be set. With no Method it
// is fd-lbfgs with a line search, central differences and a Memory of 30, which
// needs no tuning on a smooth problem.
type Settings struct {
	// Method is fd, gs, ss, rc or rs (the paper's), fd-lbfgs or spsa.
	Method string
	// N is the number of directions, at most d for rc and rs. It is always d for
	// fd and fd-lbfgs. The default is d, and 1 for spsa.
	N int
	// Nu is the sampling radius ν > 0. The default is 1e-8.
	Nu float64
	// Alpha is the step size α > 0 of a constant step, or spsa's first.
	Alpha float64
	// Step is "constant" or "line-search". The default is constant if Alpha is set.
	Step string
	// Difference is "forward" (the default) or "central". spsa is always central.
	Difference string
	// Sampling sets the batch size: "norm" (the paper's test, and the default),
	// "averaged", "geometric" or "fixed". spsa's batch is always fixed.
	Sampling string
	// Theta is the θ > 0 of the norm and the averaged test. The default is 0.9.
	Theta float64
	// Growth is the factor per iteration, at least 1, of geometric sampling. The
	// default is 1.01.
	Growth float64
	// Memory is the number of curvature pairs of fd-lbfgs. The default is 10.
	Memory int

	// Budget is the most evaluations of f(x, ζ) that the run may use.
	Budget int64
	// Seed picks the directions and the samples.
	Seed int64
	// Observe, if set, is called with the start and after every iteration. X is
	// valid during the call only.
	Observe func(Result)
}

// Minimize runs until the next iteration does not fit in the budget. Diverging
// is a result, not an error.
func Minimize(ctx context.Context, p Problem, s Settings) (Result, error) {
	if s.Method == "" {
		s.Method, s.Difference, s.Memory = "fd-lbfgs", cmp.Or(s.Difference, "central"), cmp.Or(s.Memory, 30)
	}
	m, ok := Lookup(s.Method).(*gradientMethod)
	if !ok {
		return Result{}, fmt.Errorf("solver: unknown method %q; Run takes those that are no gradient methods", s.Method)
	}
	o, err := newOracle(ctx, p, RunOptions{Budget: s.Budget, Seed: s.Seed, Observe: s.Observe})
	if err != nil {
		return Result{}, fmt.Errorf("solver: %w", err)
	}
	return o.finish(m.descend(o, s))
}

// complete gives the settings that are zero their defaults.
func (m *gradientMethod) complete(s *Settings, d int) {
	if m.directions == &signs {
		s.N, s.Difference, s.Sampling, s.Step = cmp.Or(s.N, 1), "central", "fixed", "constant"
	}
	if s.N == 0 || m.directions == &allCoordinates {
		s.N = d
	}
	if s.Step == "" && s.Alpha == 0 {
		s.Step = "line-search"
	}
	s.Step, s.Difference, s.Sampling = cmp.Or(s.Step, "constant"), cmp.Or(s.Difference, differenceAxis.Default), cmp.Or(s.Sampling, samplingAxis.Default)
	s.Nu, s.Theta = cmp.Or(s.Nu, radiusAxis.usual()), cmp.Or(s.Theta, thetaAxis.usual())
	s.Growth, s.Memory = cmp.Or(s.Growth, growthAxis.usual()), cmp.Or(s.Memory, int(memoryAxis.usual()))
}

// usual returns the number that an axis has in a single run.
func (a Axis) usual() float64 {
	v, _ := strconv.ParseFloat(cmp.Or(a.Alone, a.Default), 64) // the axes here have plain numbers
	return v
}

// check refuses settings that are out of range.
func (m *gradientMethod) check(s *Settings, r *run) error {
	d, tests := len(r.X), slices.Contains(thetaAxis.Is, s.Sampling)
	return errors.Join(
		require(r.Batch >= 2 || !tests || r.problem.MaxBatch == 1, "a variance needs a first batch of at least 2"),
		require(s.N >= 1 && (s.N <= d || !m.directions.orthonormal), "N is out of range"),
		require(positive(s.Nu), "Nu must be positive"),
		require(positive(s.Alpha) || s.Step != "constant", "a constant step needs a positive Alpha"),
		require(positive(s.Theta), "Theta must be positive"),
		require(positive(s.Growth) && s.Growth >= 1, "Growth must be at least 1"),
		require(s.Memory >= 1, "Memory must be positive"),
		oneOf("Step", s.Step, "constant", "line-search"),
		oneOf("Difference", s.Difference, differenceAxis.Choices...),
		oneOf("Sampling", s.Sampling, samplingAxis.Choices...),
	)
}

func positive(v float64) bool { return v > 0 && !math.IsInf(v, 1) }

func require(ok bool, message string) error {
	if ok {
		return nil
	}
	return errors.New(message)
}

func oneOf(name, value string, choices ...string) error {
	if slices.Contains(choices, value) {
		return nil
	}
	return fmt.Errorf("%s is %q; it takes %s", name, value, strings.Join(choices, ", "))
}
