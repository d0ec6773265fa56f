package problems

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/internal/usage"
)

// What a request can want. Each is also the key of its answer, so a simulator
// that knows only values cannot be taken to have given something else.
const (
	wantValues    = "values"
	wantExact     = "exact"
	wantResiduals = "residuals"
	wantOutputs   = "outputs"
)

// width returns how many numbers one point on one seed gives.
func (s *simulator) width(want string) int {
	switch want {
	case wantResiduals:
		return s.residuals
	case wantOutputs:
		return 1 + len(s.outputs)
	}
	return 1
}

// nearVariable suggests a variable whose name one of the outputs may be a slip for.
func (s *simulator) nearVariable() (hint string) {
	var names []string
	for _, v := range s.variables {
		names = append(names, v.Name)
	}
	for _, output := range s.outputs {
		hint = cmp.Or(hint, usage.Near(output, names))
	}
	return hint
}

// checkOffers compares what the grid declares with what an answer holds, and with
// what it says that the simulator has. The grid decides, since the keys of runs
// are fixed before any process starts.
func (s *simulator) checkOffers(m *child.Message, want string) error {
	exact, _ := m.Bool("has_exact")
	residuals, _ := m.Whole("has_residuals") // one that is no count offers nothing
	otherResiduals := residuals > 0 && residuals != int64(s.residuals)
	switch {
	case !m.Has(want) && want == wantExact:
		return usage.Errorf("the grid says `exact: true`, but `%s` gives no noise-free value; "+
			"with sweepkit, pass that function as exact=", s.command)
	case !m.Has(want) && want == wantOutputs:
		return usage.Errorf("the constraints name %s, which must be variables or outputs%s, but `%s` does not give them all; "+
			"with sweepkit, return a dict such as {\"value\": cost, %q: share}", strings.Join(s.outputs, ", "), s.nearVariable(), s.command, s.outputs[0])
	case !m.Has(want):
		return usage.Errorf("the grid says `residuals: %d`, but `%s` gives no residuals; "+
			"with sweepkit, call residual_simulator", s.residuals, s.command)
	case exact && !s.exact && otherResiduals:
		return usage.Errorf("`%s` knows its noise-free value and gives %d residuals, so its entry in the grid needs "+
			"`exact: true` and `residuals: %[2]d`", s.command, residuals)
	case exact && !s.exact:
		return usage.Errorf("`%s` knows its noise-free value; add `exact: true` to its entry in the grid", s.command)
	case otherResiduals:
		return usage.Errorf("`%s` gives %d residuals, so its entry in the grid needs `residuals: %[2]d`", s.command, residuals)
	}
	return nil
}

// read puts the numbers of an answer in e.values.
func (e *simulatorEvaluator) read(m *child.Message, want string, points, seeds int) error {
	id, err := m.Number("id")
	if err != nil {
		return err
	} else if id != float64(e.id) {
		return fmt.Errorf("it answered request %d with the id %v", e.id, id)
	}
	rows, width := points, seeds
	if want == wantResiduals || want == wantOutputs {
		rows, width = points*seeds, e.width(want)
	}
	e.builder.Packed = m.Packed(want)
	e.values, err = m.Array(want, width, e.values)
	if err == nil && len(e.values) != rows*width {
		err = fmt.Errorf("%q has %d numbers", want, len(e.values))
	}
	switch {
	case err == nil:
		return nil
	case want == wantResiduals:
		return fmt.Errorf("%w; the request needs a row for each of %d points on each of %d seeds, and the grid says `residuals: %d`",
			err, points, seeds, width)
	case want == wantOutputs:
		return fmt.Errorf("%w; the request needs a row of %d numbers for each of %d points on each of %d seeds", err, width, points, seeds)
	case want == wantExact:
		return fmt.Errorf("%w; the request needs a number for each of %d points", err, points)
	}
	return fmt.Errorf("%w; the request needs a row for each of %d points, with a value for each of %d seeds", err, points, seeds)
}
