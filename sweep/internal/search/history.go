package search

import (
	"math"
	"slices"

	"github.com/sweep/sweep/internal/results"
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
	seen       int                         // how many of those have been read
	trials     []*trial
	byIdentity map[string]*trial
}

// A trial is a configuration that has been proposed.
type trial struct {
	params   study.Params
	point    []float64 // in the unit cube
	proposed []int64   // its seeds
	// losses has those of the seeds that have been seen: +Inf for a run that
	// diverged or failed, and the last one for a run that was stopped.
	losses  []float64
	stopped bool
	steps   int64 // that a whole run was expected to take, if it could be stopped
	curve   curve // of seed 1, where runs may be stopped early
}

func newHistory(t *results.Table) *history {
	return &history{space: newSpace(t.Series), seeds: t.Study.Seeds.Tune, loss: t.Value, byIdentity: map[string]*trial{}}
}

func (h *history) tried(params study.Params) bool {
	return h.byIdentity[h.series.IdentityOf(params)] != nil
}

func (h *history) add(p study.Proposal, result func() (study.Run, error)) {
	id := h.series.IdentityOf(p.Params)
	if h.byIdentity[id] == nil {
		h.byIdentity[id] = &trial{params: p.Params, point: h.Locate(p.Params)}
		h.trials = append(h.trials, h.byIdentity[id])
	}
	if t := h.byIdentity[id]; !slices.Contains(t.proposed, p.Seed) {
		t.proposed = append(t.proposed, p.Seed)
	}
	h.proposals, h.results = append(h.proposals, p), append(h.results, result)
}

// see waits for the results of the proposals up to a number, and reads them.
func (h *history) see(number int) error {
	for ; h.seen < number; h.seen++ {
		run, err := h.results[h.seen]()
		if err != nil {
			return err
		}
		h.results[h.seen] = nil
		t, loss := h.byIdentity[run.Params], math.Inf(1)
		if run.Status == study.OK || run.Status == study.Stopped {
			loss = h.loss(run.Value)
		}
		t.losses, t.stopped = append(t.losses, loss), t.stopped || run.Status == study.Stopped
		if run.Seed == 1 && h.series.Search.StopEarly {
			for _, p := range run.Trace {
				t.curve = append(t.curve, study.Point{Evals: p.Evals, Value: h.loss(p.Value)})
			}
		}
	}
	return nil
}

// anyResult reports whether a run has been seen that neither failed nor diverged.
func (h *history) anyResult() bool {
	return slices.ContainsFunc(h.trials, func(t *trial) bool { return len(t.losses) > 0 && !math.IsInf(t.losses[0], 1) })
}

// seedSpread returns the largest difference between two seeds of one trial, and
// whether any trial has two.
func (h *history) seedSpread() (spread float64, known bool) {
	for _, t := range h.trials {
		if len(t.losses) > 1 {
			spread, known = max(spread, slices.Max(t.losses)-slices.Min(t.losses)), true
		}
	}
	return spread, known
}

// nextSeed returns the first seed that has not been proposed. A later one may have
// been, if the search was interrupted and then given more runs.
func (t *trial) nextSeed() int64 {
	seed := int64(1)
	for slices.Contains(t.proposed, seed) {
		seed++
	}
	return seed
}

// meanLoss returns the mean of the losses that have been seen, or NaN.
func (t *trial) meanLoss() float64 {
	sum := 0.0
	for _, loss := range t.losses {
		sum += loss
	}
	return sum / float64(len(t.losses))
}
