package problems

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/solver"
)

// A request to a simulator holds at most this many coordinates, unless it has
// one point, and asks for at most this many values.
const (
	requestCoordinates = 1 << 18
	requestValues      = 1 << 14
)

// A simulatorEvaluator owns one process. It starts it when it is first needed,
// and again after a failure.
type simulatorEvaluator struct {
	*simulator
	ctx     context.Context
	process *child.Process
	builder child.Builder
	id      int64

	points   *solver.Points
	distinct []float64      // the points of a request
	places   map[string]int // in distinct, by a point's bits
	place    []int          // of each point asked for
	bits     []byte
	seeds    []uint64
	values   []float64
}

func (e *simulatorEvaluator) SetPoints(p *solver.Points) error {
	e.points = p
	return nil
}

func (e *simulatorEvaluator) Values(s solver.Samples, out []float64) error {
	n := e.points.Len()
	return e.each(e.points, s, func(point, sample int, v float64) { out[(sample-s.From)*n+point] = v })
}

// each gives take the value of every point on every sample, in the samples' order.
func (e *simulatorEvaluator) each(p *solver.Points, s solver.Samples, take func(point, sample int, v float64)) error {
	group := min(max(requestCoordinates/p.Dim, 1), requestValues)
	for first := 0; first < p.Len(); first += group {
		e.gather(p, first, min(first+group, p.Len()))
		for from := s.From; from < s.To; from += len(e.seeds) {
			e.seeds = e.seeds[:0]
			for i := from; i < min(from+requestValues/len(e.places), s.To); i++ {
				e.seeds = append(e.seeds, s.Seed(i))
			}
			values, err := e.ask(e.distinct, e.seeds)
			if err != nil {
				return err
			}
			for j, place := range e.place {
				for i, v := range values[place*len(e.seeds):][:len(e.seeds)] {
					take(first+j, from+i, v)
				}
			}
		}
	}
	return nil
}

// gather lists the distinct points among some. Bounds often make two the same.
func (e *simulatorEvaluator) gather(p *solver.Points, from, to int) {
	clear(e.places)
	e.distinct, e.place = kernel.Grow(e.distinct, (to-from)*p.Dim), e.place[:0]
	for j := from; j < to; j++ {
		x := e.distinct[len(e.places)*p.Dim:][:p.Dim]
		p.Copy(x, j)
		e.bits = slices.Grow(e.bits[:0], 8*p.Dim)
		for _, v := range x {
			e.bits = binary.LittleEndian.AppendUint64(e.bits, math.Float64bits(v))
		}
		place, seen := e.places[string(e.bits)]
		if !seen {
			place = len(e.places)
			e.places[string(e.bits)] = place
		}
		e.place = append(e.place, place)
	}
	e.distinct = e.distinct[:len(e.places)*p.Dim]
}

// ask sends one request, and returns a row of values for each point.
func (e *simulatorEvaluator) ask(points []float64, seeds []uint64) (_ []float64, err error) {
	if e.process == nil {
		if e.process, err = child.Start(e.ctx, e.command); err != nil {
			return nil, err
		}
		e.builder.Packed, e.id = false, 0
	}
	e.id++
	b := &e.builder
	b.Whole("protocol", child.Protocol)
	b.Whole("id", e.id)
	b.Whole("d", int64(len(e.x0)))
	b.Array("points", len(e.x0), points)
	b.Wholes("seeds", seeds)
	e.process.Send(b.Line())
	m, err := e.process.Receive(func(m *child.Message) bool { return m.Has("values") })
	if e.process.Pause(); err == nil {
		if err = e.read(m, len(points)/len(e.x0), len(seeds)); err != nil {
			err = e.process.Fail(fmt.Errorf("broke the protocol: %w", err))
		}
	}
	if err != nil {
		_ = e.close()
	}
	return e.values, err
}

func (e *simulatorEvaluator) read(m *child.Message, points, seeds int) error {
	id, err := m.Number("id")
	if err != nil {
		return err
	} else if id != float64(e.id) {
		return fmt.Errorf("it answered request %d with the id %v", e.id, id)
	}
	e.builder.Packed = m.Packed("values")
	if e.values, err = m.Array("values", seeds, e.values); err == nil && len(e.values) != points*seeds {
		err = fmt.Errorf("%q has %d numbers", "values", len(e.values))
	}
	if err != nil {
		return fmt.Errorf("%w; the request needs a row for each of %d points, with a value for each of %d seeds", err, points, seeds)
	}
	return nil
}

func (e *simulatorEvaluator) close() error {
	if e.process != nil {
		e.process.Close()
		e.process = nil
	}
	return nil
}
