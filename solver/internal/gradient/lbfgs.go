package gradient

import (
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/linalg"
	"github.com/sweep/sweep/solver/internal/core"
	"github.com/sweep/sweep/solver/internal/vec"
)

// quasiNewton is finite-difference L-BFGS after Bollapragada and Wild, "Adaptive
// sampling quasi-Newton methods for zeroth-order stochastic optimization". The
// two gradients of a curvature pair use the same samples, so their noise cancels.
// Pairs without positive curvature are dropped, and all are forgotten if a line search fails.
type quasiNewton struct {
	lineSearch
	memory  linalg.LBFGS
	p, s, y []float64
}

var (
	fdLBFGS = scheme{directions: &allCoordinates, stepper: newQuasiNewton}.method(core.Spec{Name: "fd-lbfgs", Version: "1",
		Axes: append(paperAxes(everyDirection, searched), memoryAxis)})
	// anyLBFGS is fd-lbfgs on the directions of any of the paper's estimators. The two
	// gradients of a pair share their directions as well as their samples.
	anyLBFGS = scheme{stepper: newQuasiNewton}.method(core.Spec{Name: "lbfgs", Version: "1",
		Axes: slices.Concat(estimatorAxes, []core.Axis{samplingAxis, differenceAxis, thetaAxis, growthAxis, firstBatchAxis, memoryAxis})})
)

// armijoShare of the predicted fall is enough for a step. It is the usual c₁ (Nocedal
// and Wright, "Numerical Optimization", section 3.1).
const armijoShare = 1e-4

func newQuasiNewton(r *run) stepper {
	d := len(r.X)
	return &quasiNewton{lineSearch: newLineSearch(r), memory: linalg.LBFGS{Size: r.settings.memory},
		p: make([]float64, d), s: make([]float64, d), y: make([]float64, d)}
}

// reserve keeps nothing for the second gradient: the last step needs no pair.
func (q *quasiNewton) reserve() int {
	if q.settings.step == constant {
		return 0
	}
	return reservedTrials
}

func (q *quasiNewton) step() error {
	e := q.estimator
	copy(q.s, q.X)
	copy(q.y, e.g)
	copy(q.p, q.freePart(q.X, e.g))
	norm2 := kernel.Dot(q.p, q.p)
	if norm2 == 0 {
		return nil
	}
	q.memory.Apply(q.p)
	q.Domain.DropHeld(q.p, q.X, e.g)

	alpha := 1.0
	if q.memory.Len() == 0 {
		alpha = unitStep(q.p)
	}
	if q.settings.step == constant {
		q.move(q.X, alpha*q.settings.alpha, q.p)
		return q.learn()
	}
	// The noisier the gradient, the shorter the first trial: it is 1/(1 + Var/(|S|‖g‖²)).
	alpha /= 1 + e.variance/(float64(q.Batch)*norm2)
	taken, err := q.search(q.p, alpha, armijoShare)
	if err != nil || taken == 0 {
		q.memory.Clear()
		return err
	}
	return q.learn()
}

// learn adds the pair of the step just taken, if a later iteration can use it.
func (q *quasiNewton) learn() error {
	e := q.estimator
	// On the whole data set and along the same directions, the next iteration would repeat this estimate.
	repeats := q.Batch == q.MaxBatch && e.directions.kind == &allCoordinates
	if int64(q.Batch)*(int64(e.points.Len())+q.cost) > q.Left() || !vec.Finite(q.X...) {
		return nil
	}
	if err := e.start(q.X, e.batch.Stream, q.Batch, false); err != nil {
		return err
	}
	e.current = repeats
	for i, unit := range q.units {
		q.s[i] = (q.X[i] - q.s[i]) / unit
	}
	kernel.Axpy(q.y, -1, q.y, e.g)
	q.Domain.DropHeld(q.y, q.X, e.g)
	q.memory.Push(q.s, q.y)
	return nil
}
