// Package solver minimises a function that can only be sampled, by the adaptive
// sampling framework of Bollapragada, Karamanli and Wild, "Derivative-Free
// Optimization via Adaptive Sampling Strategies", and a few extensions of it.
//
// A run gives the same bits on every machine if its objective does. Its memory
// does not grow with the batch size.
package solver

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/sweep/sweep/internal/random"
)

// A Result is the state of a run.
type Result struct {
	X          []float64
	Evals      int64 // evaluations of f(x, ζ) so far
	Iterations int64
	Batch      int
	// Diverged says that x or a value was not finite, or that the batch mean
	// passed 10¹² times the larger of 1 and its first value. The run stopped there.
	Diverged bool
}

// Minimize runs until the next iteration does not fit in the budget. Diverging
// is a result, not an error.
func Minimize(ctx context.Context, p Problem, s Settings) (Result, error) {
	m, err := s.resolve(&p)
	if err != nil {
		return Result{}, fmt.Errorf("solver: %w", err)
	}
	r := &run{ctx: ctx, settings: &s, problem: &p, ceiling: math.NaN()}
	if r.box, err = newBox(&p); err != nil {
		return Result{}, fmt.Errorf("solver: %w", err)
	}
	r.X, r.Batch = append(r.X, p.X0...), p.Batch0
	r.box.project(r.X)
	r.estimator = newEstimator(r, m.directions)
	r.sizer, r.stepper = newSizer(r), m.stepper(r)
	r.cost = int64(r.estimator.points.Len() + r.stepper.reserve())

	for err == nil {
		if s.Observe != nil {
			s.Observe(r.Result)
		}
		err = r.iterate()
	}
	if r.Diverged = errors.Is(err, errDiverged); r.Diverged || errors.Is(err, errSpent) {
		err = nil
	}
	return r.Result, err
}

// These end a run without being errors.
var (
	errSpent    = errors.New("the budget is spent")
	errDiverged = errors.New("diverged")
)

type run struct {
	Result
	ctx       context.Context
	settings  *Settings
	problem   *Problem
	box       *box
	estimator *estimator
	sizer     sizer
	stepper   stepper
	cost      int64   // evaluations per sample that an iteration must have room for
	ceiling   float64 // of |F_S(x)|; NaN until the first batch
}

// A stepper moves x, given the estimator's gradient there.
type stepper interface {
	step() error
	// reserve returns the evaluations per sample to keep for step.
	reserve() int
}

// iterate is one pass of the paper's Algorithm 1.
func (r *run) iterate() error {
	// limit is the largest batch that the budget and the data allow.
	limit := int((r.settings.Budget - r.Evals) / r.cost)
	if r.problem.MaxBatch > 0 {
		limit = min(limit, r.problem.MaxBatch)
	}
	if r.Batch > limit {
		return errSpent
	}
	r.Batch = capped(r.sizer.first(r.Batch), limit)

	e := r.estimator
	e.directions.draw(random.Stream(r.settings.Seed, random.Directions, r.Iterations))
	test := r.Batch < limit && r.sizer.tests()
	if err := e.start(r.X, random.Stream(r.settings.Seed, random.Samples, r.Iterations), r.Batch, test); err != nil {
		return err
	}
	if math.IsNaN(r.ceiling) {
		r.ceiling = 1e12 * max(1, math.Abs(e.value))
	}
	if test && math.Abs(e.value) <= r.ceiling {
		if wanted := r.sizer.wanted(e.variance, e.freeNorm2(r.X)); wanted > float64(r.Batch) {
			r.Batch = capped(wanted, limit)
			if err := e.extend(r.Batch); err != nil {
				return err
			}
		}
	}
	if !(math.Abs(e.value) <= r.ceiling) {
		return errDiverged
	}
	if err := r.stepper.step(); err != nil {
		return err
	}
	r.Iterations++
	if !finite(r.X) {
		return errDiverged
	}
	return nil
}

// capped rounds a batch size up, to at most limit.
func capped(size float64, limit int) int {
	if size >= float64(limit) {
		return limit
	}
	return int(math.Ceil(size))
}

// values evaluates the objective's current points, and counts the cost.
func (r *run) values(s Samples, out []float64) error {
	if err := r.ctx.Err(); err != nil {
		return err
	}
	r.Evals += int64(len(out))
	return r.problem.Objective.Values(s, out)
}

func finite(x []float64) bool {
	for _, v := range x {
		if !(math.Abs(v) <= math.MaxFloat64) {
			return false
		}
	}
	return true
}
