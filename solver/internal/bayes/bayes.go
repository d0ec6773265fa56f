// Package bayes holds Bayesian optimisation, for problems that allow few evaluations.
//
// It evaluates a design that fills the box (space.go), and finds out what kind of noise
// there is (noise.go). In each round it then models all the values by a Gaussian process
// (model.go), and evaluates a few points of high expected improvement (propose.go).
//
// Constants with no other source were tuned on the suite costly of scripts/simulators.
package bayes

import (
	"github.com/sweep/sweep/internal/gp"
	"github.com/sweep/sweep/solver/internal/core"
)

// Methods are those of this family.
var Methods = []core.Method{core.Builtin{
	Declared: core.Spec{Name: "bayes", Version: "1", Shape: func(_ core.Params, d int) core.Shape {
		const matrices = 6 // that a fit holds at once
		return core.Shape{Points: roundSize, Vectors: float64(2*(mostPoints+candidates) + matrices*mostPoints*mostPoints/d)}
	}},
	Minimize: func(driver *core.Driver, _ core.Params) error {
		_, err := Minimize(driver, driver.X0, driver.FirstSteps(2), Limits{driver.Budget, driver.Budget})
		return err
	},
}}

const (
	// A run has at most mostPoints, since the model's cost grows with their cube. A larger
	// budget is shared among sharingPoints, which each get several samples.
	mostPoints, sharingPoints = 500, 250
	// roundSize points are asked for at once, so that workers can share them.
	roundSize = 4
)

// A search is the state of a run.
type search struct {
	*core.Driver
	space
	limits Limits
	began  int64 // the driver's evaluations before the run

	noise noise

	samples int   // at each point
	batch   int64 // of the last request

	seen   []gp.Observation // in the unit cube, with +Inf where a point is not allowed
	shape  gp.Shape
	fitted int // how many observations the shape was fitted to, or 0
}

// Limits are the evaluations that a run may use.
type Limits struct{ WithNoise, WithoutNoise int64 }

// Minimize reports its answers to the driver. It begins with a box about the start that has
// these widths, as far as the bounds allow, and may leave that box. It tells whether it
// found the problem to have no noise.
func Minimize(driver *core.Driver, start, widths []float64, limits Limits) (noiseless bool, err error) {
	s := &search{Driver: driver, space: newSpace(driver.Domain, start, widths, driver.Seed), limits: limits, began: driver.Evals, samples: 1}
	if budget := s.left(); budget > mostPoints {
		s.samples = driver.Fit(float64(budget)/sharingPoints, 1)
	}
	err = s.evaluate(s.design(s.designSize(), s.toCube(start)))
	for more := true; more && err == nil; {
		more, err = s.round()
	}
	return s.noise == absent, err
}

// round reports the answer so far, and evaluates a few more points if there is room for them.
func (s *search) round() (more bool, err error) {
	if err := s.learnNoise(); err != nil {
		return false, err
	}
	model := s.model()
	incumbent := s.incumbent(model)
	if err := s.Report(s.fromCube(s.answer(model, incumbent)), s.samples); err != nil {
		return false, err
	}
	if s.Left() < int64(s.samples) {
		return false, s.End(core.StopBudget)
	}
	s.chooseBatch()
	points := s.propose(model, incumbent, min(roundSize, s.room()))
	if len(points) == 0 { // there is no room, or every point has been tried
		return false, nil
	}
	return true, s.evaluate(points)
}

// left returns how many more evaluations the run may use.
func (s *search) left() int64 {
	limit := s.limits.WithNoise
	if s.noise == absent {
		limit = s.limits.WithoutNoise
	}
	return max(min(s.Left(), limit-(s.Evals-s.began)), 0)
}

// room returns how many more points the run can evaluate.
func (s *search) room() int {
	return int(min(s.left()/int64(s.samples), int64(mostPoints-len(s.seen))))
}

// designSize is two points for each coordinate or word, within a third of the run.
func (s *search) designSize() int {
	wanted := 2*max(len(s.X0), s.mostWords()) + 2
	return max(min(wanted, s.room()/3), 1)
}

// evaluate observes some points of the cube on the current batch.
func (s *search) evaluate(points [][]float64) error {
	request := core.Request{Batch: s.batch, To: s.samples}
	for _, point := range points {
		request.Points = append(request.Points, s.fromCube(point)...)
	}
	answer, err := s.Evaluate(request)
	for j, mean := range answer.Means {
		s.seen = append(s.seen, gp.Observation{Point: points[j], Loss: core.OrWorst(mean), Seeds: 1, Group: int(s.batch)})
	}
	return err
}
