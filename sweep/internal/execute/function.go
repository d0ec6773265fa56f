package execute

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/internal/study"
)

// A Function is the Executor of a program that is a function in Python. Its process
// lives from run to run, and so keeps its imports and its data.
type Function struct{ Program }

// Execute calls the function, and follows the values that it gives.
func (f *Function) Execute(ctx context.Context, w *Worker, j Job) (run study.Run, err error) {
	s := resource(w, f, func() *functionServer { return &functionServer{} })
	c := f.Command
	_, c.Env = f.Template.Command(j.Params, j.Seed, w.place)
	if j.KeepLog {
		c.Log = j.Target.Study.LogPath(j.Target.Series, j.Params, j.Seed)
	}
	if !slices.Equal(c.Env, s.env) { // a process cannot be given other variables
		_ = s.Close()
	}
	if s.process == nil {
		if s.process, err = child.Start(w.ctx, c); err != nil {
			return study.Run{}, err
		}
		s.env = c.Env
	}
	process := s.process
	defer context.AfterFunc(ctx, process.Interrupt)()
	run, err = s.call(j, f.Scoring)
	if err != nil || ctx.Err() != nil || c.Log != "" { // a log holds all that one process prints
		_ = s.Close()
	}
	return run, errors.Join(err, process.LogError())
}

// MayBeCut is false, since a function says when it has reached its end.
func (*Function) MayBeCut(*study.Run, int64) bool { return false }

// A functionServer holds a worker's process of a Function.
type functionServer struct {
	process *child.Process
	env     []string
	builder child.Builder
}

// Close ends the process. The next run starts another.
func (s *functionServer) Close() error {
	if s.process != nil {
		s.process.Close()
		s.process = nil
	}
	return nil
}

// call does one run. Under a cutoff the function waits after each value, to hear
// whether it may go on.
func (s *functionServer) call(j Job, how Scoring) (study.Run, error) {
	if err := s.begin(j, how); err != nil {
		return study.Run{}, err
	}
	defer s.process.Pause()
	out := newProgramOutput(how, j.Cutoff)
	stopped := false
	for {
		m, err := s.process.Receive(func(m *child.Message) bool { return m.Has(how.Metric) || m.Has("op") })
		if err != nil {
			return study.Run{}, err
		} else if !m.Has(how.Metric) {
			break
		}
		if stopped, err = out.read(m); err != nil {
			return study.Run{}, s.process.Fail(fmt.Errorf("gave a bad value: %w", err))
		}
		if j.Cutoff != nil {
			s.builder.JSON("stop", strconv.FormatBool(stopped))
			s.process.Reply(s.builder.Line())
		}
	}
	if out.trace.count == 0 {
		return study.Run{}, s.process.Fail(errors.New("yielded no value"))
	}
	run := out.run()
	if stopped {
		run.Status = study.Stopped
	}
	return how.judge(run)
}

func (s *functionServer) begin(j Job, how Scoring) error {
	params, err := withRealNumbers(j.Params, j.Target.Series).MarshalJSON()
	if err != nil {
		return err
	} else if len(j.Params) == 0 {
		params = []byte("{}")
	}
	metric, err := study.Value{Text: how.Metric, IsText: true}.MarshalJSON()
	if err != nil {
		return err
	}
	b := &s.builder
	b.Whole("protocol", child.Protocol)
	b.Whole("seed", j.Seed)
	b.JSON("params", string(params))
	b.JSON("metric", string(metric))
	b.JSON("may_stop", strconv.FormatBool(j.Cutoff != nil))
	s.process.Send(b.Line())
	return nil
}

// withRealNumbers writes a value from a continuous range with a point, even if it is
// whole. To a library, 1 and 1.0 can mean a count and a share.
func withRealNumbers(params study.Params, s *study.Series) study.Params {
	params = slices.Clone(params)
	for i, p := range params {
		if axis := s.Axis(p.Name); axis >= 0 && s.Axes[axis].Range != nil {
			params[i].Form = study.Decimal
		}
	}
	return params
}
