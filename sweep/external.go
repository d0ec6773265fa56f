package sweep

import (
	"errors"

	"github.com/sweep/sweep/internal/gridfile"
	"github.com/sweep/sweep/problems"
)

// simulator returns the problem of an entry with `command`. Its keys are checked
// against simulatorKeys; name, budget and the options are read by the caller.
func (r *resolver) simulator(*gridfile.Node, problems.Options) (*problems.Problem, error) {
	return nil, errors.ErrUnsupported
}

// command returns the method of an entry with `command`: kind "command",
// external, its own keys reserved, and run made by trialRunner.
func (r *resolver) command(*gridfile.Node) (*methodSpec, error) {
	return nil, errors.ErrUnsupported
}

// program fills in the study of a grid with `program`: Maximize, and one
// store.Problem of kind "program", named after the study, to which addSeries
// adds one method "program" whose node is `params`.
func (r *resolver) program() error {
	return errors.ErrUnsupported
}
