package solver

import (
	"cmp"
	"context"
	"fmt"
	"slices"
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
	// Nu is the sampling radius ν > 0, in the Scale of the problem if it has one. The default is 1e-8.
	Nu float64
	// Alpha is the step size α > 0 of a constant step, or spsa's first.
	Alpha float64
	// Step is "constant" or "line-search". The default is constant if Alpha is set.
	Step string
	// Difference is "forward" (the default) or "central". spsa is always central.
	Difference string
	// Sampling sets the batch size: "norm" (the paper's test, and the default),
	// "averaged", "geometric" or "fixed". spsa's batch is fixed at 1; Run can set another.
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
	if !slices.Contains([]string{"fd", "gs", "ss", "rc", "rs", "fd-lbfgs", "spsa"}, s.Method) {
		return Result{}, fmt.Errorf("solver: unknown method %q; Run takes those that are no gradient methods", s.Method)
	}
	// A zero stands for the default here too.
	params := Params{"N": float64(s.N), "nu": s.Nu, "alpha": s.Alpha, "step": s.Step, "difference": s.Difference,
		"sampling": s.Sampling, "theta": s.Theta, "growth": s.Growth, "memory": float64(s.Memory)}
	return Run(ctx, Lookup(s.Method), p, params, RunOptions{Budget: s.Budget, Seed: s.Seed, Observe: s.Observe})
}
