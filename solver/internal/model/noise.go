package model

import (
	"math"
	"slices"

	"github.com/sweep/sweep/solver/internal/core"
	"github.com/sweep/sweep/solver/internal/vec"
)

// These were tuned on Moré and Wild's problems.
const (
	clearCommon      = 1.5  // differences are clear while they are this many times their common noise,
	clearIndependent = 5.0  // or this many times their independent noise
	safeRatio        = 30.0 // they need no check at this many times the noise that was last seen
	edgeRadii        = 2.0  // a check takes the furthest points within this many radii
	checkFall        = 3.0  // the radius falls by this factor between two checks
	batchRise        = 4.0  // the factor by which a batch grows
	lastRise         = 3.0  // and the last one by up to this much more
	pointsLeft       = 3.0  // a larger batch leaves room for this many times d+1 points
	smoothBend       = 0.5  // noise is smooth if it bends by less than this share of its slope
)

// checkPoints is how many points a check of the noise evaluates again, with the centre.
const checkPoints = 4

// A noiseLevel is what is known of the noise in the difference of two points' values.
type noiseLevel struct {
	size   float64 // 0 if there is none
	radius float64 // at which it was last checked
}

// firstNoise takes one more sample at the centre, which is the only way to tell that there
// is no noise. If that changes nothing, no point is evaluated again.
func (s *search) firstNoise() (noiseLevel, error) {
	if s.samples == s.driver.MaxBatch {
		return noiseLevel{}, nil
	}
	again, err := s.means([][]float64{s.centre.x}, s.samples, s.samples+1)
	if err != nil {
		return noiseLevel{}, err
	}
	if differ(again[0], s.centre.value) {
		return noiseLevel{math.Abs(again[0] - s.centre.value), math.Inf(1)}, nil
	}
	return noiseLevel{}, nil
}

// lateNoise looks once more for noise, in a run that has converged without seeing any:
// two samples of a count or a threshold are often equal. It evaluates new points beside
// the centre, each on a new sample, and the centre again only if one of them differs.
func (s *search) lateNoise(span float64) (found bool, err error) {
	const looks = 6
	const least = 1e-6 // of the span of the values so far; the final radius alone explains far less
	for k := range looks {
		sample := s.samples + 1 + k
		x := s.star(s.centre.x, int64(k))[0]
		if !s.fresh(x) || s.driver.Fit(float64(sample+1), 1) <= sample || s.driver.Left() < 2 {
			continue
		}
		s.tried[key(x)] = math.NaN() // it has no value on the batch
		beside, err := s.means([][]float64{x}, sample, sample+1)
		if err != nil {
			return false, err
		}
		if change := math.Abs(beside[0] - s.centre.value); vec.Finite(change) && change > least*span && differ(beside[0], s.centre.value) {
			again, err := s.means([][]float64{s.centre.x}, sample, sample+1)
			return err == nil && differ(again[0], s.centre.value), err
		}
	}
	return false, nil
}

// differ reports whether two values are further apart than rounding explains.
func differ(a, b float64) bool {
	const rounding = 1e-13
	return math.Abs(a-b) > rounding*math.Abs(b)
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

// checkNoise measures the noise. If the differences between points are not clear beside
// it, it takes a larger batch, or reports that the noise is rough.
func (s *search) checkNoise(noise *noiseLevel) (rough bool, err error) {
	noise.radius = s.region.radius
	added := s.driver.Fit(2*float64(s.samples), checkPoints) - s.samples
	larger := s.nextBatch()
	canGrow := larger >= 2*s.samples || larger == s.driver.MaxBatch
	if added <= 0 || !canGrow && s.samples > 1 && !s.driver.Independent {
		return false, nil // a batch that was smooth enough to grow is the best to end on
	}
	rise, change, err := s.resample(added)
	noise.size = max(change, math.SmallestNonzeroFloat64)
	switch {
	case err != nil:
		return false, err
	case s.driver.Independent:
		return rise <= clearIndependent*change, nil
	case rise > clearCommon*change:
		return false, nil
	case !canGrow:
		return true, nil
	}
	// Near a minimum, rises go as the square of the radius and smooth noise as the radius.
	// The region grows to where the two are equal, or to its first size.
	if by := min(change/rise, 1/s.region.radius); by > 1 {
		s.resize(by)
		noise.radius = s.region.radius
	}
	return s.growBatch(larger)
}

// nextBatch returns the size of a larger batch. One that would leave too little for another
// is as large as the budget allows.
func (s *search) nextBatch() int {
	most := s.driver.Fit(math.Inf(1), int(pointsLeft*float64(s.region.dim+1)))
	if usual := batchRise * float64(s.samples); lastRise*usual < float64(most) {
		return int(usual)
	}
	return most
}

// resample evaluates the centre, and a few points near the edge of the region, on further
// samples. It returns their usual rise above the centre, and the usual noise in that.
func (s *search) resample(samples int) (rise, noise float64, err error) {
	s.sortPoints()
	others := s.points[1:]
	for len(others) >= checkPoints && others[checkPoints-1].distance <= edgeRadii {
		others = others[1:]
	}
	others = others[:min(len(others), checkPoints-1)]
	xs := [][]float64{s.centre.x}
	for _, p := range others {
		xs = append(xs, p.x)
	}
	again, err := s.means(xs, s.samples, s.samples+samples)
	if err != nil {
		return 0, 0, err
	}
	var rises, changes []float64
	for j, p := range others {
		rise := p.value - s.centre.value
		rises, changes = append(rises, rise), append(changes, core.OrWorst(math.Abs(again[j+1]-again[0]-rise)))
	}
	return median(rises), median(changes) / math.Sqrt2, nil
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
		if s.fresh(xs[j]) {
			s.tried[key(xs[j])], points = core.OrWorst(mean), append(points, point{x: xs[j], value: core.OrWorst(mean), batch: s.batch, samples: samples})
		}
	}
	s.points, s.samples, s.centre = nil, samples, points[0]
	if bend > smoothBend*tilt || tilt == 0 || !vec.Finite(noise[0]) {
		s.points = slices.DeleteFunc(points, func(p point) bool { return !p.allowed() })
		return true, nil
	}
	return false, s.admit(points)
}
