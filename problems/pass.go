package problems

import (
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/solver"
)

// passRows is how many samples a pass evaluates before it deals their values out.
// They stay in the cache meanwhile.
const passRows = 64

// A pass evaluates the points of several runs as one set.
type pass struct {
	evaluator evaluator
	dim       int
	readers   []*member // the runs whose points the evaluator has
	points    solver.Points
	values    []float64
}

// forget takes note that the evaluator's points are out of date.
func (p *pass) forget() { p.readers = p.readers[:0] }

// serve gives each reader its values on some samples, and moves its out past them.
func (p *pass) serve(s solver.Samples, readers []*member) error {
	if !slices.Equal(readers, p.readers) {
		p.forget()
		if err := p.evaluator.SetPoints(p.gather(readers)); err != nil {
			return err
		}
		p.readers = append(p.readers, readers...)
	}
	if len(readers) == 1 {
		return p.evaluator.Values(s, readers[0].take(s))
	}
	width := p.points.Len()
	for part := s; part.From < s.To; part.From = part.To {
		part.To = min(part.From+passRows, s.To)
		rows := part.To - part.From
		p.values = kernel.Grow(p.values, rows*width)
		if err := p.evaluator.Values(part, p.values); err != nil {
			return err
		}
		first := 0
		for _, m := range readers {
			kernel.Copy(rows, m.count, kernel.Rows(m.take(part), m.count), kernel.Rows(p.values[first:], width))
			first += m.count
		}
	}
	return nil
}

// gather returns the points of all the readers, in their order.
func (p *pass) gather(readers []*member) *solver.Points {
	if len(readers) == 1 {
		return readers[0].points
	}
	count := 0
	for _, m := range readers {
		count += m.count
	}
	p.points = solver.Points{Dim: p.dim, Dense: kernel.Grow(p.points.Dense, count*p.dim)}
	rest := p.points.Dense
	for _, m := range readers {
		for j := range m.count {
			m.points.Copy(rest[:p.dim], j)
			rest = rest[p.dim:]
		}
	}
	return &p.points
}

// take returns the part of out for the first samples that the run waits for, and
// keeps the rest.
func (m *member) take(s solver.Samples) []float64 {
	size := (s.To - s.From) * m.count
	if s.Residuals {
		size = len(m.out)
	}
	part := m.out[:size]
	m.out = m.out[size:]
	return part
}
