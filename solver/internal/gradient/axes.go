package gradient

import (
	"errors"
	"slices"
	"strings"

	"github.com/sweep/sweep/solver/internal/core"
)

// The words of the axes `step` and `difference`.
const (
	constant, searched = "constant", "line-search"
	forward, central   = "forward", "central"
)

// The axes N. Like those of ν and α, their grids are the paper's.
var (
	everyDirection        = core.Axis{Name: "N", Role: "group", Grid: []string{"d"}, Alone: "d", Whole: true, AlwaysD: true}
	smoothingDirections   = core.Axis{Name: "N", Role: "group", Grid: strings.Fields("1 5 0.1d 0.2d 0.5d d 1.2d"), Alone: "d", Whole: true}
	orthonormalDirections = core.Axis{Name: "N", Role: "group", Grid: strings.Fields("1 5 0.1d 0.2d 0.5d 0.7d d"), Alone: "d", Whole: true, AtMostD: true}
)

// The other axes that the methods share.
var (
	radiusAxis     = core.Axis{Name: "nu", Role: "radius", Grid: []string{"1e-10..1e-6"}, Alone: "1e-8"}
	stepSizeAxis   = core.Axis{Name: "alpha", Role: "step", Grid: []string{"2^-17..2^9"}}
	firstBatchAxis = core.Axis{Name: "batch0", Default: core.ProblemBatch, Whole: true, Check: checkFirstBatch}

	samplingAxis   = core.Axis{Name: "sampling", Default: "norm", Choices: []string{"norm", "averaged", "geometric", "fixed"}}
	differenceAxis = core.Axis{Name: "difference", Default: forward, Choices: []string{forward, central}}
	thetaAxis      = core.Axis{Name: "theta", Default: "0.9", When: "sampling", Is: []string{"norm", "averaged"}}
	growthAxis     = core.Axis{Name: "growth", Default: "1.01", Least: 1, When: "sampling", Is: []string{"geometric"}}
	memoryAxis     = core.Axis{Name: "memory", Default: "10", Whole: true}
)

// estimatorAxes let a method take its directions from any of the paper's estimators.
var estimatorAxes = []core.Axis{
	{Name: "estimator", Default: "fd", Choices: []string{"fd", "gs", "ss", "rc", "rs"}},
	{Name: "N", Role: "group", Default: "d", Whole: true, AtMostD: true, When: "estimator", Is: []string{"gs", "ss", "rc", "rs"}},
	{Name: "nu", Role: "radius", Default: radiusAxis.Alone},
}

// estimators holds the directions of each word of the axis `estimator`.
var estimators = map[string]*directionKind{"fd": &allCoordinates, "gs": &gaussian, "ss": &sphere, "rc": &someCoordinates, "rs": &subspace}

// paperAxes returns the axes of the paper's framework. step is the default rule for the step.
func paperAxes(directions core.Axis, step string) []core.Axis {
	stepRule := core.Axis{Name: "step", Default: step, Alone: searched, Choices: []string{constant, searched}}
	stepSize := stepSizeAxis
	stepSize.When, stepSize.Is = stepRule.Name, []string{constant}
	return []core.Axis{stepRule, samplingAxis, differenceAxis, directions, radiusAxis, stepSize, thetaAxis, growthAxis, firstBatchAxis}
}

func checkFirstBatch(least float64, takes func(axis, word string) bool) error {
	if least < 2 && slices.ContainsFunc(thetaAxis.Is, func(rule string) bool { return takes(samplingAxis.Name, rule) }) {
		return errors.New("batch0 must be at least 2, since the norm test needs a variance")
	}
	return nil
}
