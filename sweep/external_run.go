package sweep

import (
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"time"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

const (
	// A run may print maxValues values, and valueRate more for each second.
	maxValues = 2_000_000
	valueRate = 1000
	// maxPoints is the most points in a program's trace, apart from the last.
	maxPoints = 128

	defaultMetric = "value"

	// lastGasp is how long a run that is to be stopped may take to reach its end. One
	// that holds its output back has done all its work by then, and loses none of it.
	lastGasp = 20 * time.Millisecond
)

// A scoring says how a program's output becomes its result.
type scoring struct {
	metric   string // the key to read
	best     bool   // the best value counts, and not the last
	maximize bool
}

// lossName matches the metrics that nobody wants to be large.
var lossName = regexp.MustCompile(`(?i)^(?:(?:val|valid|validation|test|eval|train|dev|mean|best|final|cv)[-_/. ]?)*` +
	`(?:loss|err|error|cost|regret|r?mse|mae|nll|perplexity|latency)$`)

func (r *resolver) readScoring() (scoring, error) {
	metric, metricErr := r.root.Get("metric").Word(defaultMetric)
	result, resultErr := r.root.Get("result").Choice("last", "best")
	if metricErr == nil && metric != defaultMetric && !lossName.MatchString(metric) && r.root.Get("goal") == nil {
		metricErr = r.root.Get("metric").Errorf("is a larger %s better or worse? Add `goal: maximize` or `goal: minimize`", gridfile.Quote(metric))
	}
	return scoring{metric, result == "best", r.Study.Maximize}, errors.Join(metricErr, resultErr)
}

// inputs returns the scoring's share of store.Series.Inputs, or nil for the default.
func (s scoring) inputs() map[string]string {
	if s.metric == defaultMetric && !s.best {
		return nil
	}
	inputs := map[string]string{}
	if s.metric != defaultMetric {
		inputs["the metric"] = s.metric
	}
	if s.best {
		inputs["the choice of the result"] = fmt.Sprint("best, with maximize: ", s.maximize)
	}
	return inputs
}

// counts leaves out a log's own JSON, such as {"setting": "lr", "value": 0.1}.
// A metric with a name of its own needs no such care.
func (s scoring) counts(m *child.Message) bool {
	return m.Has(s.metric) && (s.metric != defaultMetric || m.Has("step") || !m.HasText("setting", "option", "param", "parameter"))
}

// isUnclear recognises a line such as {"name": "lr", "value": 0.1}, which may be a
// result or a part of a log.
func (s scoring) isUnclear(m *child.Message) bool {
	return s.metric == defaultMetric && !m.Has("step") && m.HasText("name", "key", "metric", "tag")
}

// loss returns a value as one to minimise. +Inf stands for diverged under either goal.
func (s scoring) loss(value float64) float64 {
	if s.maximize && !math.IsInf(value, 1) {
		return -value
	}
	return value
}

// runProgram does one run of a program, which c starts once it is filled in.
func runProgram(ctx context.Context, c child.Command, p *study.Program, how scoring, w *worker, j job) (study.Run, error) {
	c.Args, c.Env = p.Command(j.params, j.seed, w.place)
	if len(c.Args) == 0 {
		return study.Run{}, errors.New("no argument of the program has a value")
	}
	if j.keepLog {
		c.Log = j.series.study.LogPath(j.series.Series, j.params, j.seed)
	}
	process, err := child.Run(ctx, c)
	if err != nil {
		return study.Run{}, err
	}
	run, err := readRun(process, how, j.cutoff)
	process.Close()
	return run, errors.Join(err, process.LogError())
}

// readRun follows a program to its end, or until cutoff, which may be nil, stops it.
func readRun(process *child.Process, how scoring, cutoff *study.Cutoff) (study.Run, error) {
	out := programOutput{scoring: how, cutoff: cutoff}
	var stopped *study.Run
	var killer *time.Timer
	for start := time.Now(); ; {
		m, err := process.Receive(how.counts)
		switch count := out.trace.count; {
		case stopped != nil && err != nil && (!killer.Stop() || !errors.Is(err, child.ErrExited)):
			return *stopped, nil
		case errors.Is(err, child.ErrExited) && out.endsUnclear:
			return study.Run{}, process.Explain(errors.New(`ended with a line that names its "value", which may be its result or a setting. ` +
				`Print a result as {"step": 1, "value": 0.5} or {"value": 0.5}, and a setting as {"setting": "lr", "value": 0.1}`))
		case errors.Is(err, child.ErrExited) && count == 0:
			return study.Run{}, process.Explain(fmt.Errorf(`printed no line such as {"step": 1, %q: 0.5}`, how.metric))
		case errors.Is(err, child.ErrExited):
			return out.run(), nil
		case err != nil:
			return study.Run{}, err
		case count > maxValues && float64(count-maxValues) > valueRate*time.Since(start).Seconds():
			return study.Run{}, process.Fail(fmt.Errorf("printed more than %d values, the limit", maxValues))
		}
		switch behind, err := out.read(m); {
		case err != nil:
			return study.Run{}, process.Fail(fmt.Errorf("printed a bad line: %w", err))
		case behind:
			stopped, out.cutoff = new(out.run()), nil
			stopped.Status, killer = study.Stopped, time.AfterFunc(lastGasp, process.Interrupt)
		case stopped != nil && out.trace.last.Evals >= cutoff.Steps && killer.Stop():
			stopped = nil
		}
	}
}

// A programOutput gathers the lines of one run.
type programOutput struct {
	scoring
	trace       thinner // of what the result would be at each step
	lastLine    child.Message
	cutoff      *study.Cutoff // may be nil
	lastStep    *float64      // as it was printed
	endsUnclear bool
	// repeats says that the program prints several values for one step, as it does
	// with fractions of an epoch.
	repeats bool
}

// read takes a line, and reports whether the cutoff stops the run.
// Other runs have stored the last value of each step. So where steps repeat, one is
// judged only when the next begins.
func (o *programOutput) read(m *child.Message) (stop bool, err error) {
	if o.endsUnclear = o.isUnclear(m); o.endsUnclear {
		return false, nil
	}
	value, err := m.Number(o.metric)
	if err != nil {
		return false, err
	}
	last := o.trace.last
	step := float64(last.Evals + 1)
	if m.Has("step") {
		if step, err = m.Number("step"); err != nil {
			return false, err
		} else if !(math.Abs(step) <= gridfile.MaxWhole) {
			return false, fmt.Errorf("the step %v is out of range", step)
		} else if o.lastStep != nil && step < *o.lastStep {
			return false, fmt.Errorf("the steps went back from %v to %v, as they do where each fold or phase counts anew. "+
				`Print one "step" that counts on and, after all folds, a last line with their mean, such as {%q: 0.5}`, *o.lastStep, step, o.metric)
		}
		o.lastStep = &step
	}
	behind := func() bool { return o.cutoff != nil && o.cutoff.Behind(o.trace.last.Evals, o.loss(o.trace.last.Value)) }
	if o.repeats && int64(step) > last.Evals && behind() {
		return true, nil
	}
	o.repeats = o.repeats || isFraction(step) || o.trace.count > 0 && int64(step) <= last.Evals
	if !(math.Abs(value) <= math.MaxFloat64) {
		value = math.Inf(1)
	}
	if o.best && o.trace.count > 0 && o.loss(last.Value) <= o.loss(value) {
		value = last.Value
	}
	o.trace.add(max(int64(step), last.Evals), value)
	m.CopyTo(&o.lastLine)
	return !o.repeats && behind(), nil
}

func (o *programOutput) run() study.Run {
	last := o.trace.last
	run := study.Run{Status: study.OK, Value: last.Value, Evals: last.Evals, Iterations: last.Iteration, Trace: append(slices.Clone(o.trace.kept), last)}
	if math.IsInf(run.Value, 1) {
		run.Status = study.Diverged
	}
	run.Metrics = o.lastLine.Numbers("step", o.metric)
	return run
}

// A thinner keeps the first and last of a program's steps, and evenly spaced
// ones between. Seeds that print the same steps keep the same.
type thinner struct {
	count int64 // of values
	last  study.Point
	steps int // how many distinct ones came before the last
	shift int // every 2^shift-th of those is kept
	kept  []study.Point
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
	t.count, t.last = t.count+1, study.Point{Evals: step, Iteration: step, Value: value}
}
