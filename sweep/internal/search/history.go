package search

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/stats"
	"github.com/sweep/sweep/internal/study"
)

// A history holds all that a sampling search has proposed, and the results that
// it has been allowed to see.
type history struct {
	*space
	seeds int                   // of tuning
	loss  func(float64) float64 // of a value

	proposals  []study.Proposal
	results    []func() (study.Run, error) // each waits for its proposal's run
	inherited  int                         // how many of those, the first ones, are of runs that the search took over
	seen       []seenRun                   // those that have been read
	bySeed     map[int64]tally             // of those
	trials     []*trial
	byIdentity map[string]*trial
}

// A seenRun is a run whose result has been read.
type seenRun struct {
	*trial
	seed   int64
	loss   float64
	breach *breach // nil unless it broke a limit
}

// A tally counts the runs that have a result, and those that diverged or failed.
type tally struct{ good, bad int }

// A trial is a configuration that has been proposed.
type trial struct {
	params   study.Params
	point    []float64 // in the unit cube
	proposed []int64   // its seeds
	// losses has those of the seeds that have been seen: +Inf for a run that
	// diverged or failed, and the last one for a run that was stopped.
	losses   []float64
	stopped  bool
	contends bool  // the search has begun to give it further seeds
	steps    int64 // that a whole run was expected to take, if it could be stopped
	curve    curve // of its first run, where runs may be stopped early
}

func newHistory(t *results.Table) *history {
	return &history{space: newSpace(t.Series), seeds: t.Study.Seeds.Tune, loss: t.Value,
		byIdentity: map[string]*trial{}, bySeed: map[int64]tally{}}
}

// tried reports whether a configuration has been proposed, or never may be.
func (h *history) tried(params study.Params) bool {
	return h.byIdentity[h.series.IdentityOf(params)] != nil || !h.series.Allows(params)
}

// add takes a proposal, and returns its trial.
func (h *history) add(p study.Proposal, result func() (study.Run, error)) *trial {
	id := h.series.IdentityOf(p.Params)
	t := h.byIdentity[id]
	if t == nil {
		t = &trial{params: p.Params, point: h.Locate(p.Params)}
		h.byIdentity[id], h.trials = t, append(h.trials, t)
	}
	if !slices.Contains(t.proposed, p.Seed) {
		t.proposed = append(t.proposed, p.Seed)
	}
	h.proposals, h.results = append(h.proposals, p), append(h.results, result)
	return t
}

// see waits for the results of a number of the first proposals, and reads them.
func (h *history) see(count int) error {
	for len(h.seen) < count {
		run, err := h.results[len(h.seen)]()
		if err != nil {
			return err
		}
		t, loss, tally := h.byIdentity[run.Params], math.Inf(1), h.bySeed[run.Seed]
		if run.Status == study.OK || run.Status == study.Stopped {
			loss = h.loss(run.Value)
			tally.good++
		} else {
			tally.bad++
		}
		if len(t.losses) == 0 && h.series.Search.StopEarly {
			for _, p := range run.Trace {
				t.curve = append(t.curve, study.Point{Evals: p.Evals, Value: h.loss(p.Value)})
			}
		}
		t.losses, t.stopped = append(t.losses, loss), t.stopped || run.Status == study.Stopped
		times := study.Run{Status: run.Status, Seconds: run.Seconds, Notes: study.Notes{Started: run.Started}}
		h.results[len(h.seen)] = func() (study.Run, error) { return times, nil } // all that a clock needs
		h.seen, h.bySeed[run.Seed] = append(h.seen, seenRun{t, run.Seed, loss, h.breachOf(&run)}), tally
	}
	return nil
}

// anyResult reports whether a run has been seen that neither failed nor diverged.
func (h *history) anyResult() bool {
	return slices.ContainsFunc(h.trials, func(t *trial) bool { return len(t.losses) > 0 && !math.IsInf(t.losses[0], 1) })
}

// unstable reports whether a seed has diverged or failed.
func (t *trial) unstable() bool { return slices.Contains(t.losses, math.Inf(1)) }

// meanLoss returns the mean of the losses that have been seen, or NaN.
func (t *trial) meanLoss() float64 { return stats.Mean(t.losses) }
