package problems

import (
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/solver"
)

// coordinateLosses serves points that each differ from a base in one coordinate.
// A row needs one margin for all of them, and one loss for all those whose
// coordinate is zero in it.
type coordinateLosses struct {
	// layers[l][k] is the l-th point that changes coordinate k, counted from 1,
	// or 0. Central differences need two layers.
	layers [][]int32
	used   int
	coords []int32
	steps  []float64 // by point, from 1

	margins     []float64 // of the base for each row, then of each hit
	hits        []hit
	zeros, ones []float64
}

// A hit is a point whose coordinate is not zero in a row.
type hit struct{ row, point int32 }

func (e *logisticEvaluator) setCoordinates(p *solver.Points) {
	c := &e.coordinates
	for _, layer := range c.layers {
		for _, k := range c.coords {
			layer[k] = 0
		}
	}
	c.used, c.coords, c.steps = 0, c.coords[:0], kernel.Grow(c.steps, p.Len()+1)
	if len(c.ones) < p.Len() {
		c.ones = kernel.Filled(p.Len(), 1)
	}
	e.panels.Reset(1, p.Dim)
	e.panels.Set(0, p.Base)
	norm2 := kernel.Dot(p.Base, p.Base)
	for j, k := range p.Coord {
		if k < 0 {
			e.penalties[j] = e.lambda / 2 * norm2
			continue
		}
		from, to := p.Base[k], p.Value[j]
		c.steps[j+1], c.coords = to-from, append(c.coords, k)
		e.penalties[j] = e.lambda / 2 * (norm2 + (float64(to*to) - float64(from*from)))
		l := 0
		for l < len(c.layers) && c.layers[l][k] != 0 {
			l++
		}
		if l == len(c.layers) {
			c.layers = append(c.layers, make([]int32, p.Dim))
		}
		c.layers[l][k], c.used = int32(j+1), max(c.used, l+1)
	}
}

func (e *logisticEvaluator) coordinateValues(rows []int32, out []float64) {
	// A group's rows are still in the cache when they are searched for hits.
	const group = 16
	n := len(e.penalties)
	for from := 0; from < len(rows); from += group {
		e.coordinateGroup(rows[from:min(from+group, len(rows))], out[from*n:])
	}
}

func (e *logisticEvaluator) coordinateGroup(rows []int32, out []float64) {
	c, n := &e.coordinates, len(e.penalties)
	room := len(rows)*(1+c.used*e.a.LongestRow()) + 1
	c.hits = slices.Grow(c.hits[:0], room)[:room]
	c.margins, c.zeros = kernel.Grow(c.margins, cap(c.hits)), kernel.Grow(c.zeros, cap(c.hits))
	e.a.Mul(c.margins, rows, &e.panels, true)

	count := len(rows)
	for _, layer := range c.layers[:c.used] {
		for i, row := range rows {
			index, value := e.a.Row(row)
			count = findHits(c.hits, c.margins, count, layer, index, value, int32(i))
		}
	}
	hits, losses := c.hits[len(rows):count], c.margins[len(rows):count]
	margins, steps, penalties := c.margins, c.steps, e.penalties
	for k, h := range hits {
		losses[k] = margins[h.row] + float64(steps[h.point]*losses[k])
	}
	kernel.Softplus(c.margins[:count], c.margins, c.zeros)
	kernel.ScaleAdd(len(rows), n, kernel.Rows(out, n), kernel.Rows(c.margins, 1), kernel.Row(c.ones), kernel.Row(e.penalties))
	for k, h := range hits {
		out[int(h.row)*n+int(h.point)-1] = losses[k] + penalties[h.point-1]
	}
}

// findHits appends a row's hits and their values from place count on, and
// returns the new count. It writes every entry and keeps some: a branch here
// could not be predicted. Inlined, its loop would spill registers.
//
//go:noinline
func findHits(hits []hit, values []float64, count int, layer, index []int32, value []float64, row int32) int {
	value, values = value[:len(index)], values[:len(hits)]
	for k, column := range index {
		point := layer[column]
		hits[count], values[count] = hit{row, point}, value[k]
		count += int(uint32(-point) >> 31)
	}
	return count
}
