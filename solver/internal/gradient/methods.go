// Package gradient holds the methods that estimate a gradient from differences: the five of
// Bollapragada, Karamanli and Wild ("the paper"), L-BFGS, SPSA and Gauss–Newton.
//
// run.go has the loop that they share. Its parts are the directions, the estimator,
// a sizer for the batch and a stepper.
package gradient

import "github.com/sweep/sweep/solver/internal/core"

// Methods are those of this family.
var Methods = []core.Method{
	scheme{directions: &allCoordinates, stepper: gradientStepper}.method("fd", "1", paperAxes(everyDirection, constant)),
	scheme{directions: &gaussian, stepper: gradientStepper}.method("gs", "1", paperAxes(smoothingDirections, constant)),
	scheme{directions: &sphere, stepper: gradientStepper}.method("ss", "1", paperAxes(smoothingDirections, constant)),
	scheme{directions: &someCoordinates, stepper: gradientStepper}.method("rc", "1", paperAxes(orthonormalDirections, constant)),
	scheme{directions: &subspace, stepper: gradientStepper}.method("rs", "1", paperAxes(orthonormalDirections, constant)),
	fdLBFGS, anyLBFGS, spsaMethod, gaussNewton,
}

// A scheme is a kind of direction, with a rule for the step.
type scheme struct {
	directions *directionKind // nil where the axis `estimator` chooses
	stepper    func(*run) stepper
	fixed      core.Params // settings that the method has no axis for
}

// method returns the scheme as a method. Its version must go up with any change to its bits.
func (m scheme) method(name, version string, axes []core.Axis) core.Method {
	return core.Builtin{
		Declared: core.Spec{Name: name, Version: version, Axes: axes, CountsRows: true, Shape: m.shape},
		Minimize: m.descend,
	}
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
