package direct

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/random"
	"github.com/sweep/sweep/solver/internal/core"
)

// randomSearch draws points, and keeps the best. A coordinate with two bounds is uniform
// between them (Brooks, 1958). Any other is normal about the best point so far (Matyas, 1965).
var randomSearch = core.Builtin{
	Declared: core.Spec{Name: "random-search", Version: "2", Axes: []core.Axis{core.SpreadAxis, batchAxis},
		Shape: func(core.Params, int) core.Shape { return core.Shape{Points: randomPoints, Vectors: 4 * randomPoints} }},
	Minimize: searchAtRandom,
}

// randomPoints is how many points are drawn for one request.
const randomPoints = 8

func searchAtRandom(driver *core.Driver, p core.Params) error {
	d, steps := len(driver.X0), driver.FirstSteps(core.Number(p, core.SpreadAxis))
	batch := driver.Fit(core.Number(p, batchAxis), 2)
	best := vertex{slices.Clone(driver.X0), math.Inf(1)}
	buffer := kernel.Grow(nil, randomPoints*d+2*kernel.Block)
	for k := int64(0); ; k++ {
		count := int(min(max(driver.Left()/int64(batch), 1), randomPoints))
		stream := random.Stream(driver.Seed, random.Directions, k)
		points := kernel.Normals(buffer, random.Word(stream, 0), 0, count*d)
		for at, z := range points {
			i := at % d
			points[at] = best.x[i] + float64(steps[i]*z)
			if !math.IsInf(driver.Domain.Width(i), 1) {
				points[at] = driver.Domain.Sample(i, random.Uniform(stream, at+1))
			}
		}
		if k == 0 {
			copy(points, driver.X0)
		}
		a, err := driver.Evaluate(core.Request{Points: points, To: batch})
		if err != nil {
			return err
		}
		for j, mean := range a.Means {
			if core.OrWorst(mean) < best.value {
				best.value = mean
				copy(best.x, points[j*d:])
			}
		}
		driver.Domain.Project(best.x)
		if err := driver.Report(best.x, 0); err != nil {
			return err
		}
	}
}
