package execute

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/solver"
)

const (
	// PipeVersion goes up with any change to the bits that a method is sent.
	PipeVersion = "2"
	// maxReports is the most reports with no evaluation between them.
	maxReports = 10_000
	// stopGrace is how long a method has to end a run that was stopped.
	stopGrace = 5 * time.Second
)

// A methodServer serves one process of a user's method, which lives from run to run.
type methodServer struct {
	command child.Command
	ctx     context.Context
	process *child.Process
	builder child.Builder
	points  []float64
}

// Close ends the process. The next run starts another.
func (s *methodServer) Close() error {
	if s.process != nil {
		s.process.Close()
		s.process = nil
	}
	return nil
}

func (s *methodServer) run(ctx context.Context, t *Trial) (err error) {
	reused := s.process != nil
	if !reused {
		if s.process, err = child.Start(s.ctx, s.command); err != nil {
			return err
		}
	}
	defer context.AfterFunc(ctx, s.process.Interrupt)()
	if err := s.begin(t); err != nil {
		return err
	}
	m, err := s.process.Receive(isOrder)
	if reused && errors.Is(err, child.ErrExited) { // a method may do one run and exit
		_ = s.Close()
		return s.run(ctx, t)
	}
	if err == nil {
		err = s.serve(t, m)
	}
	if err != nil || ctx.Err() != nil {
		s.abandon()
	}
	return err
}

func (s *methodServer) abandon() {
	if s.process != nil {
		s.process.Interrupt()
		_ = s.Close()
	}
}

func isOrder(m *child.Message) bool { return m.Has("op") }

func (s *methodServer) begin(t *Trial) error {
	params, err := t.Params.MarshalJSON()
	if err != nil {
		return err
	} else if len(t.Params) == 0 {
		params = []byte("{}")
	}
	b := &s.builder
	b.Packed = false
	b.JSON("event", `"run"`)
	b.Whole("protocol", child.Protocol)
	b.Whole("seed", t.Seed)
	b.Whole("budget", t.Budget)
	b.Whole("batch0", int64(t.Batch0))
	b.Whole("max_batch", int64(t.MaxBatch))
	b.JSON("params", string(params))
	b.Array("x0", 0, t.X0)
	if t.Lower != nil {
		b.Array("lower", 0, t.Lower)
	}
	if t.Upper != nil {
		b.Array("upper", 0, t.Upper)
	}
	if t.Scale != nil {
		b.Array("scale", 0, t.Scale)
	}
	if len(t.Integer) > 0 {
		coordinates, _ := json.Marshal(t.Integer) // whole numbers cannot fail
		b.JSON("integer", string(coordinates))
	}
	if t.Residuals > 0 {
		b.Whole("residuals", int64(t.Residuals))
	}
	var rows []float64
	for _, row := range t.Linear {
		rows = append(append(rows, row.A...), row.Low, row.High)
	}
	if rows != nil {
		b.Array("linear", len(t.X0)+2, rows)
	}
	if t.Limits > 0 {
		b.Whole("limits", int64(t.Limits))
	}
	s.process.Send(b.Line())
	return nil
}

// serve does what the method orders, from m to the end of the run.
func (s *methodServer) serve(t *Trial, m *child.Message) error {
	for reports := 0; ; {
		s.process.Pause() // evaluating and scoring are on our time
		op, err := m.Choice("op", "evaluate", "report", "end")
		switch op {
		case "end":
			return nil
		case "report":
			if reports++; reports > maxReports {
				return s.process.Fail(fmt.Errorf("made more than %d reports without an evaluation, the limit", maxReports))
			}
			err = s.report(t, m)
			s.process.Resume()
		case "evaluate":
			reports, err = 0, s.evaluate(t, m)
		}
		switch {
		case errors.Is(err, solver.ErrDone):
			s.stop()
			return nil
		case errors.As(err, new(child.Error)): // the simulator's
			return err
		case err != nil:
			return s.process.Fail(fmt.Errorf("broke the protocol: %w", err))
		}
		if m, err = s.process.Receive(isOrder); err != nil {
			return err
		}
	}
}

func (s *methodServer) report(t *Trial, m *child.Message) (err error) {
	batch, err := m.Whole("batch_size")
	if err := errors.Join(m.Only("op", "x", "batch_size"), err); err != nil {
		return err
	}
	if s.points, err = m.Array("x", len(t.X0), s.points); err != nil {
		return err
	}
	// A report gets no reply, so the method learns of its end at its next request.
	if err := t.Report(s.points, int(batch)); !errors.Is(err, solver.ErrDone) {
		return err
	}
	return nil
}

func (s *methodServer) evaluate(t *Trial, m *child.Message) error {
	var r solver.Request
	var from, to int64
	var keysErr, pointsErr, batchErr, fromErr, toErr, variancesErr, covarianceErr, pointVariancesErr, valuesErr, residualsErr, excessesErr error
	keysErr = m.Only("op", "points", "batch", "from", "to", "variances", "covariance", "point_variances", "values", "residuals", "excesses")
	s.points, pointsErr = m.Array("points", len(t.X0), s.points)
	r.Batch, batchErr = m.Whole("batch")
	from, fromErr = m.Whole("from")
	to, toErr = m.Whole("to")
	r.Variances, variancesErr = m.Bool("variances")
	r.Covariance, covarianceErr = m.Bool("covariance")
	r.PointVariances, pointVariancesErr = m.Bool("point_variances")
	r.Values, valuesErr = m.Bool("values")
	r.Residuals, residualsErr = m.Bool("residuals")
	r.Excesses, excessesErr = m.Bool("excesses")
	if err := errors.Join(keysErr, pointsErr, batchErr, fromErr, toErr, variancesErr, covarianceErr, pointVariancesErr, valuesErr, residualsErr, excessesErr); err != nil {
		return err
	}
	r.Points, r.From, r.To = s.points, int(from), int(to)
	a, err := t.Evaluate(r)
	if err != nil {
		return err
	}
	b := &s.builder
	b.Packed = m.Packed("points")
	b.JSON("event", `"answer"`)
	b.Whole("evals", t.Evals())
	b.Array("means", 0, a.Means)
	b.Array("differences", 0, a.Differences)
	if r.Variances {
		b.Array("variances", 0, a.Variances)
	}
	if r.Covariance {
		b.Array("covariance", len(a.Differences), a.Covariance)
	}
	if r.PointVariances {
		b.Array("point_variances", 0, a.PointVariances)
	}
	if r.Values {
		b.Array("values", r.To-r.From, a.Values)
	}
	if r.Residuals {
		b.Array("residuals", t.Residuals, a.Residuals)
	}
	if r.Excesses {
		b.Array("excesses", t.Limits, a.Excesses)
	}
	s.process.Send(b.Line())
	return nil
}

// stop tells the method that its run is over. The result stands whatever it does
// next, but only a process that ends the run is kept for another.
func (s *methodServer) stop() {
	s.builder.JSON("event", `"stop"`)
	s.process.Send(s.builder.Line())
	late := time.AfterFunc(stopGrace, s.process.Interrupt)
	op := "report"
	for reports := 0; op == "report" && reports < maxReports; reports++ {
		m, err := s.process.Receive(isOrder)
		if err != nil {
			break
		}
		op, _ = m.Choice("op", "report", "end")
	}
	if s.process.Pause(); !late.Stop() || op != "end" {
		s.abandon()
	}
}
