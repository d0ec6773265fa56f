package grid

import (
	"cmp"
	"errors"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

// simulator returns the problem of an entry with `command`.
func (r *resolver) simulator(n *gridfile.Node, o problems.Options) (*problems.Problem, error) {
	name, err := cmp.Or(n.Get("name"), n.Get("as")).Word("")
	if err != nil {
		return nil, err
	}
	c, err := r.readCode(n, "command", name, nil)
	if err != nil {
		return nil, err
	}
	x0, err := n.Get("x0").Numbers()
	switch {
	case err != nil:
		return nil, err
	case x0 == nil:
		return nil, n.Errorf("a simulator needs its start, as in `x0: [1, 0.5]`")
	case slices.ContainsFunc(x0, func(v float64) bool { return !number.Finite(v) }):
		return nil, n.Get("x0").Errorf("x0 must be finite")
	}
	var batch0Err, samplesErr, residualsErr, exactErr error
	var batch0, samples, residuals int64
	var exact bool
	batch0, batch0Err = n.Get("batch0").Whole(2, 2, maxCount)
	samples, samplesErr = n.Get("score_samples").Whole(100, 1, maxCount)
	residuals, residualsErr = n.Get("residuals").Whole(0, 1, problems.MaxResiduals)
	exact, exactErr = n.Get("exact").Bool(false)
	if err := errors.Join(batch0Err, samplesErr, residualsErr, exactErr); err != nil {
		return nil, err
	}
	if unused := n.Get("score_samples"); exact && unused != nil {
		return nil, unused.Errorf("with `exact: true` no score is sampled, so leave out score_samples")
	}
	c.problem, err = problems.FromSimulator(problems.Simulator{Name: c.name, Command: c.Args, Dir: c.Dir, Timeout: c.Timeout,
		Version: c.identity, Inputs: c.inputs, X0: x0, Batch0: int(batch0), ScoreSamples: int(samples),
		Exact: exact, Residuals: int(residuals)}, o)
	return c.problem, err
}
