// Package gradient holds the methods that estimate a gradient from differences: the five of
// Bollapragada, Karamanli and Wild ("the paper"), L-BFGS, SPSA and Gauss–Newton.
//
// run.go has the loop that they share. Its parts are the directions, the estimator,
// a sizer for the batch and a stepper.
package gradient

import "github.com/sweep/sweep/solver/internal/core"

// Methods are those of this family.
var Methods = []core.Method{
	paperMethod(&allCoordinates, core.Spec{Name: "fd", Version: "1", Axes: paperAxes(everyDirection, constant)}),
	paperMethod(&gaussian, core.Spec{Name: "gs", Version: "1", Axes: paperAxes(smoothingDirections, constant)}),
	paperMethod(&sphere, core.Spec{Name: "ss", Version: "1", Axes: paperAxes(smoothingDirections, constant)}),
	paperMethod(&someCoordinates, core.Spec{Name: "rc", Version: "1", Axes: paperAxes(orthonormalDirections, constant)}),
	paperMethod(&subspace, core.Spec{Name: "rs", Version: "1", Axes: paperAxes(orthonormalDirections, constant)}),
	fdLBFGS, anyLBFGS, spsaMethod, gaussNewton,
}

func paperMethod(directions *directionKind, spec core.Spec) core.Method {
	return scheme{directions: directions, stepper: gradientStepper}.method(spec)
}

// A scheme is a kind of direction, with a rule for the step.
type scheme struct {
	directions *directionKind // nil where the axis `estimator` chooses
	stepper    func(*run) stepper
	fixed      core.Params // settings that the method has no axis for
	batch      int         // the first one by default, or 0 for the problem's
}

// method returns the scheme as a method, with the name, version and axes of spec.
func (m scheme) method(spec core.Spec) core.Method {
	spec.CountsRows, spec.Shape = true, m.shape
	return core.Builtin{Declared: spec, Minimize: m.descend}
}

func (m scheme) shape(p core.Params, d int) core.Shape {
	s := m.settings(p, d)
	shape := core.Shape{Points: s.n + 1, Coordinates: s.directions.coordinates, Vectors: 64}
	if s.difference == central {
		shape.Points = 2 * s.n
	}
	n := float64(s.n)
	if !shape.Coordinates {
		shape.Vectors += n + float64(shape.Points) // the directions and the points
	}
	if !s.directions.orthonormal {
		shape.Vectors += min(n, float64(2*d)) * n / float64(d) // the scatter matrix
	}
	return shape
}
