package problems

import (
	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/solver"
)

// spelledOut writes the points from to to-1 in full, into buffer if that has room.
func spelledOut(buffer []float64, p *solver.Points, from, to int) []float64 {
	buffer = kernel.Grow(buffer, (to-from)*p.Dim)
	for j := from; j < to; j++ {
		p.Copy(buffer[(j-from)*p.Dim:][:p.Dim], j)
	}
	return buffer
}

// An evaluator holds some numbers for each of its points. Past wholeNumbers of
// them, it is given blocks of points with about blockNumbers, which stay in the cache.
const (
	wholeNumbers = 1 << 23
	blockNumbers = 1 << 18
)

// inBlocks bounds the memory of an exact evaluator: a gradient in 10,000 variables
// would otherwise hold gigabytes. The values keep their bits.
type inBlocks struct {
	exactEvaluator
	perPoint int // numbers that the evaluator holds

	points *solver.Points // nil if the evaluator has them all
	block  solver.Points
	values []float64
}

type exactEvaluator interface {
	evaluator
	scorer
}

func (o *inBlocks) SetPoints(p *solver.Points) error {
	if p.Len()*o.perPoint > wholeNumbers {
		o.points = p
		return nil
	}
	o.points = nil
	return o.exactEvaluator.SetPoints(p)
}

func (o *inBlocks) Values(s solver.Samples, out []float64) error {
	if o.points == nil {
		return o.exactEvaluator.Values(s, out)
	}
	n, samples, size := o.points.Len(), s.To-s.From, max(blockNumbers/o.perPoint, 1)
	width := len(out) / max(n*samples, 1) // 1, or the number of residuals
	for first := 0; first < n; first += size {
		count := min(size, n-first)
		o.block.Dim, o.block.Dense = o.points.Dim, spelledOut(o.block.Dense, o.points, first, first+count)
		o.values = kernel.Grow(o.values, samples*count*width)
		if err := o.exactEvaluator.SetPoints(&o.block); err != nil {
			return err
		}
		if err := o.exactEvaluator.Values(s, o.values); err != nil {
			return err
		}
		for i := range samples {
			copy(out[(i*n+first)*width:], o.values[i*count*width:][:count*width])
		}
	}
	return nil
}
