package grid

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/digest"
	"github.com/sweep/sweep/internal/secret"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/sweep/internal/execute"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

// program fills in the study of a grid with `program`.
func (r *resolver) program() error {
	goal, err := r.root.Get("goal").Choice("minimize", "maximize")
	if err != nil {
		return err
	}
	r.Study.Maximize = goal == "maximize"
	list := r.root.Get("program")
	params := cmp.Or(r.root.Get("params"), &gridfile.Node{File: list.File, Line: list.Line})
	if params.Kind != gridfile.Map && params.Kind != gridfile.Null {
		return params.Errorf("params takes names with values, as in `params: {lr: 2^-10..2^0}`")
	}
	templates, err := r.readProgram(params)
	if err != nil {
		return err
	}
	c, err := r.readCode(r.root, "program", r.Study.Name, func(arg string) []string { return spellings(arg, params) })
	if err != nil {
		return err
	}
	r.Study.Program.Function = c.Function()
	if err := r.checkPlaceholders(templates, params); err != nil {
		return err
	}
	how, err := r.readScoring()
	if err != nil {
		return err
	}
	program := r.Study.Program // the study's own is to lose its secrets
	executor := &execute.Program{Command: c.Command, Template: program, Scoring: how}
	spec := &methodSpec{kind: "program", identity: execute.ProgramVersion, inputs: c.inputs, code: c, external: true,
		executor: func(*problems.Problem) execute.Executor { return executor }}
	c.inputs["the reading of programs' output"] = execute.ProgramVersion
	if inputs := scoringInputs(how); len(inputs) > 0 {
		maps.Copy(c.inputs, inputs)
		spec.identity = digest.Of(execute.ProgramVersion, fmt.Sprint(inputs))
	}
	if !strings.Contains(c.Args[0], "{") {
		executor.Find = func() error { return list.Wrap(c.Check()) }
	}
	if program.Function != "" {
		function := &execute.Function{Program: *executor}
		spec.executor = func(*problems.Problem) execute.Executor { return function }
	}
	r.Study.Problems = []study.Problem{{Name: r.Study.Name, Kind: study.ProgramKind, Key: digest.Of("program", c.identity),
		Constraints: textsOf(r.linear, how.Limits)}}
	info := &r.Study.Problems[0]
	if err := r.addGridSeries(info, namedMethod{spec, "program", params}); err != nil {
		return err
	}
	for i := range program.Args {
		if err := program.CheckArgument(i, info.Series[0].Axes); err != nil {
			return templates[i].Wrap(err)
		}
	}
	return nil
}

// shortestToken keeps a variable such as SORT_KEY=loss in the identity.
const shortestToken = 12

var variableName = regexp.MustCompile(`^[A-Za-z_]\w*$`)

// readProgram gives the study its Program, and returns the arguments and the
// variables, which may hold placeholders.
func (r *resolver) readProgram(params *gridfile.Node) ([]*gridfile.Node, error) {
	p := &study.Program{}
	r.Study.Program = p
	for _, param := range params.Items {
		p.Params = append(p.Params, param.Key)
	}
	args, err := r.root.Get("program").Scalars()
	if err != nil {
		return nil, err
	}
	for _, arg := range args {
		p.Args = append(p.Args, arg.Text)
	}
	if p.Logs, err = r.root.Get("logs").Word(""); err != nil {
		return nil, err
	} else if _, isBoolean := text(p.Logs).Bool(); isBoolean {
		return nil, r.root.Get("logs").Errorf("logs takes a folder, as in `logs: logs`")
	}
	env := cmp.Or(r.root.Get("env"), &gridfile.Node{})
	if env.Kind != gridfile.Map && env.Kind != gridfile.Null {
		return nil, env.Errorf(`env takes names with values, as in env: {CUDA_VISIBLE_DEVICES: "{gpu}"}`)
	}
	p.Env = map[string]string{}
	for _, variable := range env.Items {
		if !variableName.MatchString(variable.Key) {
			return nil, variable.Errorf("%s cannot name a variable; use letters, digits and _", gridfile.Quote(variable.Key))
		}
		if variable.Kind != gridfile.Scalar || strings.Contains(variable.Text, "\x00") {
			return nil, variable.Errorf(`%s takes one value; put quotes round a placeholder, as in "{worker}", and write "" for an empty one`, variable.Key)
		}
		p.Env[variable.Key] = variable.Text
	}
	return slices.Concat(args, env.Items), nil
}

// identifyingVariables returns those of a program as NAME=VALUE, apart from those
// that only tell the workers apart, and from keys and tokens, which get replaced. p may be nil.
func identifyingVariables(p *study.Program) []string {
	if p == nil {
		return nil
	}
	var variables []string
	for _, name := range slices.Sorted(maps.Keys(p.Env)) {
		placeholders := slices.DeleteFunc(p.Split(p.Env[name]), func(piece study.Piece) bool { return piece.Name == "" })
		onlyWorker := len(placeholders) == 1 && placeholders[0].Name != "seed" && !slices.Contains(p.Params, placeholders[0].Name)
		if !onlyWorker && (len(placeholders) > 0 || !secret.IsName(name) || len(p.Env[name]) < shortestToken) {
			variables = append(variables, name+"="+p.Env[name])
		}
	}
	return variables
}

