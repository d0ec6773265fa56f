package model

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/sweep/sweep/solver/internal/core"
	"github.com/sweep/sweep/solver/internal/vec"
)

// quadratic is a trust-region method on full quadratic models of past points. It
// interpolates them (interpolate.go) until noise hides the differences between them
// (noise.go), and then takes a larger batch or regresses (regress.go).
var quadratic = core.Builtin{
	Declared: core.Spec{Name: "quadratic", Version: "4", Axes: []core.Axis{core.SpreadAxis, firstBatchAxis},
		Shape: func(_ core.Params, d int) core.Shape {
			const matrices = 3 // of a fitter, each with a row and a column for every point
			n := float64(window(min(d, MaxQuadratic)))
			return core.Shape{Points: roundSize(d), Vectors: max(matrices*n*n/float64(d), 256)}
		}},
	Minimize: func(driver *core.Driver, p core.Params) error {
		return Quadratic(driver, driver.X0, driver.FirstSteps(core.Number(p, core.SpreadAxis)), int(core.Number(p, firstBatchAxis)))
	},
}

var firstBatchAxis = core.BatchAxis("1")

// MaxQuadratic is the most free coordinates that get a full model, whose time for each
// step grows as their cube. With more, Quadratic uses the diagonal model of trust-region.
const MaxQuadratic = 100

// Quadratic runs the method quadratic from x, with the budget that the driver has left,
// and reports its iterates to the driver. steps holds the size of the first move in each
// coordinate, as FirstSteps gives it, and batch is the first number of samples at a point.
// It returns nil if it has converged, and core.ErrDone if the budget has ended the run.
func Quadratic(driver *core.Driver, x, steps []float64, batch int) error {
	space := newSpace(driver.Domain, x, steps)
	d := len(space.free)
	if d == 0 {
		return driver.Report(x, batch)
	}
	if d > MaxQuadratic {
		return diagonal(driver, x, steps, float64(batch))
	}
	s := &search{driver: driver, space: space, steps: space.reduce(steps), region: newEllipsoid(space.reduce(steps)), model: flat(d),
		samples: driver.Fit(float64(batch), roundSize(d)), tried: map[string]float64{}}
	s.centre = point{x: space.snap(space.reduce(x)), value: math.Inf(1)}
	if rough, err := s.interpolate(); !rough || err != nil {
		return err
	}
	return s.regress()
}

// diagonal runs trust-region. If there is noise, that needs its usual batch to measure it.
func diagonal(driver *core.Driver, x, steps []float64, batch float64) error {
	answer, err := driver.Evaluate(core.Request{Points: x, To: driver.Fit(2, 1), PointVariances: true})
	if err != nil {
		return err
	}
	if answer.PointVariances[0] != 0 {
		batch = max(batch, core.Usual(leastBatchAxis))
	}
	return moveRegion(driver, x, steps, batch)
}

// A point has the mean of the first samples of a batch. That is +Inf if it is not allowed.
type point struct {
	x       []float64
	value   float64
	batch   int64
	samples int

	distance float64 // from the centre, when the points were last sorted
}

func (p point) allowed() bool { return vec.Finite(p.value) }

// A search is the state of a run of quadratic.
type search struct {
	driver *core.Driver
	space  space
	steps  []float64 // the half axes of the first region

	centre point
	region *ellipsoid
	model  polynomial // about the centre
	fitter fitter

	batch   int64 // that new points are evaluated on,
	samples int   // and how many of its samples
	points  []point
	tried   map[string]float64 // the value, by its key, of each point that has had these samples

	forbidden [][]float64 // points that were not allowed
	wall      wall
}

// key tells points apart.
func key(x []float64) string {
	var bytes []byte
	for _, v := range x {
		bytes = binary.LittleEndian.AppendUint64(bytes, math.Float64bits(v+0)) // −0 + 0 is 0
	}
	return string(bytes)
}

func (s *search) moveTo(x []float64) []float64 { return plus(x, -1, s.centre.x) }

// distance returns that of x from the centre, in radii.
func (s *search) distance(x []float64) float64 { return s.region.length(s.moveTo(x)) }

// fresh reports whether x has yet to be evaluated on the batch.
func (s *search) fresh(x []float64) bool {
	_, tried := s.tried[key(x)]
	return !tried
}

// means evaluates some points in one request, on a range of the samples of the batch.
func (s *search) means(xs [][]float64, from, to int) ([]float64, error) {
	request := core.Request{Batch: s.batch, From: from, To: to}
	for _, x := range xs {
		request.Points = append(request.Points, s.space.expand(x)...)
	}
	answer, err := s.driver.Evaluate(request)
	means := make([]float64, len(answer.Means))
	for j, mean := range answer.Means {
		means[j] = core.OrWorst(mean)
	}
	return means, err
}

// evaluate returns as many of some points as the budget allows. It ends the run if that is none.
func (s *search) evaluate(xs [][]float64) ([]point, error) {
	xs = xs[:min(int64(len(xs)), max(s.driver.Left()/int64(s.samples), 1))]
	means, err := s.means(xs, 0, s.samples)
	points := make([]point, len(means))
	for j, mean := range means {
		points[j] = point{x: xs[j], value: mean, batch: s.batch, samples: s.samples}
		if !points[j].allowed() {
			s.forbid(xs[j])
		}
	}
	return points, err
}

// recentre moves the centre, and reports it.
func (s *search) recentre(to point) error {
	s.model, s.centre = s.model.about(s.moveTo(to.x)), to
	return s.driver.Report(s.space.expand(to.x), s.samples)
}

// resize changes the radius. The region stays within the driver's Reach, or else the
// distance that the search has come.
func (s *search) resize(by float64) {
	s.region.resize(by)
	limits := make([]float64, s.region.dim)
	for k, i := range s.space.free {
		limits[k] = max(s.driver.Reach(i), math.Abs(s.centre.x[k]-s.space.base[i]))
	}
	s.region.confine(limits)
}

// place gives some points to the fitter, and returns how far each value is above a level.
func (s *search) place(points []point, level float64) (rises []float64) {
	var sites []site
	for _, p := range points {
		sites, rises = append(sites, site{s.moveTo(p.x), p.batch, p.samples}), append(rises, p.value-level)
	}
	s.fitter.place(s.region, sites)
	return rises
}

// median returns the lower middle one of some numbers, or 0 if there are none.
func median(numbers []float64) float64 {
	if len(numbers) == 0 {
		return 0
	}
	return slices.Sorted(slices.Values(numbers))[(len(numbers)-1)/2]
}
