package solver

import (
	"context"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/linalg"
)

// quasiNewton is finite-difference L-BFGS after Bollapragada and Wild, "Adaptive
// sampling quasi-Newton methods for zeroth-order stochastic optimization". The
// two gradients of a curvature pair use the same samples, so their noise cancels.
type quasiNewton struct {
	lineSearch
	memory  linalg.LBFGS
	p, s, y []float64
}

var memoryAxis = Axis{Name: "memory", Default: "10", Whole: true}

func init() {
	axes := append(paperAxes(everyDirection, "line-search"), memoryAxis)
	Register(&gradientMethod{"fd-lbfgs", "1", &allCoordinates, newQuasiNewton, axes})
	Register(anyLBFGS{})
}

// anyLBFGS is fd-lbfgs on the directions of any of the paper's estimators. The two
// gradients of a pair share their directions as well as their samples.
type anyLBFGS struct{}

func (m anyLBFGS) Spec() Spec {
	axes := slices.Concat(estimatorAxes, []Axis{samplingAxis, differenceAxis, thetaAxis, growthAxis, firstBatchAxis, memoryAxis})
	return Spec{Name: "lbfgs", Version: "1", Axes: axes, CountsRows: true, Shape: func(p Params, d int) Shape { return m.on(p).shape(p, d) }}
}

func (m anyLBFGS) Run(ctx context.Context, o *Oracle, p Params) error { return m.on(p).Run(ctx, o, p) }

func (anyLBFGS) on(p Params) *gradientMethod {
	return &gradientMethod{directions: directionsOf(p), stepper: newQuasiNewton}
}

func newQuasiNewton(r *run) stepper {
	d := len(r.X)
	return &quasiNewton{lineSearch: newLineSearch(r), memory: linalg.LBFGS{Size: r.settings.Memory},
		p: make([]float64, d), s: make([]float64, d), y: make([]float64, d)}
}

// reserve keeps nothing for the second gradient: the last step needs no pair.
func (q *quasiNewton) reserve() int {
	if q.settings.Step == "constant" {
		return 0
	}
	return reservedTrials
}

func (q *quasiNewton) step() error {
	e := q.estimator
	copy(q.s, q.X)
	copy(q.y, e.g)
	copy(q.p, q.box.free(q.X, e.g))
	norm2 := kernel.Dot(q.p, q.p)
	if norm2 == 0 {
		return nil
	}
	q.memory.Apply(q.p)
	q.box.dropHeld(q.p, q.X, e.g)

	alpha := 1.0
	if q.memory.Len() == 0 {
		alpha = unitStep(q.p)
	}
	if q.settings.Step == "constant" {
		q.move(q.X, alpha*q.settings.Alpha, q.p)
		return q.learn()
	}
	// The noisier the gradient, the shorter the first trial.
	alpha /= 1 + e.variance/(float64(q.Batch)*norm2)
	taken, err := q.search(q.p, alpha, 1e-4)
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
	repeats := q.Batch == q.problem.MaxBatch && e.directions.kind == &allCoordinates
	if q.Evals+int64(q.Batch)*(int64(e.points.Len())+q.cost) > q.settings.Budget || !finite(q.X) {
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
	q.box.dropHeld(q.y, q.X, e.g)
	q.memory.Push(q.s, q.y)
	return nil
}
