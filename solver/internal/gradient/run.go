package gradient

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/random"
	"github.com/sweep/sweep/solver/internal/core"
	"github.com/sweep/sweep/solver/internal/vec"
)

// A run is the state of a gradient method. It moves the Driver's X in place.
type run struct {
	*core.Driver
	settings   settings
	units      []float64 // of each coordinate
	estimator  *estimator
	sizer      sizer
	stepper    stepper
	cost       int64   // evaluations per sample that an iteration must have room for
	startValue float64 // F_S(x) on the first batch; NaN until then

	stepSizes multiple  // for move
	free      []float64 // for freePart
}

// descend iterates until the run is over.
func (m scheme) descend(driver *core.Driver, p core.Params) error {
	r, err := m.begin(driver, p)
	for err == nil {
		r.Notify()
		err = r.iterate()
	}
	return err
}

// begin returns a run that is ready for its first iteration.
func (m scheme) begin(driver *core.Driver, p core.Params) (r *run, err error) {
	r = &run{Driver: driver, settings: m.settings(p, len(driver.X)), startValue: math.NaN()}
	if batch := cmp.Or(p.Count(firstBatchAxis.Name), m.batch); batch > 0 {
		r.Batch = batch
	}
	if r.MaxBatch > 0 {
		r.Batch = min(r.Batch, r.MaxBatch)
	}
	if err := r.settings.check(driver); err != nil {
		return nil, fmt.Errorf("solver: %w", err)
	}
	if r.units, err = r.findUnits(); err != nil {
		return nil, err
	}
	r.estimator = newEstimator(r)
	r.sizer, r.stepper = newSizer(r), m.stepper(r)
	r.cost = int64(r.estimator.points.Len() + r.stepper.reserve())
	return r, nil
}

// A stepper moves x, given the estimator's gradient there.
type stepper interface {
	step() error
	// reserve returns the evaluations per sample to keep for step.
	reserve() int
}

// iterate is one pass of the paper's Algorithm 1.
func (r *run) iterate() error {
	limit := r.batchLimit()
	if r.Batch > limit {
		return r.Lack(r.cost, int64(r.Batch))
	}
	r.Batch = core.Capped(r.sizer.first(r.Batch), limit)

	e := r.estimator
	e.directions.draw(random.Stream(r.Seed, random.Directions, r.Iterations))
	test := r.Batch < limit && r.sizer.tests()
	if err := e.start(r.X, random.Stream(r.Seed, random.Samples, r.Iterations), r.Batch, test); err != nil {
		return err
	}
	if math.IsNaN(r.startValue) {
		r.startValue = e.value
	}
	if test && !core.Diverges(e.value, r.startValue) {
		if wanted := r.sizer.wanted(e.variance, e.freeNorm2(r.X)); wanted > float64(r.Batch) {
			r.Batch = core.Capped(wanted, limit)
			if err := e.extend(r.Batch); err != nil {
				return err
			}
		}
	}
	if core.Diverges(e.value, r.startValue) {
		return r.End(core.StopDiverged)
	}
	if err := r.stepper.step(); err != nil {
		return err
	}
	r.Iterations++
	if !vec.Finite(r.X...) {
		return r.End(core.StopDiverged)
	}
	return nil
}

// batchLimit returns the largest batch that the budget and the data allow.
func (r *run) batchLimit() int {
	limit := int(r.Left() / r.cost)
	if r.MaxBatch > 0 {
		limit = min(limit, r.MaxBatch)
	}
	return limit
}

// freePart returns the gradient g at x without the coordinates that a bound holds, or its
// part along the linear constraints. At a minimum on the boundary only that vanishes.
// It is valid until the next call.
func (r *run) freePart(x, g []float64) []float64 {
	if !r.Domain.Bounded() {
		return g
	}
	r.free = append(r.free[:0], g...)
	if r.Domain.Cut() {
		r.projectStep(r.free, x)
	} else {
		r.Domain.DropHeld(r.free, x, g)
	}
	return r.free
}

// projectStep replaces g with the projected step from x for each unit of its size, as Xie,
// Bollapragada, Byrd and Nocedal do. A line search has no size yet, so a short step stands for it.
func (r *run) projectStep(g, x []float64) {
	const short = 1e-4
	alpha := r.settings.alpha
	if r.settings.step != constant {
		alpha = max(r.settings.nu, short) / cmp.Or(vec.Norm(g), 1)
	}
	to := slices.Clone(x)
	for i, unit := range r.units {
		to[i] -= float64(alpha * unit * g[i])
	}
	r.Domain.Project(to)
	for i, unit := range r.units {
		g[i] = (x[i] - to[i]) / (alpha * unit)
	}
}
