package problems

import (
	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/random"
	"github.com/sweep/sweep/solver"
)

// independent undoes common random numbers: every point, each time that it is
// set, gets a stream of its own.
type independent struct {
	inner  solver.Objective
	points *solver.Points
	one    solver.Points
	column []float64

	stream uint64 // the last one asked for
	first  uint64 // counts the points set earlier on that stream
	count  uint64
}

func (o *independent) SetPoints(p *solver.Points) error {
	o.points, o.first, o.count = p, o.first+o.count, uint64(p.Len())
	o.one.Dim, o.one.Dense = p.Dim, kernel.Grow(o.one.Dense, p.Dim)
	return nil
}

// restart forgets the last run.
func (o *independent) restart() { o.stream, o.first, o.count = 0, 0, 0 }

func (o *independent) Values(s solver.Samples, out []float64) error {
	if s.Stream != o.stream {
		o.stream, o.first = s.Stream, 0
	}
	n := o.points.Len()
	o.column = kernel.Grow(o.column, s.To-s.From)
	for j := range n {
		o.points.Copy(o.one.Dense, j)
		if err := o.inner.SetPoints(&o.one); err != nil {
			return err
		}
		s.Stream = random.Word(o.stream, o.first+uint64(j))
		if err := o.inner.Values(s, o.column); err != nil {
			return err
		}
		for i, v := range o.column {
			out[i*n+j] = v
		}
	}
	return nil
}
