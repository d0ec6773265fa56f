package problems

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/constraint"
	"github.com/sweep/sweep/internal/kernel"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/solver"
)

// suiteTolerance is by how much an answer may pass a limit of a suite's problem. Those outputs
// are exact, and the usual solvers end on a limit, not within it.
const suiteTolerance = 1e-6

// A memberEvaluator asks a suite once for each point, and makes the samples itself.
type memberEvaluator struct {
	*suiteFamily
	limits []constraint.Constraint
	client *simulatorEvaluator
	noise  noise

	points *solver.Points // that wait to be asked for, or nil
	exact  []float64      // a row for each point, with its value and its outputs

	evals int64
	bests study.Bests
}

// width is that of a row of exact.
func (e *memberEvaluator) width() int { return 1 + len(e.limits) }

// ask returns a row for each point.
func (e *memberEvaluator) ask(p *solver.Points, rows []float64) ([]float64, error) {
	want := wantValues
	if e.limits != nil {
		want = wantOutputs
	}
	rows = kernel.Grow(rows, p.Len()*e.width())
	return rows, e.client.fill(want, p, solver.Samples{To: 1}, rows)
}

func (e *memberEvaluator) SetPoints(p *solver.Points) error {
	e.points = p
	return nil
}

func (e *memberEvaluator) Values(s solver.Samples, out []float64) (err error) {
	if e.points != nil {
		if e.exact, err = e.ask(e.points, e.exact); err != nil {
			return err
		}
		e.points = nil
		e.record()
	}
	width, wanted := e.width(), 1
	if s.Outputs {
		wanted = width
	}
	e.evals += int64(len(out) / wanted)
	variates := e.noise.draw(s.Stream, uint64(s.From*width), (s.To-s.From)*width)
	for sample := range slices.Chunk(variates, width) {
		for row := range slices.Chunk(e.exact, width) {
			for k := range wanted {
				out[k] = e.disturbed(row[k], sample[k])
			}
			out = out[wanted:]
		}
	}
	return nil
}

func (n Noise) disturbed(value, variate float64) float64 {
	if n.Relative {
		return value * (1 + float64(n.Sigma*variate))
	}
	return value + float64(n.Sigma*variate)
}

// record follows the best feasible value. New points are evaluated in order, on their first sample.
func (e *memberEvaluator) record() {
	evals := e.evals
	for row := range slices.Chunk(e.exact, e.width()) {
		if evals++; e.FStar != nil && e.isFeasible(row[1:]) {
			e.bests.Add(evals, row[0]-*e.FStar)
		}
	}
}

func (e *memberEvaluator) isFeasible(outputs []float64) bool {
	for k, limit := range e.limits {
		if !(limit.Excess(outputs[k]) <= suiteTolerance) {
			return false
		}
	}
	return true
}

func (e *memberEvaluator) score(points, out []float64) error {
	d := len(e.X0)
	rows, err := e.ask(&solver.Points{Dim: d, Dense: points[:len(out)*d]}, nil)
	for j := range out {
		out[j] = rows[j*e.width()]
	}
	return err
}

// checkRepeats refuses a function with noise of its own, whose scores and targets would be luck.
func (e *memberEvaluator) checkRepeats(x []float64, value float64) error {
	var again [1]float64
	if err := e.score(x, again[:]); err != nil {
		return err
	} else if math.Abs(again[0]-value) > singlePrecision*max(math.Abs(value), singlePrecision) {
		return usage.Errorf("%s gave %.8g and then %.8g at its start, but a suite's functions must have no noise; "+
			"lay that over them with `noise` and `sigma`, or make this one a simulator", e.Name, value, again[0])
	}
	return nil
}

func (e *memberEvaluator) meanOutputs(x []float64) (means []float64, tolerance float64, err error) {
	row, err := e.ask(&solver.Points{Dim: len(x), Dense: x}, nil)
	return row[1:], suiteTolerance, err
}

func (e *memberEvaluator) close() error { return e.client.close() }

// Bests returns the progress of all evaluations since Open, on a suite's problem with a known minimum.
func (in *Instance) Bests() study.Bests {
	if e, ok := in.evaluator.(*memberEvaluator); ok {
		return e.bests
	}
	return nil
}
