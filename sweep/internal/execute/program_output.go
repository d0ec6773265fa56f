package execute

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/internal/study"
)

const (
	// A run may print maxValues values, and valueRate more for each second.
	maxValues = 2_000_000
	valueRate = 1000
	// maxPoints is the most points in a program's trace, apart from the last.
	maxPoints = 128
	// maxStep is the largest whole number below which a float64 holds them all.
	maxStep = 1 << 53

	// lastGasp is how long a run that is to be stopped may take to reach its end. One
	// that holds its output back has done all its work by then, and loses none of it.
	lastGasp = 20 * time.Millisecond
)

// counts leaves out a log's own JSON, such as {"setting": "lr", "value": 0.1}.
// A metric with a name of its own needs no such care.
func (s Scoring) counts(m *child.Message) bool {
	return m.Has(s.Metric) && (s.Metric != DefaultMetric || m.Has("step") || !m.HasText("setting", "option", "param", "parameter"))
}

// isUnclear recognises a line such as {"name": "lr", "value": 0.1}, which may be a
// result or a part of a log.
func (s Scoring) isUnclear(m *child.Message) bool {
	return s.Metric == DefaultMetric && !m.Has("step") && m.HasText("name", "key", "metric", "tag")
}

// readRun follows a program to its end, or until cutoff, which may be nil, stops it.
func readRun(process *child.Process, how Scoring, cutoff *study.Cutoff) (study.Run, error) {
	out := newProgramOutput(how, cutoff)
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
			return study.Run{}, process.Explain(fmt.Errorf(`printed no line such as {"step": 1, %q: 0.5}`, how.Metric))
		case errors.Is(err, child.ErrExited):
			return how.judge(out.run())
		case err != nil:
			return study.Run{}, err
		case count > maxValues && float64(count-maxValues) > valueRate*time.Since(start).Seconds():
			return study.Run{}, process.Fail(fmt.Errorf("printed more than %d values, the limit", maxValues))
		}
		switch behind, err := out.read(m); {
		case err != nil:
			return study.Run{}, process.Fail(fmt.Errorf("printed a bad line: %w", err))
		case behind:
			stopped, out.behind = new(out.run()), nil
			stopped.Status, killer = study.Stopped, time.AfterFunc(lastGasp, process.Interrupt)
		case stopped != nil && out.trace.last.Evals >= cutoff.Steps && killer.Stop():
			stopped = nil
		}
	}
}

// judge makes a run infeasible if it breaks a limit. Its trace still ends with its value.
func (s Scoring) judge(run study.Run) (study.Run, error) {
	var excesses []float64
	for _, limit := range s.Limits {
		value, printed := s.output(run, limit.Output)
		if !printed && run.Status == study.OK {
			return study.Run{}, fmt.Errorf("the constraint %s names %s, which is no parameter, and no finite number on the line of the last %q",
				limit.Text, limit.Output, s.Metric)
		}
		excesses = append(excesses, min(max(limit.Excess(value), 0), math.MaxFloat64))
	}
	if run.Status == study.OK && slices.ContainsFunc(excesses, func(excess float64) bool { return excess > 0 }) {
		run.Status, run.Value, run.Excesses = study.Infeasible, math.Inf(1), excesses
	}
	return run, nil
}

// output returns a number of a run's last line, which may be the metric itself.
func (s Scoring) output(run study.Run, name string) (value float64, printed bool) {
	if name == s.Metric {
		return run.Value, true
	}
	value, printed = run.Metrics[name]
	return value, printed
}

// A programOutput gathers the lines of one run.
type programOutput struct {
	Scoring
	trace       thinner // of what the result would be at each step
	lastLine    child.Message
	behind      study.Behind // may be nil
	lastStep    *float64     // as it was printed
	endsUnclear bool
	// repeats says that the program prints several values for one step, as it does
	// with fractions of an epoch.
	repeats bool
}

// newProgramOutput takes a cutoff that may be nil.
func newProgramOutput(how Scoring, cutoff *study.Cutoff) programOutput {
	if cutoff == nil {
		return programOutput{Scoring: how}
	}
	return programOutput{Scoring: how, behind: cutoff.Follow()}
}

// read takes a line, and reports whether the cutoff stops the run.
// Other runs have stored the last value of each step. So where steps repeat, one is
// judged only when the next begins.
func (o *programOutput) read(m *child.Message) (stop bool, err error) {
	if o.endsUnclear = o.isUnclear(m); o.endsUnclear {
		return false, nil
	}
	value, err := m.Number(o.Metric)
	if err != nil {
		return false, err
	}
	last := o.trace.last
	step := float64(last.Evals + 1)
	if m.Has("step") {
		if step, err = m.Number("step"); err != nil {
			return false, err
		} else if !(math.Abs(step) <= maxStep) {
			return false, fmt.Errorf("the step %v is out of range", step)
		} else if o.lastStep != nil && step < *o.lastStep {
			return false, fmt.Errorf("the steps went back from %v to %v, as they do where each fold or phase counts anew. "+
				`Print one "step" that counts on and, after all folds, a last line with their mean, such as {%q: 0.5}`, *o.lastStep, step, o.Metric)
		}
		o.lastStep = &step
	}
	behind := func() bool {
		return o.behind != nil && o.behind(o.trace.last.Evals, o.Goal.Loss(o.trace.last.Value))
	}
	if o.repeats && int64(step) > last.Evals && behind() {
		return true, nil
	}
	o.repeats = o.repeats || step != math.Trunc(step) || o.trace.count > 0 && int64(step) <= last.Evals
	if !(math.Abs(value) <= math.MaxFloat64) {
		value = math.Inf(1)
	}
	if o.Best && o.trace.count > 0 && o.Goal.Loss(last.Value) <= o.Goal.Loss(value) {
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
	run.Metrics = o.lastLine.Numbers("step", o.Metric)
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
