package solver

import (
	"context"
	"errors"
	"slices"
	"strings"
)

// A gradientMethod is a kind of direction, with a rule for the step.
type gradientMethod struct {
	name       string
	version    string
	directions *directionKind
	stepper    func(*run) stepper
	axes       []Axis
}

func init() {
	smoothing := directionsAxis("1 5 0.1d 0.2d 0.5d d 1.2d")
	orthonormal := directionsAxis("1 5 0.1d 0.2d 0.5d 0.7d d")
	orthonormal.AtMostD = true
	Register(&gradientMethod{"fd", "1", &allCoordinates, gradientStepper, paperAxes(everyDirection, "constant")})
	Register(&gradientMethod{"gs", "1", &gaussian, gradientStepper, paperAxes(smoothing, "constant")})
	Register(&gradientMethod{"ss", "1", &sphere, gradientStepper, paperAxes(smoothing, "constant")})
	Register(&gradientMethod{"rc", "1", &someCoordinates, gradientStepper, paperAxes(orthonormal, "constant")})
	Register(&gradientMethod{"rs", "1", &subspace, gradientStepper, paperAxes(orthonormal, "constant")})
}

// The axes that the gradient methods share.
var (
	everyDirection = Axis{Name: "N", Role: "group", Grid: []string{"d"}, Alone: "d", Whole: true, AlwaysD: true}
	radiusAxis     = Axis{Name: "nu", Role: "radius", Grid: []string{"1e-10..1e-6"}, Alone: "1e-8"}
	stepSizeAxis   = Axis{Name: "alpha", Role: "step", Grid: []string{"2^-17..2^9"}}
	firstBatchAxis = Axis{Name: "batch0", Default: ProblemBatch, Whole: true, Check: checkFirstBatch}

	samplingAxis   = Axis{Name: "sampling", Default: "norm", Choices: []string{"norm", "averaged", "geometric", "fixed"}}
	differenceAxis = Axis{Name: "difference", Default: "forward", Choices: []string{"forward", "central"}}
	thetaAxis      = Axis{Name: "theta", Default: "0.9", When: "sampling", Is: []string{"norm", "averaged"}}
	growthAxis     = Axis{Name: "growth", Default: "1.01", Least: 1, When: "sampling", Is: []string{"geometric"}}
)

// estimatorAxes let a method take its directions from any of the paper's estimators.
var estimatorAxes = []Axis{
	{Name: "estimator", Default: "fd", Choices: []string{"fd", "gs", "ss", "rc", "rs"}},
	{Name: everyDirection.Name, Role: "group", Default: "d", Whole: true, AtMostD: true, When: "estimator", Is: []string{"gs", "ss", "rc", "rs"}},
	{Name: radiusAxis.Name, Role: "radius", Default: radiusAxis.Alone},
}

// directionsOf returns the kind of direction that estimatorAxes have chosen.
func directionsOf(p Params) *directionKind {
	if m, ok := Lookup(p.Word("estimator")).(*gradientMethod); ok {
		return m.directions
	}
	return &allCoordinates
}

// directionsAxis returns the axis N, with the values to tune over.
func directionsAxis(grid string) Axis {
	axis := everyDirection
	axis.Grid, axis.AlwaysD = strings.Fields(grid), false
	return axis
}

// paperAxes returns the axes of the paper's framework. step is the default rule for the step.
func paperAxes(directions Axis, step string) []Axis {
	stepRule := Axis{Name: "step", Default: step, Alone: "line-search", Choices: []string{"constant", "line-search"}}
	stepSize := stepSizeAxis
	stepSize.When, stepSize.Is = stepRule.Name, []string{"constant"}
	return []Axis{stepRule, samplingAxis, differenceAxis, directions, radiusAxis, stepSize, thetaAxis, growthAxis, firstBatchAxis}
}

func checkFirstBatch(least float64, takes func(axis, word string) bool) error {
	if least < 2 && slices.ContainsFunc(thetaAxis.Is, func(rule string) bool { return takes(samplingAxis.Name, rule) }) {
		return errors.New("batch0 must be at least 2, since the norm test needs a variance")
	}
	return nil
}

func (m *gradientMethod) Spec() Spec {
	return Spec{Name: m.name, Version: m.version, Axes: m.axes, CountsRows: true, Shape: m.shape}
}

func (m *gradientMethod) Run(_ context.Context, o *Oracle, p Params) error {
	if batch := p.Count(firstBatchAxis.Name); batch > 0 {
		o.state.Batch = batch
	}
	return m.descend(o, m.settings(p))
}

// settings maps a configuration to the solver's terms. An absent axis gives a
// zero, which stands for the same default.
func (m *gradientMethod) settings(p Params) Settings {
	return Settings{Method: m.name, N: p.Count(everyDirection.Name), Nu: p.Number(radiusAxis.Name), Alpha: p.Number(stepSizeAxis.Name),
		Theta: p.Number("theta"), Growth: p.Number("growth"), Memory: p.Count("memory"),
		Difference: p.Word("difference"), Sampling: p.Word("sampling"), Step: p.Word("step")}
}

func (m *gradientMethod) shape(p Params, d int) Shape {
	s := m.settings(p)
	m.complete(&s, d)
	shape := Shape{Points: s.N + 1, Coordinates: m.directions.coordinates, Vectors: 64}
	if s.Difference == "central" {
		shape.Points = 2 * s.N
	}
	n := float64(s.N)
	if !shape.Coordinates {
		shape.Vectors += n + float64(shape.Points) // the directions and the points
	}
	if !m.directions.orthonormal {
		shape.Vectors += min(n, float64(2*d)) * n / float64(d) // the scatter matrix
	}
	return shape
}
