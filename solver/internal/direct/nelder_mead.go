package direct

import (
	"cmp"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/solver/internal/core"
	"github.com/sweep/sweep/solver/internal/vec"
)

// nelderMead is the simplex method of Nelder and Mead (1965), as Lagarias, Reeds,
// Wright and Wright state it (1998).
var nelderMead = core.Builtin{
	Declared: core.Spec{Name: "nelder-mead", Version: "2", Axes: []core.Axis{core.SpreadAxis, batchAxis},
		Shape: func(_ core.Params, d int) core.Shape { return core.Shape{Points: 1, Vectors: float64(3*d + 16)} }},
	Minimize: moveSimplex,
}

// These are the standard coefficients ρ, χ, γ and σ of Lagarias and others.
const reflection, expansion, contraction, shrinkage = 1, 2, 0.5, 0.5

type vertex struct {
	x     []float64
	value float64
}

// A simplex holds its vertices in order, the best first.
type simplex struct {
	driver   *core.Driver
	batch    int
	vertices []vertex
	centre   []float64 // of all but the worst
}

func moveSimplex(driver *core.Driver, p core.Params) error {
	s := simplex{driver: driver, vertices: []vertex{{x: slices.Clone(driver.X0)}}}
	for i, step := range driver.FirstSteps(core.Number(p, core.SpreadAxis)) {
		x := slices.Clone(driver.X0)
		// A step that a bound cuts short goes the other way, if there is more room there.
		if down, up := driver.Domain.Room(i, x[i]); driver.Domain.Clamp(i, x[i]+step) < x[i]+step && down > up {
			step = -step
		}
		x[i] += step
		if driver.Domain.Project(x); step != 0 {
			s.vertices = append(s.vertices, vertex{x: x})
		}
	}
	s.batch = driver.Fit(core.Number(p, batchAxis), len(s.vertices))
	if err := s.evaluate(s.vertices); err != nil {
		return err
	}
	for {
		slices.SortStableFunc(s.vertices, func(a, b vertex) int { return cmp.Compare(a.value, b.value) })
		if err := driver.Report(s.vertices[0].x, 0); err != nil || s.collapsed() {
			return err
		}
		if err := s.step(); err != nil {
			return err
		}
	}
}

// collapsed reports whether the vertices differ only in their last digits.
func (s *simplex) collapsed() bool {
	near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-15*math.Abs(a) }
	return !slices.ContainsFunc(s.vertices, func(v vertex) bool { return !slices.EqualFunc(v.x, s.vertices[0].x, near) })
}

func (s *simplex) evaluate(vertices []vertex) error {
	var points []float64
	for _, v := range vertices {
		points = append(points, v.x...)
	}
	a, err := s.driver.Evaluate(core.Request{Points: points, To: s.batch})
	for j, mean := range a.Means {
		vertices[j].value = core.OrWorst(mean)
	}
	return err
}

// along returns the vertex at centre + t·(centre − worst).
func (s *simplex) along(t float64) (vertex, error) {
	x := slices.Clone(s.centre)
	for i, worst := range s.vertices[len(s.vertices)-1].x {
		x[i] += float64(t * (x[i] - worst))
	}
	trial := []vertex{{x: x, value: math.Inf(1)}}
	// A point outside the bounds counts as the worst. Projecting it could flatten the simplex for good.
	if !s.driver.Domain.Contains(x) {
		return trial[0], nil
	}
	err := s.evaluate(trial)
	return trial[0], err
}

// step replaces the worst vertex, or else shrinks the simplex.
func (s *simplex) step() error {
	n := len(s.vertices) - 1
	s.centre = vec.Zeros(s.centre, len(s.driver.X))
	for _, v := range s.vertices[:n] {
		kernel.Axpy(s.centre, 1, v.x, s.centre)
	}
	vec.Divide(s.centre, float64(n))
	s.driver.Domain.Project(s.centre) // against rounding
	best, worst := s.vertices[0], s.vertices[n]
	next, err := s.along(reflection)
	reflected := next
	switch {
	case err != nil:
	case reflected.value < best.value:
		if next, err = s.along(reflection * expansion); next.value >= reflected.value {
			next = reflected
		}
	case reflected.value < s.vertices[n-1].value:
	case reflected.value < worst.value:
		if next, err = s.along(reflection * contraction); err == nil && next.value > reflected.value {
			return s.shrink()
		}
	default:
		if next, err = s.along(-contraction); err == nil && next.value >= worst.value {
			return s.shrink()
		}
	}
	s.vertices[n] = next
	return err
}

func (s *simplex) shrink() error {
	for _, v := range s.vertices[1:] {
		for i, best := range s.vertices[0].x {
			v.x[i] = best + float64(shrinkage*(v.x[i]-best))
		}
	}
	return s.evaluate(s.vertices[1:])
}
