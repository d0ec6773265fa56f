package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/internal/digest"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

const (
	// programVersion goes up with any change to how arguments are written or lines read.
	programVersion = "1"
	// A run may print maxValues values, and valueRate more for each second.
	maxValues = 2_000_000
	valueRate = 1000
	// maxPoints is the most points in a program's trace, apart from the last.
	maxPoints = 128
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
	c, err := r.readCode(r.root, "program", r.Study.Name, func(arg string) []string { return spellings(arg, params) })
	if err != nil {
		return err
	}
	if err := r.checkPlaceholders(list, params); err != nil {
		return err
	}
	c.inputs["the reading of programs' output"] = programVersion
	spec := &methodSpec{kind: "program", identity: programVersion, inputs: c.inputs, external: true,
		run: func(ctx context.Context, _ *worker, j job) (store.Run, error) { return runProgram(ctx, c.Command, j) }}
	if !placeholder.MatchString(c.Args[0]) {
		spec.check = func() error { return list.Wrap(c.Check()) }
	}
	r.Study.Problems = []store.Problem{{Name: r.Study.Name, Kind: store.ProgramKind, Key: digest.Of("program", c.identity)}}
	return r.addGridSeries(&r.Study.Problems[0], namedMethod{spec, "program", params})
}

var (
	// placeholder matches {name}, and {{name}}, which stands for the text {name}.
	placeholder = regexp.MustCompile(`\{\{[\w.-]+\}\}|\{[^{}]+\}`)
	identifier  = regexp.MustCompile(`^[A-Za-z_][\w.-]*$`)
)

// substitute replaces the placeholders that value knows. It never reads a value
// for further ones.
func substitute(arg string, value func(name string) (string, bool)) string {
	return placeholder.ReplaceAllStringFunc(arg, func(match string) string {
		name := match[1 : len(match)-1]
		if name[0] == '{' {
			return name
		}
		if v, ok := value(name); ok {
			return v
		}
		return match
	})
}

// spellings returns an argument, and what it becomes with each text of a
// parameter. Any of them may name a file.
func spellings(arg string, params *gridfile.Node) []string {
	all := []string{substitute(arg, func(string) (string, bool) { return "", false })}
	for _, param := range params.Items {
		if !strings.Contains(arg, "{"+param.Key+"}") {
			continue
		}
		items, _ := param.Scalars() // the reading of the axes reports a fault
		for _, item := range items {
			if item.Quoted || !gridfile.Numeric(item.Text) {
				all = append(all, substitute(arg, func(name string) (string, bool) { return item.Text, name == param.Key }))
			}
		}
	}
	return all
}

// checkPlaceholders refuses a misspelt placeholder, and a parameter that has none.
func (r *resolver) checkPlaceholders(list, params *gridfile.Node) error {
	if n := params.Get("seed"); n != nil {
		return n.Errorf("seed cannot be a parameter; {seed} counts from 1, and `seeds:` says how far")
	}
	known, used := []string{"seed"}, map[string]bool{}
	for _, param := range params.Items {
		known = append(known, param.Key)
	}
	args, err := list.Scalars()
	for _, arg := range args {
		substitute(arg.Text, func(name string) (string, bool) {
			// An argument with a space is likely a script, with braces of its own.
			if used[name] = true; !slices.Contains(known, name) && identifier.MatchString(name) && !strings.ContainsAny(arg.Text, " \n") {
				err = cmp.Or(err, arg.Errorf("{%s} is not under params%s; {{%[1]s}} gives the braces themselves", name, usage.Near(name, known)))
			}
			return "", false
		})
	}
	for _, param := range params.Items {
		if !used[param.Key] {
			err = cmp.Or(err, param.Errorf("no argument of the program has \"{%s}\", so this parameter would change nothing", param.Key))
		}
	}
	if !used["seed"] {
		r.note("no argument of the program has {seed}, so its seeds differ only if it draws its own")
	}
	return err
}

func runProgram(ctx context.Context, c child.Command, j job) (store.Run, error) {
	params := j.params
	c.Args = slices.Clone(c.Args)
	for i, arg := range c.Args {
		c.Args[i] = substitute(arg, func(name string) (string, bool) {
			if v, ok := params.Get(name); ok {
				return v.String(), true
			}
			return strconv.FormatInt(j.seed, 10), name == "seed"
		})
	}
	process, err := child.Run(ctx, c)
	if err != nil {
		return store.Run{}, err
	}
	defer process.Close()
	var trace thinner
	for start := time.Now(); ; {
		m, err := process.Receive(isValue)
		switch {
		case errors.Is(err, child.ErrExited) && trace.count == 0:
			return store.Run{}, process.Explain(errors.New(`printed no line such as {"step": 1, "value": 0.5}`))
		case errors.Is(err, child.ErrExited):
			return trace.run(), nil
		case err != nil:
			return store.Run{}, err
		case trace.count > maxValues && float64(trace.count-maxValues) > valueRate*time.Since(start).Seconds():
			return store.Run{}, process.Fail(fmt.Errorf("printed more than %d values, the limit", maxValues))
		}
		if err := trace.read(m); err != nil {
			return store.Run{}, process.Fail(fmt.Errorf("printed a bad line: %w", err))
		}
	}
}

// isValue leaves out a log's own JSON, such as {"setting": "lr", "value": 0.1}.
func isValue(m *child.Message) bool { return m.Has("value") && (m.Len() == 1 || m.Has("step")) }

// A thinner keeps the first and last of a program's steps, and evenly spaced
// ones between. Seeds that print the same steps keep the same.
type thinner struct {
	count int64 // of values
	last  store.Point
	steps int // how many distinct ones came before the last
	shift int // every 2^shift-th of those is kept
	kept  []store.Point
}

func (t *thinner) read(m *child.Message) error {
	value, err := m.Number("value")
	if err != nil {
		return err
	}
	step := float64(t.last.Evals + 1)
	if m.Has("step") {
		if step, err = m.Number("step"); err != nil {
			return err
		} else if !(math.Abs(step) <= gridfile.MaxWhole) {
			return fmt.Errorf("the step %v is out of range", step)
		}
	}
	if !(math.Abs(value) <= math.MaxFloat64) {
		value = math.Inf(1)
	}
	t.add(max(int64(step), t.last.Evals), value)
	return nil
}

// add takes a value. It replaces the last if the step is the same.
func (t *thinner) add(step int64, value float64) {
	if t.count > 0 && step > t.last.Evals {
		if t.steps == maxPoints<<t.shift {
			for i := range maxPoints / 2 {
				t.kept[i] = t.kept[2*i]
			}
			t.kept, t.shift = t.kept[:maxPoints/2], t.shift+1
		}
		if t.steps%(1<<t.shift) == 0 {
			t.kept = append(t.kept, t.last)
		}
		t.steps++
	}
	t.count, t.last = t.count+1, store.Point{Evals: step, Iteration: step, Value: value}
}

func (t *thinner) run() store.Run {
	run := store.Run{Status: store.OK, Value: t.last.Value, Evals: t.last.Evals, Iterations: t.last.Iteration,
		Trace: append(t.kept, t.last)}
	if math.IsInf(run.Value, 1) {
		run.Status = store.Diverged
	}
	return run
}
