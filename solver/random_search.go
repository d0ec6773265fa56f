package solver

import (
	"context"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/random"
)

// randomSearch draws points, and keeps the one with the best mean over one fixed
// batch. A coordinate with two bounds is uniform between them (Brooks, 1958). Any
// other is normal about the best point so far (Matyas, 1965).
type randomSearch struct{}

// randomPoints is how many points are drawn for one request.
const randomPoints = 8

func init() { Register(randomSearch{}) }

func (randomSearch) Spec() Spec {
	return Spec{Name: "random-search", Version: "2", Axes: []Axis{spreadAxis, fixedBatchAxis},
		Shape: func(Params, int) Shape { return Shape{Points: randomPoints, Vectors: 4 * randomPoints} }}
}

func (randomSearch) Run(_ context.Context, o *Oracle, p Params) error {
	d, steps := len(o.X0), o.firstSteps(p.numberOr(spreadAxis))
	batch := o.fit(p.numberOr(fixedBatchAxis), 2)
	best := vertex{slices.Clone(o.X0), math.Inf(1)}
	buffer := kernel.Grow(nil, randomPoints*d+2*kernel.Block)
	for k := int64(0); ; k++ {
		count := int(min(max(o.Left()/int64(batch), 1), randomPoints))
		stream := random.Stream(o.Seed, random.Directions, k)
		points := kernel.Normals(buffer, random.Word(stream, 0), 0, count*d)
		for at, z := range points {
			i := at % d
			points[at] = best.x[i] + float64(steps[i]*z)
			if lower, upper := o.limits(i); !math.IsInf(upper-lower, 1) {
				points[at] = lower + float64((upper-lower)*random.Uniform(stream, at+1))
			}
		}
		if k == 0 {
			copy(points, o.X0)
		}
		a, err := o.Evaluate(Request{Points: points, To: batch})
		if err != nil {
			return err
		}
		for j, mean := range a.Means {
			if orWorst(mean) < best.value {
				best.value = mean
				copy(best.x, points[j*d:])
			}
		}
		o.box.project(best.x)
		if err := o.Report(best.x, 0); err != nil {
			return err
		}
	}
}
