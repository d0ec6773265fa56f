package gradient

import "github.com/sweep/sweep/solver/internal/core"

// A Descent is a run of fd-lbfgs or gauss-newton that another method advances, one iteration at a time.
// Its state is that of its Driver.
type Descent struct {
	run     *run
	iterate func() error
}

// NewDescent returns a Descent with these values on the axes of fd-lbfgs.
func NewDescent(driver *core.Driver, p core.Params) (Descent, error) {
	r, err := scheme{directions: &allCoordinates, stepper: newQuasiNewton}.begin(driver, p)
	return Descent{r, r.iterate}, err
}

// NewFit returns a Descent with these values on the axes of gauss-newton.
func NewFit(driver *core.Driver, p core.Params) (Descent, error) {
	model, err := newResidualModel(driver, p)
	if err != nil {
		return Descent{}, err
	}
	return Descent{model.run, model.iterate}, nil
}

// Iterate does one iteration.
func (d Descent) Iterate() error { return d.iterate() }

// Cost returns the evaluations for each sample that an iteration must have room for.
func (d Descent) Cost() int64 { return d.run.cost }

// LimitBatch keeps the norm test from asking for more samples than limit returns.
func (d Descent) LimitBatch(limit func() int) { d.run.sizer = limitedSizer{d.run.sizer, limit} }

type limitedSizer struct {
	sizer
	limit func() int
}

func (s limitedSizer) wanted(variance, norm2 float64) float64 {
	return min(s.sizer.wanted(variance, norm2), float64(s.limit()))
}
