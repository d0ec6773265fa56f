package grid

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/constraint"
	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/sweep/internal/execute"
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
	variables, err := r.readVariables(n)
	if err != nil {
		return nil, err
	}
	x0, err := n.Get("x0").Numbers()
	switch {
	case err != nil:
		return nil, err
	case x0 == nil && variables == nil:
		return nil, n.Errorf("a simulator needs its start, as in `x0: [1, 0.5]`, or its `variables`")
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
	s := problems.Simulator{Variables: variables, Name: c.name, Command: c.Args, Dir: c.Dir, Timeout: c.Timeout,
		Version: c.identity, Inputs: c.inputs, X0: x0, Batch0: int(batch0), ScoreSamples: int(samples),
		Exact: exact, Residuals: int(residuals)}
	if s.Constraints, err = readConstraints(n.Get("constraints"), variables, len(x0)); err != nil {
		return nil, err
	}
	if err := r.startForEachCall(&s, c); err != nil {
		return nil, err
	}
	p, err := problems.FromSimulator(s, o)
	r.codeOf[p] = c
	return p, err
}

// startForEachCall makes a plain executable of a simulator whose command has
// placeholders for its variables. Those of x0 are called x1, x2 and so on.
func (r *resolver) startForEachCall(s *problems.Simulator, c *code) error {
	template := &study.Program{Args: c.Args}
	var axes []study.Axis
	for _, v := range s.Variables {
		template.Params, axes = append(template.Params, v.Name), append(axes, v.Axis)
	}
	template.Params = append(template.Params, constraint.Coordinates(len(s.X0))...)
	used := map[string]bool{}
	for _, arg := range c.Args {
		for _, piece := range template.Split(arg) {
			used[piece.Name] = true
		}
	}
	unused := slices.DeleteFunc(slices.Clone(template.Params), func(name string) bool { return used[name] })
	for _, arg := range c.Args {
		// An argument with a space is likely a script, with braces of its own.
		if m := namedBraces.FindStringSubmatch(arg); m != nil && m[1] != "" && s.Variables != nil && !used[strings.TrimSuffix(m[1], "...")] && !strings.ContainsAny(arg, " \n") {
			return c.node.Errorf("{%s} is none of the variables%s; {{%[1]s}} gives the braces themselves", m[1], usage.Near(m[1], template.Params))
		}
	}
	switch {
	case len(unused) == len(template.Params):
		return nil
	case len(unused) > 0:
		return c.node.Errorf("the command has placeholders, but no argument has \"{%s}\", so that variable would change nothing", unused[0])
	case s.Exact || s.Residuals > 0 || used["gpu"]:
		return c.node.Errorf("a command with placeholders prints one value, and takes no `exact`, `residuals` or {gpu}")
	}
	for i := range c.Args {
		if err := template.CheckArgument(i, axes); err != nil {
			return c.node.Wrap(err)
		}
	}
	program := &execute.Program{Command: c.Command, Template: template, Scoring: execute.Scoring{Metric: execute.DefaultMetric}}
	s.Call = program.Caller(s.Variables, s.Constraints)
	return nil
}
