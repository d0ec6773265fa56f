package auto

import (
	"errors"
	"math"
	"slices"

	"github.com/sweep/sweep/solver/internal/core"
	"github.com/sweep/sweep/solver/internal/model"
	"github.com/sweep/sweep/solver/internal/vec"
)

const (
	// After a survey without noise, the minimum is within about this share of a step.
	polishStep = 0.2
	// Up to so many gradients' worth of calls, full quadratic models are worth their time.
	polishGradients = 500
)

// polish finds the last digits of a problem without noise. A Gaussian process is slow to do that,
// and on a modest budget so are L-BFGS and CMA-ES.
func (a *run) polish() error {
	d := len(a.best)
	modest := d <= mostModelled && a.Budget <= polishGradients*int64(d+1) && !a.canFit() && !a.lost
	if !a.noiseless || !a.surveyed && !modest {
		return nil
	}
	steps := slices.Clone(a.steps)
	for i := range steps {
		if a.surveyed && !a.Domain.Whole(i) {
			steps[i] *= polishStep
		}
	}
	objective := a.Objective
	a.Objective = &penaltyWatch{Objective: objective, highest: math.Inf(-1)}
	err := model.Quadratic(a.Driver, a.best, steps, 1)
	a.Objective, a.best, a.quiet = objective, slices.Clone(a.X), true
	if errors.Is(err, errPenalty) {
		return nil
	}
	return err
}

var errPenalty = errors.New("the highest value has come again")

// A penaltyWatch fails when the highest value so far comes again in a later request. That is a
// penalty for points that are not allowed, a cliff along which a quadratic model only creeps.
type penaltyWatch struct {
	core.Objective
	highest float64
}

func (w *penaltyWatch) Values(s core.Samples, out []float64) error {
	if err := w.Objective.Values(s, out); err != nil {
		return err
	}
	if slices.Contains(out, w.highest) {
		return errPenalty
	}
	for _, v := range out {
		if vec.Finite(v) {
			w.highest = max(w.highest, v)
		}
	}
	return nil
}
