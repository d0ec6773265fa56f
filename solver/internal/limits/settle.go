package limits

import (
	"cmp"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/exact"
	"github.com/sweep/sweep/solver/internal/core"
)

const (
	// checks is how many answers are tried on samples of their own.
	checks = 6
	// safety is by how many standard errors an answer keeps inside each limit.
	safety = 2.3
	// Checks within about nearby radii of a point tell of its outputs.
	nearby = 0.25
)

// A check holds what one point gave on samples of its own.
type check struct {
	x       []float64
	samples float64
	// For each output: by how much its mean lies above the model, and its variance.
	offsets, variances []float64
}

// settle finds an answer that keeps inside the limits. The best point lies on them, so half
// of all plain answers would break them, and a model has errors of its own. So it measures
// the model's error at its best point, corrects for that, aims inside by what remains
// unknown, and repeats.
func (s *search) settle() error {
	var done []check
	var tried [][]float64
	size := int(s.Left()) / checks
	shifts := make([]float64, s.Limits)
	for k := range shifts {
		shifts[k] = safety * s.model.noise[1+k] / math.Sqrt(float64(max(size*checks, 1)))
	}
	for left := checks; size > 0; left-- {
		x := s.best(shifts)
		if tried = append(tried, x); left == 0 {
			break
		}
		samples, err := s.call(x, size)
		if err != nil {
			return err
		}
		if len(samples) <= size/2 { // the point is not allowed, so aim further inside
			for k := range shifts {
				shifts[k] += s.model.variation(1+k) / checks
			}
			continue
		}
		done = append(done, s.checkOf(x, samples))
		for k := range shifts {
			offset, standardError := s.offset(done, 1+k, x, float64((left-1)*size))
			shifts[k] = offset + float64(safety*standardError)
		}
	}
	return s.choose(done, tried)
}

func (s *search) checkOf(x []float64, samples []sample) check {
	c := check{x: x, samples: float64(len(samples))}
	for k := range 1 + s.Limits {
		mean, squares := 0.0, 0.0
		for j, one := range samples {
			step := one.y[k] - mean
			mean += step / float64(j+1)
			squares += float64(step * (one.y[k] - mean))
		}
		variance := squares / max(c.samples-1, 1)
		if chance := s.model.chances[k]; chance != nil {
			mean, variance = chance.measure(mean, c.samples)
		}
		modelled, _ := s.model.at(k, x)
		c.offsets, c.variances = append(c.offsets, mean-modelled), append(c.variances, variance)
	}
	return c
}

// offset estimates by how much an output at x lies above its model, from the checks near x.
// The error allows for so many further samples, and is infinite if no check is near.
func (s *search) offset(done []check, output int, x []float64, further float64) (offset, standardError float64) {
	var total, squares, variance, distance, noise float64
	exactly := !slices.ContainsFunc(done, func(c check) bool { return c.variances[output] > 0 })
	moves := s.model.moves(x)
	for _, c := range done {
		apart := 0.0
		for i, v := range s.model.moves(c.x) {
			apart += float64((v - moves[i]) * (v - moves[i]))
			if s.Domain.Whole(i) && c.x[i] != x[i] {
				apart = math.Inf(1)
			}
		}
		w := exact.Exp(-apart / (2 * nearby * nearby))
		if exactly { // without noise the nearest check tells most
			w /= apart + 1e-30
		}
		if w *= c.samples; w > 0 {
			total, offset, variance = total+w, offset+float64(w*c.offsets[output]), variance+float64(w*c.variances[output])
			squares, distance = squares+w*w/c.samples, distance+float64(w*math.Sqrt(apart))
			noise = max(noise, math.Abs(c.offsets[output]))
		}
	}
	if !(total > 1e-3) {
		return 0, math.Inf(1)
	}
	samples := total*total/squares + further
	misfit := 2 * noise * distance / total // the model's error changes along the way
	const rounding = 1e-8
	return offset / total, math.Sqrt(variance/total/samples+float64(misfit*misfit)) + float64(rounding*s.model.variation(output))
}

// choose reports the lowest of the tried points that keeps inside all limits. If none does, it
// reports the one that comes nearest, and ends the run as infeasible unless that may meet them.
func (s *search) choose(done []check, tried [][]float64) error {
	best, bestRisk, bestValue, bestBreach := s.x, math.Inf(1), math.Inf(1), math.Inf(1)
	for _, x := range tried {
		risk, breach := 0.0, 0.0
		for k := 1; k <= s.Limits; k++ {
			modelled, _ := s.model.at(k, x)
			offset, standardError := s.offset(done, k, x, 0)
			const leeway = 0.8 // the last point is aimed by the errors at the one before
			unit := cmp.Or(s.model.variation(k), 1)
			risk += max(modelled+offset+float64(leeway*safety*standardError), 0) / unit
			breach += max(modelled+offset, 0) / unit
		}
		value, _ := s.model.at(0, x)
		if cmp.Or(cmp.Compare(risk, bestRisk), cmp.Compare(value, bestValue)) < 0 {
			best, bestRisk, bestValue, bestBreach = x, risk, value, breach
		}
	}
	if err := s.Report(best, 0); err != nil {
		return err
	}
	if bestBreach > 0 {
		return s.End(core.StopInfeasible)
	}
	return s.End(core.StopBudget)
}
