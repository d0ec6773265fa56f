package store

import "github.com/sweep/sweep/internal/study"

// What a database holds. `go doc` shows the fields and methods under the names on the right.
type (
	// A Study is a resolved grid: all that is needed to find and report its runs.
	Study = study.Study
	// Seeds says which seeds tune and which confirm.
	Seeds = study.Seeds
	// A Problem is one problem of a study, with the methods tuned on it.
	Problem = study.Problem
	// A Series is one method on one problem.
	Series = study.Series
	// An Axis is a parameter with the values that a grid gives it.
	Axis = study.Axis
	// A Value is a number or a text.
	Value = study.Value
	// Params are a configuration: a value for each axis that applies.
	Params = study.Params
	// A Run is one seed of one configuration.
	Run = study.Run
	// A Point is one checkpoint of a run.
	Point = study.Point
	// Status says how a run ended.
	Status = study.Status
)

// The ways in which a run ends.
const (
	OK         = study.OK
	Diverged   = study.Diverged
	Failed     = study.Failed     // a user's code crashed, hung or broke the protocol
	Stopped    = study.Stopped    // a search ended it early
	Infeasible = study.Infeasible // its answer breaks a constraint
	Idle       = study.Idle       // the method made no iteration
)
