package solver

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Settings choose a method. Only Budget must be set. With no Method it is that of
// `sweep solve`, which needs no tuning: fd-lbfgs with a line search, central
// differences and a Memory of 30.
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

// A method is a kind of direction, with a rule for the step.
type method struct {
	name       string
	directions *directionKind
	stepper    func(*run) stepper
}

var methods = []method{
	{"fd", &allCoordinates, gradientStepper},
	{"gs", &gaussian, gradientStepper},
	{"ss", &sphere, gradientStepper},
	{"rc", &someCoordinates, gradientStepper},
	{"rs", &subspace, gradientStepper},
	{"fd-lbfgs", &allCoordinates, newQuasiNewton},
	{"spsa", &signs, newSPSA},
}

// resolve fills in the defaults and checks the ranges.
func (s *Settings) resolve(p *Problem) (*method, error) {
	if s.Method == "" {
		s.Method, s.Difference, s.Memory = "fd-lbfgs", cmp.Or(s.Difference, "central"), cmp.Or(s.Memory, 30)
	}
	i := slices.IndexFunc(methods, func(m method) bool { return m.name == s.Method })
	if i < 0 {
		return nil, fmt.Errorf("unknown method %q", s.Method)
	}
	m, d := &methods[i], len(p.X0)
	if m.name == "spsa" {
		s.N, s.Difference, s.Sampling, s.Step = cmp.Or(s.N, 1), "central", "fixed", "constant"
	}
	if s.N == 0 || m.directions == &allCoordinates {
		s.N = d
	}
	if s.Step == "" && s.Alpha == 0 {
		s.Step = "line-search"
	}
	s.Step, s.Difference, s.Sampling = cmp.Or(s.Step, "constant"), cmp.Or(s.Difference, "forward"), cmp.Or(s.Sampling, "norm")
	s.Nu, s.Theta, s.Growth, s.Memory = cmp.Or(s.Nu, 1e-8), cmp.Or(s.Theta, 0.9), cmp.Or(s.Growth, 1.01), cmp.Or(s.Memory, 10)
	p.Batch0 = cmp.Or(p.Batch0, 2)
	if p.MaxBatch > 0 {
		p.Batch0 = min(p.Batch0, p.MaxBatch)
	}
	tests := s.Sampling == "norm" || s.Sampling == "averaged"
	return m, errors.Join(
		require(p.Objective != nil && d > 0, "a problem needs an Objective and X0"),
		require(p.MaxBatch >= 0 && p.Batch0 >= 1, "batch sizes must be positive"),
		require(p.Batch0 >= 2 || !tests || p.MaxBatch == 1, "a variance needs a first batch of at least 2"),
		require(s.N >= 1 && (s.N <= d || !m.directions.orthonormal), "N is out of range"),
		require(positive(s.Nu), "Nu must be positive"),
		require(positive(s.Alpha) || s.Step != "constant", "a constant step needs a positive Alpha"),
		require(positive(s.Theta), "Theta must be positive"),
		require(positive(s.Growth) && s.Growth >= 1, "Growth must be at least 1"),
		require(s.Memory >= 1, "Memory must be positive"),
		require(s.Budget > 0, "Budget must be positive"),
		oneOf("Step", s.Step, "constant", "line-search"),
		oneOf("Difference", s.Difference, "forward", "central"),
		oneOf("Sampling", s.Sampling, "norm", "averaged", "geometric", "fixed"),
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
