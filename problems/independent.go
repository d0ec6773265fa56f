package problems

import (
	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/random"
	"github.com/sweep/sweep/solver"
)

// independent undoes common random numbers: every point, each time that it is
// set, gets a stream of its own.
type independent struct {
	inner   solver.Objective
	points  *solver.Points
	one     solver.Points
	column  []float64
	streams []uint64

	stream uint64 // the last one asked for
	first  uint64 // counts the points set earlier on that stream
	count  uint64
	// used holds the points that each earlier stream has served, since a method
	// may come back to a batch.
	used   map[uint64]uint64
	served uint64 // the same for this stream
}

// A manyStreams is an objective that takes all the points at once, each with its
// own stream, so that it can work on them side by side.
type manyStreams interface {
	valuesOnStreams(p *solver.Points, streams []uint64, s solver.Samples, out []float64) error
}

func (o *independent) SetPoints(p *solver.Points) error {
	o.points, o.first, o.count = p, o.first+o.count, uint64(p.Len())
	o.one.Dim, o.one.Dense = p.Dim, kernel.Grow(o.one.Dense, p.Dim)
	return nil
}

// restart forgets the last run.
func (o *independent) restart() {
	o.stream, o.first, o.count, o.served = 0, 0, 0, 0
	clear(o.used)
}

func (o *independent) Values(s solver.Samples, out []float64) error {
	if s.Stream != o.stream {
		o.used[o.stream] = o.served
		o.stream, o.first = s.Stream, o.used[s.Stream]
	}
	o.served = o.first + o.count
	n, samples := o.points.Len(), s.To-s.From
	o.streams = o.streams[:0]
	for j := range n {
		o.streams = append(o.streams, random.Word(o.stream, o.first+uint64(j)))
	}
	if inner, ok := o.inner.(manyStreams); ok {
		return inner.valuesOnStreams(o.points, o.streams, s, out)
	}
	width := len(out) / (n * samples) // 1, or the number of residuals
	o.column = kernel.Grow(o.column, samples*width)
	for j := range n {
		o.points.Copy(o.one.Dense, j)
		if err := o.inner.SetPoints(&o.one); err != nil {
			return err
		}
		s.Stream = o.streams[j]
		if err := o.inner.Values(s, o.column); err != nil {
			return err
		}
		for i := range samples {
			copy(out[(i*n+j)*width:], o.column[i*width:][:width])
		}
	}
	return nil
}
