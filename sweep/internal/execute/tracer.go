package execute

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/sweep/sweep/internal/number"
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

// A tracer is the Recorder of a stored run. It scores the iterates that a checkpoint shows,
// several at a time, since one pass over a data set serves them all.
type tracer struct {
	job     Job
	problem *problems.Problem
	fresh   bool    // the run is scored on the samples of the confirming seeds
	start   float64 // the score that tells whether the run has diverged
	err     error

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

func newTracer(p *problems.Problem, j Job) (*tracer, error) {
	j.instance.Reset()
	evals := checkpoints(j.Target.Problem.Budget)
	// An estimated F0 is on the tuning samples, which this run's may not be.
	t := &tracer{job: j, problem: p, fresh: j.Target.Study.Seeds.Fresh(j.Seed), x: slices.Clone(p.X0), batch: p.Batch0,
		trace: make([]study.Point, len(evals)), queued: !p.Estimated, start: p.F0, last: p.F0}
	for i, e := range evals {
		t.trace[i].Evals = e
	}
	if p.RandomStarts() {
		return t, t.startAtRandom()
	}
	return t, nil
}

// startAtRandom takes the seed's start. While its score is not finite, it moves half way to the problem's own.
func (t *tracer) startAtRandom() error {
	const retreats = 10
	in, score := t.job.instance, []float64{0}
	in.StartFor(t.job.Seed)
	for try := 0; ; try++ {
		if err := in.Score(in.X0, t.fresh, score); err != nil || number.Finite(score[0]) || try == retreats {
			t.x, t.start, t.queued = slices.Clone(in.X0), score[0], false
			return err
		}
		for i, own := range t.problem.X0 {
			in.X0[i] = (in.X0[i] + own) / 2
		}
		in.Project(in.X0)
	}
}

func (t *tracer) Problem() solver.Problem { return t.job.instance.Problem }

func (t *tracer) Observe(r solver.Result) {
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
		t.job.instance.Project(t.queue)
		t.err = t.job.instance.Score(t.queue, t.fresh, scores[:len(t.firsts)])
		for k, first := range t.firsts {
			t.last = scores[k]
			if !number.Finite(t.last) {
				t.last = math.Inf(1)
			}
			for i := first; i < t.filled; i++ {
				t.trace[i].Value = t.last
			}
		}
	}
	t.queue, t.firsts = t.queue[:0], t.firsts[:0]
}

func (t *tracer) Finish(r solver.Result, err error) (study.Run, error) {
	if err != nil {
		return study.Run{Evals: r.Evals, Iterations: r.Iterations}, err
	}
	run, err := t.complete(r)
	if run.Status != study.OK || err != nil {
		return run, err
	}
	in := t.job.instance
	in.Project(t.x)
	verdicts, err := in.Verdicts(t.x)
	err = cmp.Or(err, in.CheckExact(t.x, run.Value, math.MaxInt))
	if r.Stop == solver.StopInfeasible || !problems.Feasible(verdicts) {
		run.Status, run.Value = study.Infeasible, math.Inf(1)
		run.Trace[len(run.Trace)-1].Value = run.Value
		return run, err
	}
	if t.job.KeepX || t.fresh && t.problem.Estimated {
		run.X = t.problem.Variables.Numbers(t.x)
	}
	if u := in.Uncertainty(); u != nil {
		run.StandardError = &u.StandardError
		if t.fresh {
			run.Blocks = u.Blocks
		}
	}
	return run, err
}

// complete ends the trace of a run that ended in this state.
func (t *tracer) complete(r solver.Result) (study.Run, error) {
	run := study.Run{Status: study.OK, Evals: r.Evals, Iterations: r.Iterations, Batch: int64(r.Batch), Trace: t.trace}
	run.Bests = t.job.instance.Bests()
	lastFrom := t.filled
	if r.Diverged {
		t.fillBelow(max(r.Evals, 1))
		lastFrom = min(t.filled, len(t.trace)-1)
	} else {
		t.fillBelow(math.MaxInt64)
	}
	t.flush()
	run.Value, run.Stop = t.last, string(r.Stop)
	if r.Diverged || solver.Diverges(run.Value, t.start) {
		run.Status, run.Value, run.Stop = study.Diverged, math.Inf(1), string(solver.StopDiverged)
		for i := lastFrom; i < len(t.trace); i++ {
			t.trace[i] = study.Point{Evals: t.trace[i].Evals, Iteration: r.Iterations, Batch: run.Batch, Value: run.Value}
		}
	} else if r.Iterations == 0 {
		run.Status, run.Value = study.Idle, math.Inf(1)
	}
	return run, t.err
}
