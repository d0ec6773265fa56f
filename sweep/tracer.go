package sweep

import (
	"math"
	"math/bits"
	"slices"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/solver"
)

// checkpoints returns the evaluation counts that a trace shows: 0, every 2% of
// the budget, and ten a decade from 1/100000 of it.
func checkpoints(budget int64) []int64 {
	points := make([]int64, 0, 101)
	add := func(numerator, denominator uint64) {
		high, low := bits.Mul64(uint64(budget), numerator)
		share, _ := bits.Div64(high, low, denominator)
		points = append(points, int64(share))
	}
	for k := range uint64(51) {
		add(k, 50)
	}
	for denominator := uint64(1e7); denominator >= 1e3; denominator /= 10 {
		for _, numerator := range []uint64{100, 125, 160, 200, 250, 320, 400, 500, 630, 800} {
			add(numerator, denominator)
		}
	}
	slices.Sort(points)
	return slices.Compact(points)
}

// A tracer turns iterates into a trace. It scores those that a checkpoint shows,
// several at a time, since one pass over a data set serves them all.
type tracer struct {
	budget int64
	score  func(points, out []float64) error
	f0     float64
	err    error

	trace  []study.Point
	filled int // how many checkpoints have their iterate

	x         []float64 // the latest iterate
	iteration int64
	batch     int
	queued    bool // x is the last in the queue, or was scored as last

	queue  []float64 // iterates to score
	firsts []int     // the first checkpoint of each
	last   float64
}

func newTracer(p *problems.Problem, budget int64, score func(points, out []float64) error) *tracer {
	evals := checkpoints(budget)
	// An estimated F0 is on the tuning samples, which this run's may not be.
	t := &tracer{budget: budget, score: score, f0: p.F0, x: slices.Clone(p.X0), batch: p.Batch0,
		trace: make([]study.Point, len(evals)), queued: !p.Estimated, last: p.F0}
	for i, e := range evals {
		t.trace[i].Evals = e
	}
	return t
}

// observe takes an iterate.
func (t *tracer) observe(r solver.Result) {
	t.fillBelow(r.Evals)
	t.iteration, t.batch, t.queued = r.Iterations, r.Batch, t.queued && r.Iterations == 0
	copy(t.x, r.X)
}

// fillBelow gives the latest iterate to the checkpoints before evals.
func (t *tracer) fillBelow(evals int64) {
	for ; t.filled < len(t.trace) && t.trace[t.filled].Evals < evals; t.filled++ {
		if !t.queued {
			if len(t.firsts) == 32 || len(t.queue) >= 1<<18 {
				t.flush()
			}
			t.queue, t.firsts, t.queued = append(t.queue, t.x...), append(t.firsts, t.filled), true
		}
		p := &t.trace[t.filled]
		p.Iteration, p.Batch, p.Value = t.iteration, int64(t.batch), t.last
	}
}

func (t *tracer) flush() {
	if len(t.firsts) > 0 && t.err == nil {
		var scores [32]float64
		t.err = t.score(t.queue, scores[:len(t.firsts)])
		for k, first := range t.firsts {
			t.last = scores[k]
			if !allFinite(scores[k : k+1]) {
				t.last = math.Inf(1)
			}
			for i := first; i < t.filled; i++ {
				t.trace[i].Value = t.last
			}
		}
	}
	t.queue, t.firsts = t.queue[:0], t.firsts[:0]
}

// finish completes the trace of a run that ended in this state.
func (t *tracer) finish(r solver.Result) (study.Run, error) {
	run := study.Run{Status: study.OK, Evals: r.Evals, Iterations: r.Iterations, Batch: int64(r.Batch), Trace: t.trace}
	lastFrom := t.filled
	if r.Diverged {
		t.fillBelow(max(r.Evals, 1))
		lastFrom = min(t.filled, len(t.trace)-1)
	} else {
		t.fillBelow(math.MaxInt64)
	}
	t.flush()
	run.Value, run.Stop = t.last, string(r.Stop)
	if r.Diverged || solver.Diverges(run.Value, t.f0) {
		run.Status, run.Value, run.Stop = study.Diverged, math.Inf(1), string(solver.StopDiverged)
		for i := lastFrom; i < len(t.trace); i++ {
			t.trace[i] = study.Point{Evals: t.trace[i].Evals, Iteration: r.Iterations, Batch: run.Batch, Value: run.Value}
		}
	} else if r.Iterations == 0 {
		run.Status, run.Value = study.Idle, math.Inf(1)
	}
	return run, t.err
}
