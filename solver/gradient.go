package solver

import (
	"fmt"
	"math"

	"github.com/sweep/sweep/internal/random"
)

// A run is the state of a gradient method.
type run struct {
	*Result   // the oracle's
	oracle    *Oracle
	settings  *Settings
	problem   *Problem
	box       *box
	units     []float64 // of each coordinate
	factors   []float64 // for move
	estimator *estimator
	sizer     sizer
	stepper   stepper
	cost      int64   // evaluations per sample that an iteration must have room for
	start     float64 // F_S(x) on the first batch; NaN until then
}

// descend iterates from the oracle's iterate, until the run is over.
func (m *gradientMethod) descend(o *Oracle, s Settings) error {
	r, err := m.begin(o, s)
	for err == nil {
		o.observe()
		err = r.iterate()
	}
	return err
}

// begin returns a run that is ready for its first iteration.
func (m *gradientMethod) begin(o *Oracle, s Settings) (*run, error) {
	r := &run{Result: &o.state, oracle: o, settings: &s, problem: &o.problem, box: o.box, start: math.NaN()}
	s.Budget, s.Seed = o.options.Budget, o.options.Seed
	if o.problem.MaxBatch > 0 {
		r.Batch = min(r.Batch, o.problem.MaxBatch)
	}
	m.complete(&s, len(r.X))
	if err := m.check(&s, r); err != nil {
		return nil, fmt.Errorf("solver: %w", err)
	}
	var err error
	if r.units, err = r.findUnits(); err != nil {
		return nil, err
	}
	r.estimator = newEstimator(r, m.directions)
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
		return r.oracle.lack(r.cost, int64(r.Batch))
	}
	r.Batch = capped(r.sizer.first(r.Batch), limit)

	e := r.estimator
	e.directions.draw(random.Stream(r.settings.Seed, random.Directions, r.Iterations))
	test := r.Batch < limit && r.sizer.tests()
	if err := e.start(r.X, random.Stream(r.settings.Seed, random.Samples, r.Iterations), r.Batch, test); err != nil {
		return err
	}
	if math.IsNaN(r.start) {
		r.start = e.value
	}
	if test && !Diverges(e.value, r.start) {
		if wanted := r.sizer.wanted(e.variance, e.freeNorm2(r.X)); wanted > float64(r.Batch) {
			r.Batch = capped(wanted, limit)
			if err := e.extend(r.Batch); err != nil {
				return err
			}
		}
	}
	if Diverges(e.value, r.start) {
		return r.oracle.stop(StopDiverged)
	}
	if err := r.stepper.step(); err != nil {
		return err
	}
	r.Iterations++
	if !finite(r.X) {
		return r.oracle.stop(StopDiverged)
	}
	return nil
}

// batchLimit returns the largest batch that the budget and the data allow.
func (r *run) batchLimit() int {
	limit := int((r.settings.Budget - r.Evals) / r.cost)
	if r.problem.MaxBatch > 0 {
		limit = min(limit, r.problem.MaxBatch)
	}
	return limit
}

// capped rounds a batch size up, to at most limit.
func capped(size float64, limit int) int {
	if size >= float64(limit) {
		return limit
	}
	return int(math.Ceil(size))
}
