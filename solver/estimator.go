package solver

import "github.com/sweep/sweep/internal/kernel"

// An estimator computes the paper's equation (4),
//
//	g = γ Σⱼ [F_S(x + νuⱼ) − F_S(x)]/ν · uⱼ,
//
// one chunk of samples at a time. Its vectors over the directions have N+1
// places; the first stands for x itself, and its difference is 0.
type estimator struct {
	run        *run
	directions *directions
	nu         float64
	central    bool

	// The latest estimate.
	g        []float64
	value    float64 // F_S at the first point
	variance float64 // Σ‖g_ζ − g‖²/(|S|−1) before any growth, or 0 if not asked for
	batch    Samples
	// current says that the estimate is already at the next x and on the whole
	// data set, so that start has nothing to do.
	current bool

	points    Points
	sides     []side
	chunk     int
	spread    spread
	valueSum  float64
	sums      []float64 // of the differences
	weights   []float64 // of the uⱼ in g
	part      []float64
	values    []float64
	paired    []float64
	minusOnes []float64
}

func newEstimator(r *run, kind *directionKind) *estimator {
	n, dim := r.settings.N, len(r.X)
	e := &estimator{run: r, directions: newDirections(kind, n, dim),
		nu: r.settings.Nu, central: r.settings.Difference == "central",
		g: make([]float64, dim), minusOnes: kernel.Filled(n+1, -1),
		sums: make([]float64, n+1), weights: make([]float64, n+1), part: make([]float64, n+1)}
	e.allocate()
	e.chunk = chunkSize(e.points.Len())
	e.spread = spread{directions: e.directions, shift: make([]float64, n+1)}
	return e
}

// chunkSize is the number of samples that are summed together. It keeps their
// values in the cache, and is part of the order of summation.
func chunkSize(points int) int {
	switch {
	case points <= 256:
		return min(max(2048/points, 32), 512)
	case points <= 4096:
		return 128
	}
	return max(1<<19/points, 2)
}

// start estimates the gradient at x from the first samples of a stream.
func (e *estimator) start(x []float64, stream uint64, size int, withVariance bool) error {
	if e.current {
		e.current = false
		return nil
	}
	e.place(x)
	if err := e.run.problem.Objective.SetPoints(&e.points); err != nil {
		return err
	}
	e.batch = Samples{Stream: stream, Whole: size == e.run.problem.MaxBatch}
	e.valueSum, e.variance = 0, 0
	clear(e.sums)
	if withVariance {
		e.spread.reset(size)
	}
	if err := e.add(size, withVariance); err != nil {
		return err
	}
	if withVariance {
		scale := e.scale()
		e.variance = e.spread.total(e.sums, size) * scale * scale / float64(size-1)
	}
	return nil
}

// extend grows the batch, with the same directions.
func (e *estimator) extend(size int) error { return e.add(size, false) }

// scale turns a difference into the weight of its direction.
func (e *estimator) scale() float64 {
	if e.central {
		return e.directions.gamma / (2 * e.nu)
	}
	return e.directions.gamma / e.nu
}

func (e *estimator) add(size int, withVariance bool) error {
	count, width := e.points.Len(), len(e.sums)
	for s := e.batch; s.To < size; e.batch.To = s.To {
		s.From, s.To = s.To, min(s.To+e.chunk, size)
		rows := s.To - s.From
		e.values = kernel.Grow(e.values, rows*count)
		if err := e.run.oracle.values(s, e.values); err != nil {
			return err
		}
		values := e.values
		if e.central {
			e.valueSum += columnSum(values, count)
			values = e.centralDifferences(values, rows)
			kernel.SumDiffs(rows, e.part, kernel.Rows(values, width))
		} else {
			e.valueSum += kernel.SumDiffs(rows, e.part, kernel.Rows(values, width))
		}
		for j, sum := range e.part {
			e.sums[j] += sum
		}
		if withVariance {
			e.spread.add(values, rows, e.part, s.From == 0)
		}
	}
	e.value = e.valueSum / float64(size)
	if !finite(e.sums) || !finite([]float64{e.value}) {
		return e.run.oracle.stop(StopDiverged)
	}
	scale := e.scale() / float64(size)
	for j, sum := range e.sums {
		e.weights[j] = sum * scale
	}
	e.directions.combine(e.g, e.weights[1:])
	return nil
}

func columnSum(values []float64, stride int) float64 {
	sum := 0.0
	for i := 0; i < len(values); i += stride {
		sum += values[i]
	}
	return sum
}

// freeNorm2 returns ‖g‖² over the coordinates that no bound holds at x. At a
// minimum on the boundary only these vanish.
func (e *estimator) freeNorm2(x []float64) float64 {
	g := e.run.box.free(x, e.g)
	return kernel.Dot(g, g)
}

// slope returns the estimate of ∇F·g: each weight is γ ∇F·uⱼ.
func (e *estimator) slope() float64 {
	return kernel.Dot(e.weights, e.weights) / e.directions.gamma
}
