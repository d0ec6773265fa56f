package solver

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/kernel"
)

// nelderMead is the simplex method of Nelder and Mead (1965), as Lagarias, Reeds,
// Wright and Wright state it (1998). It minimises the mean over one fixed batch.
type nelderMead struct{}

// fixedBatchAxis is for methods whose publications evaluate each point once.
var fixedBatchAxis = batchAxis("1")

func init() { Register(nelderMead{}) }

func (nelderMead) Spec() Spec {
	return Spec{Name: "nelder-mead", Version: "2", Axes: []Axis{spreadAxis, fixedBatchAxis},
		Shape: func(_ Params, d int) Shape { return Shape{Points: 1, Vectors: float64(3*d + 16)} }}
}

type vertex struct {
	x     []float64
	value float64
}

// A simplex holds its vertices in order, the best first.
type simplex struct {
	oracle   *Oracle
	batch    int
	vertices []vertex
	centre   []float64 // of all but the worst
}

func (nelderMead) Run(_ context.Context, o *Oracle, p Params) error {
	s := simplex{oracle: o, vertices: []vertex{{x: slices.Clone(o.X0)}}}
	for i, step := range o.firstSteps(p.numberOr(spreadAxis)) {
		x := slices.Clone(o.X0)
		if lower, upper := o.limits(i); x[i]+step > upper && x[i]-lower > upper-x[i] {
			step = -step
		}
		x[i] += step
		if o.box.project(x); step != 0 {
			s.vertices = append(s.vertices, vertex{x: x})
		}
	}
	s.batch = o.fit(p.numberOr(fixedBatchAxis), len(s.vertices))
	if err := s.evaluate(s.vertices); err != nil {
		return err
	}
	for {
		slices.SortStableFunc(s.vertices, func(a, b vertex) int { return cmp.Compare(a.value, b.value) })
		if err := o.Report(s.vertices[0].x, 0); err != nil || s.collapsed() {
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
	a, err := s.oracle.Evaluate(Request{Points: points, To: s.batch})
	for j, mean := range a.Means {
		vertices[j].value = orWorst(mean)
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
	if !s.oracle.box.holds(x) {
		return trial[0], nil
	}
	err := s.evaluate(trial)
	return trial[0], err
}

// step replaces the worst vertex, or else shrinks the simplex.
func (s *simplex) step() error {
	n := len(s.vertices) - 1
	s.centre = zeros(s.centre, len(s.oracle.X0))
	for _, v := range s.vertices[:n] {
		kernel.Axpy(s.centre, 1, v.x, s.centre)
	}
	divide(s.centre, float64(n))
	s.oracle.box.project(s.centre) // against rounding
	best, worst := s.vertices[0], s.vertices[n]
	next, err := s.along(1)
	reflected := next
	switch {
	case err != nil:
	case reflected.value < best.value:
		if next, err = s.along(2); next.value >= reflected.value {
			next = reflected
		}
	case reflected.value < s.vertices[n-1].value:
	case reflected.value < worst.value:
		if next, err = s.along(0.5); err == nil && next.value > reflected.value {
			return s.shrink()
		}
	default:
		if next, err = s.along(-0.5); err == nil && next.value >= worst.value {
			return s.shrink()
		}
	}
	s.vertices[n] = next
	return err
}

func (s *simplex) shrink() error {
	for _, v := range s.vertices[1:] {
		for i, best := range s.vertices[0].x {
			v.x[i] = best + float64(0.5*(v.x[i]-best))
		}
	}
	return s.evaluate(s.vertices[1:])
}
