package sweep

import (
	"cmp"
	"errors"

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
	case !allFinite(x0):
		return nil, n.Get("x0").Errorf("x0 must be finite")
	}
	var errs [4]error
	var batch0, samples, residuals int64
	var exact bool
	batch0, errs[0] = n.Get("batch0").Whole(2, 2, maxCount)
	samples, errs[1] = n.Get("score_samples").Whole(100, 1, maxCount)
	residuals, errs[2] = n.Get("residuals").Whole(0, 1, problems.MaxResiduals)
	exact, errs[3] = n.Get("exact").Bool(false)
	if err := errors.Join(errs[:]...); err != nil {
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