// spellings returns an argument, and what it becomes with each text of a
// parameter. Any of them may name a file.
func spellings(arg string, params *gridfile.Node) []string {
	all := []string{respell(arg, "", "")}
	for _, param := range params.Items {
		if strings.Contains(arg, "{"+param.Key) {
			for _, word := range textsUnder(cmp.Or(param.Get("values"), param)) {
				all = append(all, respell(arg, param.Key, word))
			}
		}
	}
	return all
}

// respell fills in one parameter of an argument.
func respell(arg, name, word string) string {
	var out strings.Builder
	for _, piece := range (&study.Program{Params: []string{name}}).Split(arg) {
		switch truth, isBoolean := text(word).Bool(); {
		case piece.Name == "":
			out.WriteString(piece.Text)
		case piece.Name != name:
			out.WriteString("{" + piece.Name + "}")
		case piece.Mode != study.Switch:
			out.WriteString(word)
		case truth || !isBoolean:
			out.WriteString(piece.On)
		default:
			out.WriteString(piece.Off)
		}
	}
	return out.String()
}

// textsUnder returns the values of a parameter that are no numbers, also those in lists.
func textsUnder(n *gridfile.Node) []string {
	var texts []string
	if n.Kind == gridfile.Scalar && (n.Quoted || !gridfile.Numeric(n.Text)) {
		texts = append(texts, n.Text)
	}
	for i := 0; n.Kind == gridfile.List && i < len(n.Items); i++ {
		texts = append(texts, textsUnder(n.Items[i])...)
	}
	return texts
}

// shortestSecret lets a parameter such as `key: name` pass.
const shortestSecret = 8

// namedBraces matches {name} and {{name}}.
var namedBraces = regexp.MustCompile(`\{\{[\w.-]+\}\}|\{([A-Za-z_][\w.-]*)\}`)

// checkPlaceholders refuses a misspelt placeholder, and a parameter that has none.
func (r *resolver) checkPlaceholders(templates []*gridfile.Node, params *gridfile.Node) error {
	if n := params.Get("seed"); n != nil {
		return n.Errorf("seed cannot be a parameter; {seed} counts from 1, and `seeds:` says how far")
	}
	known, used := slices.Concat(study.RunNames, r.Study.Program.Params), map[string]bool{}
	for _, template := range templates {
		for _, m := range namedBraces.FindAllStringSubmatch(template.Text, -1) {
			// An argument with a space is likely a script, with braces of its own.
			if name := strings.TrimSuffix(m[1], "..."); name != "" && !slices.Contains(known, name) && !strings.ContainsAny(template.Text, " \n") {
				return template.Errorf("{%s} is not under params%s; {{%[1]s}} gives the braces themselves", name, usage.Near(name, known))
			}
		}
		for _, piece := range r.Study.Program.Split(template.Text) {
			used[piece.Name] = true
		}
	}
	if r.Study.Program.Function != "" { // it is given them all
		return nil
	}
	for _, param := range params.Items {
		if texts := textsUnder(param); secret.IsName(param.Key) && len(texts) == 1 && len(texts[0]) >= shortestSecret {
			return param.Errorf("%s looks like a secret, and parameters are stored and shown; put it under `env`, or in the argument itself", param.Key)
		}
		if !used[param.Key] {
			return param.Errorf("no argument of the program has \"{%s}\", so this parameter would change nothing", param.Key)
		}
	}
	if !used["seed"] {
		r.note("no argument of the program has {seed}, so its seeds differ only if it draws its own")
	}
	return nil
}

// lossName matches the metrics that nobody wants to be large.
var lossName = regexp.MustCompile(`(?i)^(?:(?:val|valid|validation|test|eval|train|dev|mean|best|final|cv)[-_/. ]?)*` +
	`(?:loss|err|error|cost|regret|r?mse|mae|nll|perplexity|latency)$`)

func (r *resolver) readScoring() (execute.Scoring, error) {
	metric, metricErr := r.root.Get("metric").Word(execute.DefaultMetric)
	result, resultErr := r.root.Get("result").Choice("last", "best")
	if metricErr == nil && metric != execute.DefaultMetric && !lossName.MatchString(metric) && r.root.Get("goal") == nil {
		metricErr = r.root.Get("metric").Errorf("is a larger %s better or worse? Add `goal: maximize` or `goal: minimize`", gridfile.Quote(metric))
	}
	limits, limitsErr := r.readProgramConstraints()
	return execute.Scoring{Metric: metric, Best: result == "best", Goal: study.Goal(r.Study.Maximize), Limits: limits},
		errors.Join(metricErr, resultErr, limitsErr)
}

// scoringInputs returns a scoring's share of study.Series.Inputs, which is empty for the default.
func scoringInputs(s execute.Scoring) map[string]string {
	inputs := limitInputs(s.Limits)
	if s.Metric != execute.DefaultMetric {
		inputs["the metric"] = s.Metric
	}
	if s.Best {
		inputs["the choice of the result"] = fmt.Sprint("best, with maximize: ", s.Goal == study.Maximize)
	}
	return inputs
}
