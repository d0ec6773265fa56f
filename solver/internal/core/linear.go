package core

import (
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/polytope"
)

// Cut reports whether the problem has linear constraints.
func (d *Domain) Cut() bool { return d.polytope.Rows != nil }

// InsetPoints shifts some points about x, which lie end to end, by as little as brings them
// all within the inequalities and the bounds. Where there is no room for that, it goes a part
// of the way. What their moves from x have across an equality, they lose.
func (d *Domain) InsetPoints(x, points []float64) {
	level := polytope.New(len(x), nil, nil, nil, nil, d.polytope.Units)
	for _, r := range d.polytope.Rows {
		if r.Low == r.High {
			level.Rows = append(level.Rows, polytope.Row{A: r.A})
		}
	}
	for move := range slices.Chunk(points, len(x)) {
		kernel.Axpy(move, -1, x, move)
		level.Project(move)
	}
	centre := slices.Clone(x)
	for _, share := range []float64{1, 0.5, 0.1} {
		if d.roomFor(points, share).Project(centre) {
			break
		}
	}
	for point := range slices.Chunk(points, len(x)) {
		kernel.Axpy(point, 1, centre, point)
		d.Project(point)
	}
}

// roomFor returns the points from which a share of each move stays within the Domain.
// It is all of the Domain along a coordinate that is narrower than the moves.
func (d *Domain) roomFor(moves []float64, share float64) *polytope.Polytope {
	room := polytope.New(len(d.lower), slices.Clone(d.polytope.Rows), slices.Clone(d.lower), slices.Clone(d.upper), nil, d.polytope.Units)
	narrow := func(low, high *float64, change func(move []float64) float64) {
		down, up := 0.0, 0.0
		for move := range slices.Chunk(moves, len(d.lower)) {
			c := float64(share * change(move))
			down, up = min(down, c), max(up, c)
		}
		if *low-down < *high-up {
			*low, *high = *low-down, *high-up
		}
	}
	for j := range room.Rows {
		r := &room.Rows[j]
		narrow(&r.Low, &r.High, func(move []float64) float64 { return kernel.Dot(r.A, move) })
	}
	for i := range room.Lower {
		narrow(&room.Lower[i], &room.Upper[i], func(move []float64) float64 { return move[i] })
	}
	return room
}
