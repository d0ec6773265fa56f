package limits

import (
	"errors"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/solver/internal/core"
	"github.com/sweep/sweep/solver/internal/vec"
)

// errNoise says that outputs which seemed to have no noise do have some.
var errNoise = errors.New("the outputs have noise")

// seemsExact calls some points twice each. It reports whether they all repeat, and each excess
// has taken three values: a chance has two, and may well give one of them every time.
func (s *search) seemsExact() (bool, error) {
	const values, mostPoints = 3, 12
	seen := make([]map[float64]bool, s.Limits)
	for k := range seen {
		seen[k] = map[float64]bool{}
	}
	x := s.x
	for range min(max(s.Left()/20, values), mostPoints, s.Left()/4) {
		pair, err := s.call(x, 2)
		if err != nil || len(pair) == 1 || len(pair) == 2 && !slices.Equal(pair[0].y, pair[1].y) {
			return false, err
		}
		for k := 0; len(pair) > 0 && k < s.Limits; k++ {
			seen[k][pair[0].y[1+k]] = true
		}
		if !slices.ContainsFunc(seen, func(set map[float64]bool) bool { return len(set) < values }) {
			return true, nil
		}
		x = s.group()[:len(x)]
	}
	return false, nil
}

// An exactSearch needs no margins and no checks: its answer is the best point that it has called.
type exactSearch struct {
	*search
	best  sample
	known int   // how many of the samples best is the best of
	err   error // that has ended its calls
}

// run takes turns at descents, which give the digits, and at wider looks, which serve where the
// outputs are rough or some coordinates are whole.
func (e *exactSearch) run() error {
	const steps, fewSteps, callsPerTerm = 1000, 5, 30
	if e.update(); !e.Domain.AnyWhole() {
		e.descend(e.best.x, steps)
		e.confirm()
	}
	polished := e.best.x
	if e.x = polished; e.err == nil {
		e.err = e.explore(min(int(e.Left())/2, callsPerTerm*termCount(len(e.x))), false)
		e.update()
		e.descend(e.x, fewSteps)
	}
	for from := []float64(nil); from == nil || !e.sameWholes(from, e.best.x); {
		from = e.best.x
		for _, x := range neighbours(e.Domain, e.Domain.Polytope(), from, true) {
			if e.sameWholes(from, e.best.x) && int(e.Left()) > len(x) {
				e.descend(x, fewSteps)
			}
		}
	}
	if e.Domain.AnyWhole() || !slices.Equal(polished, e.best.x) {
		e.descend(e.best.x, steps)
		e.confirm()
	}
	switch {
	case e.err != nil:
		return e.err
	case e.best.violation() > 0:
		return e.End(core.StopInfeasible)
	case int(e.Left()) <= len(e.x)+restorings:
		return e.End(core.StopBudget)
	}
	return nil
}

func (s *search) sameWholes(a, b []float64) bool {
	return !slices.ContainsFunc(s.Domain.Polytope().Integer, func(i int) bool { return a[i] != b[i] })
}

// update reports the best of the samples, if that is a new one.
func (e *exactSearch) update() {
	if e.known == len(e.samples) {
		return
	}
	if best := slices.MinFunc(e.samples[e.known:], sample.compare); e.err == nil && (e.known == 0 || best.compare(e.best) < 0) {
		e.best, e.err = best, e.Report(best.x, 1)
	}
	e.known = len(e.samples)
}

// confirm calls the best point again, since noise may show only there.
func (e *exactSearch) confirm() {
	const mostRepeats = 20
	if e.err != nil || e.Left() == 0 {
		return
	}
	repeats := int(min(1+e.Left()/50, mostRepeats))
	again, err := e.call(e.best.x, repeats)
	if e.err = err; err == nil && (len(again) < repeats || slices.ContainsFunc(again, func(s sample) bool { return !slices.Equal(s.y, e.best.y) })) {
		e.err = errNoise
	}
}

// outputs returns those at x, or nil if they are not finite or no call is left.
func (e *exactSearch) outputs(x []float64) []float64 {
	if slices.Equal(x, e.best.x) {
		return e.best.y
	}
	if e.err != nil || e.Left() == 0 {
		return nil
	}
	var found []sample
	if found, e.err = e.call(x, 1); len(found) == 0 {
		return nil
	}
	e.update()
	return found[0].y
}

// descend moves the coordinates of x that are not whole.
func (e *exactSearch) descend(x []float64, steps int) {
	region := *e.Domain.Polytope()
	region.Units = e.FirstSteps(1)
	d := descent{region: &region, outputs: e.outputs}
	for _, i := range region.Integer {
		d.region, region.Units[i] = d.region.Narrowed(i, x[i], x[i]), 0
	}
	d.slopes = func(at sample, length float64) [][]float64 { return e.differences(&d, at, length) }
	d.run(x, steps)
}

// differences returns the gradients at a sample. Its probes shrink with the length of the
// steps, so that outputs of few digits serve at first. Linear constraints bend the probes,
// so each counts only with its part across the earlier ones.
func (e *exactSearch) differences(d *descent, at sample, length float64) [][]float64 {
	if int(e.Left()) < len(at.x)+restorings {
		return nil
	}
	gradients := make([][]float64, len(at.y))
	for k := range gradients {
		gradients[k] = make([]float64, len(at.x))
	}
	var axes [][]float64
	for _, sign := range []float64{1, -1} {
		var probes []float64
		planned := slices.Clone(axes)
		for i, unit := range d.region.Units {
			x, size := slices.Clone(at.x), max(unit*max(min(length, 1)/1e4, 1e-10), 1e-8*math.Abs(at.x[i]))
			if x[i] += float64(sign * size); unit > 0 && d.region.Project(x) {
				if axis, part := across(planned, moves(x, at.x, d.region.Units)); part > 0.01*size/unit {
					planned, probes = append(planned, axis), append(probes, x...)
				}
			}
		}
		var found []sample
		if e.err == nil && len(probes) > 0 && len(probes)/len(at.x) <= int(e.Left()) {
			found, e.err = e.call(probes, 1)
		}
		for _, probe := range found {
			move := moves(probe.x, at.x, d.region.Units)
			axis, part := across(axes, move)
			for k, gradient := range gradients {
				kernel.Axpy(gradient, (probe.y[k]-at.y[k]-kernel.Dot(gradient, move))/part, axis, gradient)
			}
			axes = append(axes, axis)
		}
	}
	if e.update(); axes == nil {
		return nil
	}
	return gradients
}

// across returns the direction and the length of the part of a move that is across some orthonormal axes.
func across(axes [][]float64, move []float64) (axis []float64, length float64) {
	axis = slices.Clone(move)
	for _, a := range axes {
		kernel.Axpy(axis, -kernel.Dot(a, axis), a, axis)
	}
	length = vec.Norm(axis)
	vec.Divide(axis, length)
	return axis, length
}
