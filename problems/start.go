package problems

import (
	"hash/fnv"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/random"
)

// RandomStarts reports whether each seed has a start of its own.
func (p *Problem) RandomStarts() bool { return p.options.RandomStarts }

// StartFor gives the instance the start of a seed, if the problem has random starts.
func (in *Instance) StartFor(seed int64) {
	if in.problem.RandomStarts() {
		in.X0 = in.problem.drawStart(seed)
		in.Project(in.X0)
	}
}

// drawStart draws each coordinate evenly between its bounds. Without both, it stays within a
// spread of the problem's own start.
func (p *Problem) drawStart(seed int64) []float64 {
	name := fnv.New32a()
	_, _ = name.Write([]byte(p.Name)) // a hash cannot fail
	stream, o := random.Stream(seed, random.Starts, int64(name.Sum32())), &p.options
	x, spreads := slices.Clone(p.X0), p.spreads()
	for i, own := range p.X0 {
		low, high := own-spreads[i], own+spreads[i]
		if o.Lower != nil && o.Upper != nil && number.Finite(o.Upper[i]-o.Lower[i]) {
			low, high = o.Lower[i], o.Upper[i]
		} else if o.Lower != nil && number.Finite(o.Lower[i]) {
			low = max(low, o.Lower[i])
		} else if o.Upper != nil {
			high = min(high, o.Upper[i])
		}
		if slices.Contains(o.Integer, i) { // so that the ends get their share
			low, high = low-0.5, high+0.5
		}
		x[i] = low + float64((high-low)*random.Uniform(stream, i))
	}
	return x
}

// spreads are the problem's scales, or else the sizes of the start's coordinates, with 1 for
// a 0. On a data set they are the typical distance of a coordinate from x*.
func (p *Problem) spreads() []float64 {
	if p.options.Scale != nil {
		return p.options.Scale
	}
	spreads := make([]float64, p.D)
	if p.Minimum != nil && p.Minimum.X != nil {
		kernel.Axpy(spreads, -1, p.Minimum.X, p.X0)
		if squares := kernel.Dot(spreads, spreads); squares > 0 {
			return kernel.Filled(p.D, math.Sqrt(squares/float64(p.D)))
		}
	}
	for i, v := range p.X0 {
		if spreads[i] = math.Abs(v); v == 0 {
			spreads[i] = 1
		}
	}
	return spreads
}
