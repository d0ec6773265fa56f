package model

import (
	"math"
	"slices"

	"github.com/sweep/sweep/solver/internal/core"
	"github.com/sweep/sweep/solver/internal/vec"
)

// These were tuned on Moré and Wild's problems.
const (
	clearRatio = 3.0  // differences are clear while they are this many times their noise
	safeRatio  = 30.0 // and need no check at this many times the noise that was last seen
	checkFall  = 3.0  // the radius falls by this factor between two checks
	batchRise  = 4.0  // the factor by which a batch grows
	pointsLeft = 5.0  // a larger batch leaves room for this many points for each coordinate
	smoothBend = 0.5  // noise is smooth if it bends by less than this share of its slope
)

// checkPoints is how many points a check of the noise evaluates again, with the centre.
const checkPoints = 4

// A noiseLevel is what is known of the noise in the difference of two points' values.
type noiseLevel struct {
	size   float64 // 0 if there is none
	radius float64 // at which it was last checked
}

// firstNoise takes one more sample at the centre. If that changes nothing, there is no
// noise, and no point is evaluated again.
func (s *search) firstNoise() (noiseLevel, error) {
	if s.samples == s.driver.MaxBatch {
		return noiseLevel{}, nil
	}
	again, err := s.means([][]float64{s.centre.x}, s.samples, s.samples+1)
	if err != nil {
		return noiseLevel{}, err
	}
	const rounding = 1e-14 // of the mean of equal values
	if size := math.Abs(again[0] - s.centre.value); size > rounding*math.Abs(s.centre.value) {
		return noiseLevel{size, math.Inf(1)}, nil
	}
	return noiseLevel{}, nil
}

// due reports whether the noise may have come to matter.
func (n noiseLevel) due(s *search) bool {
	if n.size == 0 || s.region.radius > n.radius/checkFall {
		return false
	}
	// One check may have seen far too little noise, so there is another after this fall at the latest.
	const longFall = 100
	return s.usualRise() < safeRatio*n.size || s.region.radius < min(n.radius, 1)/longFall
}

// checkNoise evaluates a few points on new samples. If their differences are not clear,
// it takes a larger batch, or reports that the noise is rough.
func (s *search) checkNoise(noise *noiseLevel) (rough bool, err error) {
	d := s.region.dim
	noise.radius = s.region.radius
	added := s.driver.Fit(2*float64(s.samples), 1) - s.samples
	larger := s.driver.Fit(batchRise*float64(s.samples), int(pointsLeft*float64(d))+1)
	if added <= 0 || s.samples > 1 && larger < 2*s.samples && larger != s.driver.MaxBatch {
		return false, nil // nothing could be done about it
	}
	s.sortPoints()
	// The points nearest to the edge of the region show what its steps are up against.
	edge := max(slices.IndexFunc(s.points, func(p point) bool { return p.distance > grow }), 0)
	if edge == 0 {
		edge = len(s.points)
	}
	from := max(edge-(checkPoints-1), 1)
	points := append([]point{s.centre}, s.points[from:min(from+checkPoints-1, len(s.points))]...)
	var xs [][]float64
	for _, p := range points {
		xs = append(xs, p.x)
	}
	again, err := s.means(xs, s.samples, s.samples+added)
	if err != nil {
		return false, err
	}
	var rises, changes []float64
	for j, p := range points[1:] {
		rise := p.value - s.centre.value
		rises, changes = append(rises, rise), append(changes, core.OrWorst(math.Abs(again[j+1]-again[0]-rise))/math.Sqrt2)
	}
	noise.size = max(median(changes), math.SmallestNonzeroFloat64)
	if len(rises) > 0 && median(rises) > clearRatio*noise.size {
		return false, nil
	}
	if s.driver.Independent || larger <= s.samples {
		return true, nil
	}
	return s.growBatch(larger)
}

// growBatch begins again on a larger batch, with a cross about the centre and the same
// Hessian. The cross also shows whether the noise is rough: common noise that is smooth
// in x tilts the values along each arm, and hardly bends them.
func (s *search) growBatch(samples int) (rough bool, err error) {
	xs := append([][]float64{s.centre.x}, s.cross()...)
	old, err := s.means(xs, 0, s.samples)
	if err != nil {
		return false, err
	}
	added, err := s.means(xs, s.samples, samples)
	if err != nil {
		return false, err
	}
	noise := plus(added, -1, old)
	tilt, bend := 0.0, 0.0
	for i, v := range s.centre.x {
		a, b := 2*i+1, 2*i+2
		offsets := [2]float64{xs[a][i] - v, xs[b][i] - v}
		slope, curvature := core.Parabola(offsets, [2]float64{noise[a] - noise[0], noise[b] - noise[0]})
		arm := math.Abs(offsets[0])
		tilt, bend = tilt+math.Abs(float64(slope*arm)), bend+math.Abs(float64(curvature*arm*arm/2))
	}
	var points []point
	clear(s.tried)
	for j, mean := range plus(old, float64(samples-s.samples)/float64(samples), noise) {
		if k := key(xs[j]); !s.tried[k] {
			s.tried[k], points = true, append(points, point{x: xs[j], value: core.OrWorst(mean), batch: s.batch, samples: samples})
		}
	}
	s.points, s.samples, s.centre = nil, samples, points[0]
	if bend > smoothBend*tilt || tilt == 0 || !vec.Finite(noise[0]) {
		s.points = slices.DeleteFunc(points, func(p point) bool { return !p.allowed() })
		return true, nil
	}
	return false, s.admit(points)
}
