package gradient

import (
	"errors"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/linalg"
	"github.com/sweep/sweep/internal/random"
	"github.com/sweep/sweep/solver/internal/core"
	"github.com/sweep/sweep/solver/internal/vec"
)

// gaussNewton is the damped Gauss–Newton method of Levenberg and Marquardt, on
// sampled residuals and under the paper's norm test. Row j of Bζ is the difference
// quotient of r(x, ζ) along direction uⱼ. The step is −Σcⱼuⱼ, where
//
//	(mean BζBζᵀ + μI) c = mean Bζ rζ,
//
// so with fewer than d directions it stays in their span (Cartis and Roberts, 2023).
var gaussNewton = core.Builtin{
	Declared: core.Spec{Name: "gauss-newton", Version: "1", NeedsResiduals: true,
		Axes: slices.Concat(estimatorAxes, []core.Axis{
			{Name: thetaAxis.Name, Default: thetaAxis.Default},
			{Name: firstBatchAxis.Name, Default: core.ProblemBatch, Whole: true, Least: 2},
		}),
		Shape: func(p core.Params, d int) core.Shape {
			shape := anyEstimator.shape(p, d)
			shape.Vectors += float64(5 * shape.Points) // three matrices, and about 2d residuals at each point
			return shape
		}},
	Minimize: fitResiduals,
}

// anyEstimator is the scheme whose directions, probes and settings gaussNewton borrows.
var anyEstimator = scheme{stepper: gradientStepper}

// The damping μ and its limits are shares of the largest element of the matrix.
const (
	firstDamping, leastDamping, mostDamping = 1e-3, 1e-15, 1e6
	// μ falls by one factor after a step that lowers the mean, and rises by the other after
	// one that does not. After mostDampings of those, x stays where it is.
	dampingDown, dampingUp = 3, 4
	mostDampings           = 8
)

// A residualModel is the state of a run.
type residualModel struct {
	*run
	n, m    int // directions and residuals
	damping float64

	// These are sums over the batch.
	samples       core.Samples
	value         float64
	matrix, right []float64 // BBᵀ and Br
	norms         float64   // ‖g‖² of each sample

	vectors, products, part, g []float64
	factor                     linalg.Cholesky
}

func fitResiduals(driver *core.Driver, p core.Params) error {
	model, err := newResidualModel(driver, p)
	for err == nil {
		err = model.iterate()
	}
	return err
}

func newResidualModel(driver *core.Driver, p core.Params) (*residualModel, error) {
	if driver.Residuals <= 0 {
		return nil, errors.New("gauss-newton needs residuals, and the problem gives none")
	}
	r, err := anyEstimator.begin(driver, p)
	if err != nil {
		return nil, err
	}
	n := r.settings.n
	return &residualModel{run: r, n: n, m: driver.Residuals, products: make([]float64, n*n), part: make([]float64, n), g: make([]float64, len(r.X))}, nil
}

func (r *residualModel) iterate() error {
	if err := r.build(); err != nil {
		return err
	}
	if err := r.step(); err != nil {
		return err
	}
	return r.Report(r.X, 0)
}

// build sums the model over a new batch, which grows once if the norm test asks.
func (r *residualModel) build() error {
	e, limit := r.estimator, r.batchLimit()
	if r.Batch > limit {
		return r.Lack(r.cost, int64(r.Batch))
	}
	e.directions.draw(random.Stream(r.Seed, random.Directions, r.Iterations))
	e.place(r.X)
	if err := r.Objective.SetPoints(&e.points); err != nil {
		return err
	}
	r.samples = core.Samples{Stream: random.Stream(r.Seed, random.Samples, r.Iterations), Residuals: true}
	r.value, r.norms, r.matrix, r.right = 0, 0, vec.Zeros(r.matrix, r.n*r.n), vec.Zeros(r.right, r.n)
	if err := r.extend(); err != nil {
		return err
	}
	size := float64(r.Batch)
	variance := max(r.norms-kernel.Dot(r.g, r.g)/size, 0) / max(size-1, 1)
	free := r.freePart(r.X, r.g)
	if wanted := r.sizer.wanted(variance, kernel.Dot(free, free)/(size*size)); wanted > size {
		r.Batch = core.Capped(wanted, limit)
		return r.extend()
	}
	return nil
}

