package core

import (
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/solver/internal/vec"
)

// details gathers the parts of an Answer that concern each point by itself.
type details struct {
	request Request
	points  int
	seen    int // samples so far

	means, squares []float64 // Welford's running sums
	values         []float64
	width          int       // of a vector: the residuals, or the value and the excesses
	vectors        []float64 // of a chunk of samples
	sums           []float64 // of the vectors
}

func (d *details) reset(r Request, points int, p *Problem) {
	d.request, d.points, d.width, d.seen = r, points, p.Residuals, 0
	if r.Excesses {
		d.width = 1 + p.Limits
	}
	if d.wantsVariances() {
		d.means, d.squares = vec.Zeros(d.means, points), vec.Zeros(d.squares, points)
	}
	if r.Values {
		d.values = kernel.Grow(d.values, points*(r.To-r.From))
	}
	if d.wantsVectors() {
		d.sums = vec.Zeros(d.sums, points*d.width)
	}
}

func (d *details) wantsVectors() bool { return d.request.Residuals || d.request.Excesses }

func (d *details) wantsVariances() bool {
	return d.request.PointVariances || d.request.Variances && d.points == 1
}

// target returns where the objective is to write a chunk that has these values.
func (d *details) target(values []float64) []float64 {
	if !d.wantsVectors() {
		return values
	}
	d.vectors = kernel.Grow(d.vectors, len(values)*d.width)
	return d.vectors
}

// add takes a chunk. If that came as vectors, it sets the values first.
func (d *details) add(values []float64) {
	r := &d.request
	if r.Residuals {
		vectors := kernel.Rows(d.vectors, d.width)
		kernel.RowDots(len(values), d.width, kernel.Rows(values, 1), vectors, vectors)
	}
	for i := 0; r.Excesses && i < len(values); i++ {
		values[i] = d.vectors[i*d.width]
	}
	for at := 0; d.wantsVectors() && at < len(d.vectors); at += len(d.sums) {
		kernel.Axpy(d.sums, 1, d.vectors[at:], d.sums)
	}
	for ; len(values) > 0; values = values[d.points:] {
		for j := 0; r.Values && j < d.points; j++ {
			d.values[j*(r.To-r.From)+d.seen] = values[j]
		}
		d.seen++
		for j := 0; d.wantsVariances() && j < d.points; j++ {
			change := values[j] - d.means[j]
			d.means[j] += change / float64(d.seen)
			d.squares[j] += float64(change * (values[j] - d.means[j]))
		}
	}
}

func (d *details) complete(a *Answer) {
	r := &d.request
	if d.wantsVariances() {
		vec.Divide(d.squares, float64(max(d.seen-1, 1)))
	}
	if r.PointVariances {
		a.PointVariances = d.squares
	}
	if r.Variances && d.points == 1 {
		a.Variances = d.squares
	}
	if r.Values {
		a.Values = d.values
	}
	if r.Residuals {
		vec.Divide(d.sums, float64(d.seen))
		a.Residuals = d.sums
	}
	if r.Excesses {
		vec.Divide(d.sums, float64(d.seen))
		for outputs := range slices.Chunk(d.sums, d.width) {
			a.Excesses = append(a.Excesses, outputs[1:]...)
		}
	}
}
