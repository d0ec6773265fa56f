package problems

import (
	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/random"
	"github.com/sweep/sweep/solver"
)

type logisticEvaluator struct {
	*logistic
	shuffle *random.Shuffle // nil if rows are drawn with replacement
	drawn   []int32

	panels    kernel.Panels
	penalties []float64 // (λ/2)‖x‖² by point
	tiled     []float64 // penalties again and again, for a run of values
	x         []float64

	byCoordinate bool
	coordinates  coordinateLosses
}

// fewPoints fit in two vectors. Up to there whole margins are cheaper than
// finding out which coordinates a row has.
const fewPoints = 16

func (e *logisticEvaluator) SetPoints(p *solver.Points) error {
	n := p.Len()
	e.penalties, e.tiled = kernel.Grow(e.penalties, n), e.tiled[:0]
	if e.byCoordinate = p.Dense == nil && n > fewPoints; e.byCoordinate {
		e.setCoordinates(p)
		return nil
	}
	e.panels.Reset(n, p.Dim)
	e.x = kernel.Grow(e.x, p.Dim)
	for j := range n {
		x := e.x
		if p.Dense != nil {
			x = p.Dense[j*p.Dim:][:p.Dim]
		} else {
			p.Copy(x, j)
		}
		e.panels.Set(j, x)
		e.penalties[j] = e.lambda / 2 * kernel.Dot(x, x)
	}
	return nil
}

// rows returns the rows that some samples stand for.
func (e *logisticEvaluator) rows(s solver.Samples) []int32 {
	switch {
	case s.Whole:
		return e.all[s.From:s.To]
	case e.shuffle == nil:
		e.drawn = e.drawn[:0]
		for i := s.From; i < s.To; i++ {
			e.drawn = append(e.drawn, int32(s.Row(i, len(e.all))))
		}
		return e.drawn
	}
	return e.shuffle.First(s.Stream, s.To)[s.From:]
}

func (e *logisticEvaluator) Values(s solver.Samples, out []float64) error {
	rows := e.rows(s)
	if e.byCoordinate {
		e.coordinateValues(rows, out)
		return nil
	}
	for len(e.tiled) < len(out) {
		e.tiled = append(e.tiled, e.penalties...)
	}
	e.a.Mul(out, rows, &e.panels, false)
	kernel.Softplus(out, out, e.tiled)
	return nil
}

// score sums the losses by blocks, with Kahan's compensation between blocks.
func (e *logisticEvaluator) score(points, out []float64) error {
	const block = 64
	n := len(out)
	if err := e.SetPoints(&solver.Points{Dim: e.d, Dense: points[:n*e.d]}); err != nil {
		return err
	}
	losses, zeros, ones := kernel.Grow(nil, block*n), kernel.Grow(nil, block*n), kernel.Filled(block, 1)
	part, sums := make([]float64, n), make([]kahan, n)
	for from := 0; from < len(e.all); from += block {
		rows := e.all[from:min(from+block, len(e.all))]
		e.a.Mul(losses, rows, &e.panels, false)
		kernel.Softplus(losses[:len(rows)*n], losses, zeros)
		clear(part)
		kernel.MatMul(1, n, len(rows), kernel.Row(part), ones, 0, 1, kernel.Rows(losses, n))
		for j, v := range part {
			sums[j].add(v)
		}
	}
	for j := range out {
		out[j] = sums[j].sum/float64(len(e.all)) + e.penalties[j]
	}
	return nil
}

func (*logisticEvaluator) close() error { return nil }

type kahan struct{ sum, lost float64 }

func (k *kahan) add(v float64) {
	v -= k.lost
	sum := k.sum + v
	k.sum, k.lost = sum, (sum-k.sum)-v
}