// extend adds the samples that the batch still lacks, and sets g to their sum.
func (r *residualModel) extend() error {
	s, width := &r.samples, (r.n+1)*r.m
	for s.To < r.Batch {
		s.From, s.To = s.To, min(s.To+core.ResidualChunk(r.n+1, r.m), r.Batch)
		r.vectors = kernel.Grow(r.vectors, (s.To-s.From)*width)
		if err := r.Values(*s, r.vectors); err != nil {
			return err
		}
		for sample := range slices.Chunk(r.vectors, width) {
			r.add(sample[:r.m], sample[r.m:])
		}
	}
	if math.IsNaN(r.startValue) {
		r.startValue = r.value / float64(r.Batch)
	}
	if core.Diverges(r.value/float64(r.Batch), r.startValue) || !vec.Finite(r.matrix...) {
		return r.End(core.StopDiverged)
	}
	r.estimator.directions.combine(r.g, r.right)
	return nil
}

// add takes one sample's residuals at x and at the probes, which it overwrites with B.
func (r *residualModel) add(here, probes []float64) {
	for row := range slices.Chunk(probes, r.m) {
		kernel.Axpy(row, -1, here, row)
	}
	vec.Divide(probes, r.settings.nu)
	b := kernel.Rows(probes, r.m)
	for j := range r.n {
		kernel.RowDots(j+1, r.m, kernel.Rows(r.products[j*r.n:], 1), b, kernel.Row(probes[j*r.m:]))
	}
	kernel.RowDots(r.n, r.m, kernel.Rows(r.part, 1), b, kernel.Row(here))
	// Without common random numbers, the noise at x is in both B and r. Taking r
	// halfway to each probe removes the bias that this gives their product.
	for j := 0; r.Independent && j < r.n; j++ {
		r.part[j] += float64(r.settings.nu / 2 * r.products[j*r.n+j])
	}
	kernel.Axpy(r.matrix, 1, r.products, r.matrix)
	kernel.Axpy(r.right, 1, r.part, r.right)
	r.estimator.directions.combine(r.g, r.part)
	r.value += kernel.Dot(here, here)
	r.norms += kernel.Dot(r.g, r.g)
}

// step raises the damping until a step lowers the mean over the batch.
func (r *residualModel) step() error {
	size, largest := float64(r.Batch), 0.0
	vec.Divide(r.matrix, size)
	vec.Divide(r.right, size)
	for j := range r.n {
		largest = max(largest, r.matrix[j*r.n+j])
	}
	if r.damping == 0 {
		r.damping = firstDamping * largest
	}
	r.penaliseHeld(mostDamping * largest)
	x := make([]float64, len(r.X))
	for range mostDampings {
		r.damping = min(max(r.damping, leastDamping*largest), mostDamping*largest)
		if r.place(x) {
			a, err := r.Evaluate(core.Request{Points: x, Batch: r.Iterations, To: r.Batch, Residuals: true})
			if err != nil {
				return err
			}
			if a.Means[0] < r.value/size {
				copy(r.X, x)
				r.damping /= dampingDown
				return nil
			}
		}
		r.damping *= dampingUp
	}
	return nil
}

// penaliseHeld keeps the step out of the coordinates that a bound holds.
func (r *residualModel) penaliseHeld(weight float64) {
	d := r.estimator.directions
	for i, free := range r.freePart(r.X, r.g) {
		if free == r.g[i] {
			continue
		}
		if d.kind.coordinates {
			j := slices.Index(d.coords, int32(i))
			r.matrix[j*r.n+j] += weight
			continue
		}
		for at := range r.matrix {
			r.matrix[at] += float64(weight * d.u[at/r.n*d.dim+i] * d.u[at%r.n*d.dim+i])
		}
	}
}

// place sets x to the end of the step at the current damping, and reports whether there is one.
func (r *residualModel) place(x []float64) bool {
	copy(r.products, r.matrix)
	for j := range r.n {
		r.products[j*r.n+j] += r.damping
	}
	if !r.factor.Factor(r.products, r.n) {
		return false
	}
	copy(r.part, r.right)
	r.factor.Solve(r.part)
	r.estimator.directions.combine(x, r.part)
	r.move(x, 1, x)
	return vec.Finite(x...)
}
