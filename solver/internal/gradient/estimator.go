package gradient

import (
	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/solver/internal/core"
	"github.com/sweep/sweep/solver/internal/vec"
)

// An estimator computes the paper's equation (2.2),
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
	batch    core.Samples
	// current says that the estimate is already at the next x and on the whole
	// data set, so that start has nothing to do.
	current bool

	points    core.Points
	centre    []float64 // of the points, where bounds move it off x
	sides     []side
	chunk     int
	spread    spread
	tally     tally
	valueSum  float64
	sums      []float64 // of the differences
	weights   []float64 // of the uⱼ in g
	part      []float64
	values    []float64
	paired    []float64
	diffs     []float64
	zeros     []float64
	minusOnes []float64
}

func newEstimator(r *run) *estimator {
	n, dim := r.settings.n, len(r.X)
	e := &estimator{run: r, directions: newDirections(r.settings.directions, n, dim),
		nu: r.settings.nu, central: r.settings.difference == central,
		g: make([]float64, dim), zeros: make([]float64, n+1), minusOnes: kernel.Filled(n+1, -1),
		sums: make([]float64, n+1), weights: make([]float64, n+1), part: make([]float64, n+1)}
	e.allocate()
	e.chunk = chunkSize(e.points.Len())
	e.spread = spread{directions: e.directions, shift: make([]float64, n+1), zeros: e.zeros}
	e.tally = tally{rows: r.Rows}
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
	if err := e.run.Objective.SetPoints(&e.points); err != nil {
		return err
	}
	e.batch = core.Samples{Stream: stream, Whole: size == e.run.MaxBatch}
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

// add brings the batch to a size, and g with it.
func (e *estimator) add(size int, withVariance bool) error {
	sum := e.sumSamples
	if e.tally.saves(size - e.batch.To) {
		sum = e.sumRows
	}
	if err := sum(size, withVariance); err != nil {
		return err
	}
	e.batch.To = size
	e.value = e.valueSum / float64(size)
	if !vec.Finite(e.sums...) || !vec.Finite(e.value) {
		return e.run.End(core.StopDiverged)
	}
	scale := e.scale() / float64(size)
	for j, sum := range e.sums {
		e.weights[j] = sum * scale
	}
	e.directions.combine(e.g, e.weights[1:])
	return nil
}

// sumSamples adds the samples that the batch lacks to the sums.
func (e *estimator) sumSamples(size int, withVariance bool) error {
	count, width := e.points.Len(), len(e.sums)
	for s := e.batch; s.To < size; {
		s.From, s.To = s.To, min(s.To+e.chunk, size)
		rows := s.To - s.From
		e.values = kernel.Grow(e.values, rows*count)
		if err := e.run.Values(s, e.values); err != nil {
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
			if s.From == 0 {
				e.spread.centre(e.part, rows)
			}
			e.spread.add(values, rows, nil)
		}
	}
	return nil
}

// sumRows makes the sums of the whole batch anew, with each row weighted by its count.
func (e *estimator) sumRows(size int, withVariance bool) error {
	count, width := e.points.Len(), len(e.sums)
	if err := e.run.Charge(int64(count) * int64(size-e.batch.To)); err != nil {
		return err
	}
	if e.batch.To > 0 { // the samples so far stay in the batch
		e.tally.grow(e.batch.Stream, e.batch.To)
	}
	e.tally.grow(e.batch.Stream, size)
	e.valueSum = 0
	clear(e.sums)
	return e.tally.pass(e.run.Driver, count, func(values, counts []float64, first bool) {
		rows := len(counts)
		for i, times := range counts {
			e.valueSum += float64(times * values[i*count])
		}
		if e.central {
			values = e.centralDifferences(values, rows)
		}
		e.diffs = kernel.Grow(e.diffs, rows*width)
		kernel.Deviations(rows, kernel.Rows(e.diffs, width), kernel.Rows(values, width), e.zeros)
		kernel.MatMul(1, width, rows, kernel.Row(e.sums), counts, 0, 1, kernel.Rows(e.diffs, width))
		if withVariance {
			if first {
				kernel.SumDiffs(rows, e.part, kernel.Rows(values, width))
				e.spread.centre(e.part, rows)
			}
			e.spread.add(values, rows, counts)
		}
	})
}

func columnSum(values []float64, stride int) float64 {
	sum := 0.0
	for i := 0; i < len(values); i += stride {
		sum += values[i]
	}
	return sum
}

// freeNorm2 returns ‖g‖² over the coordinates that no bound holds at x.
func (e *estimator) freeNorm2(x []float64) float64 {
	g := e.run.freePart(x, e.g)
	return kernel.Dot(g, g)
}

// slope returns the estimate of ∇F·g, which is γΣcⱼ² for the difference quotients cⱼ.
// Each weight is γcⱼ.
func (e *estimator) slope() float64 {
	return kernel.Dot(e.weights, e.weights) / e.directions.gamma
}
