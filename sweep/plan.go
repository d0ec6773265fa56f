package sweep

import (
	"context"
	"slices"

	"github.com/sweep/sweep/store"
)

// An Estimate says what tuning a grid takes on this machine, without racing.
type Estimate struct {
	Configs int     `json:"configs"`
	Runs    int     `json:"runs"`
	Done    int     `json:"done"`    // runs that are stored
	Seconds float64 `json:"seconds"` // for the rest, on Workers
	Bytes   int64   `json:"bytes"`   // that the rest add to the database
	Workers int     `json:"workers"`
	// LongestRun is the seconds of the slowest kind of run that is left.
	LongestRun float64 `json:"longest_run"`
	// Shards holds the CPU seconds left in each shard, if asked for.
	Shards []float64 `json:"shards,omitempty"`

	Problems []ProblemEstimate `json:"problems"`
}

// A ProblemEstimate is one problem's share of an Estimate.
type ProblemEstimate struct {
	Name    string  `json:"name"`
	Configs int     `json:"configs"`
	Runs    int     `json:"runs"`
	Done    int     `json:"done"`
	Seconds float64 `json:"seconds"`
	// Timed is false where no probe finished or the data is absent. Seconds is
	// then a guess.
	Timed bool `json:"timed"`
}

// Plan counts the tuning runs of a grid, and times some for a few seconds. It
// writes nothing, and db may be nil. With shards above 0 it also tells how the
// work splits over that many.
func Plan(ctx context.Context, db *store.DB, g *Grid, o Options, shards int) (*Estimate, error) {
	strata, err := tuningStrata(db, g, &o)
	if err != nil {
		return nil, err
	}
	seeds := g.Study.Seeds.Tune
	for _, s := range strata {
		s.pending = s.missing(s.configs, 1, seeds)
	}
	ready, err := sketch(ctx, strata, &o)
	if err != nil {
		return nil, err
	}
	e := &Estimate{}
	if e.Workers, err = check(ready, &o); err != nil {
		return nil, err
	}
	// More probes at a time than CPUs would time the queue, so the estimate
	// assumes a CPU for each worker.
	if err := probe(ctx, ready, min(e.Workers, (&Options{}).workers())); err != nil {
		return nil, err
	}

	model := newCostModel(strata)
	place := map[string]int{}
	for _, p := range g.Study.Problems {
		place[p.Name], e.Problems = len(e.Problems), append(e.Problems, ProblemEstimate{Name: p.Name})
	}
	for _, s := range strata {
		p, runs := &e.Problems[place[s.series.info.Name]], len(s.configs)*seeds
		seconds := float64(s.pending) * model.perRun(s) / float64(e.Workers)
		p.Configs, p.Runs, p.Done, p.Seconds = p.Configs+len(s.configs), p.Runs+runs, p.Done+runs-s.pending, p.Seconds+seconds
		e.Configs, e.Runs, e.Done, e.Seconds = e.Configs+len(s.configs), e.Runs+runs, e.Done+runs-s.pending, e.Seconds+seconds
		p.Timed = p.Timed || s.samples > 0
		if s.pending > 0 {
			e.LongestRun = max(e.LongestRun, model.perRun(s))
			e.Bytes += int64(s.pending) * s.bytes()
		}
	}
	e.Seconds = max(e.Seconds+float64(e.Runs-e.Done)*storeSeconds, e.LongestRun)
	if shards > 0 {
		e.Shards = make([]float64, shards)
		split(strata, shards, func(s *stratum, config, shard int) {
			e.Shards[shard-1] += float64(s.missing([]int{config}, 1, seeds)) * model.perRun(s)
		})
	}
	return e, nil
}

// storeSeconds is about what it takes to store a run.
const storeSeconds = 15e-6

// bytes estimates the disk that one of the stratum's runs takes: a row, a few
// bytes for each checkpoint, and a value for each iterate that one shows.
func (s *stratum) bytes() int64 {
	info := s.series.info
	if s.series.problem == nil {
		return 800
	}
	points := int64(len(checkpoints(info.Budget)))
	iterations := info.Budget / (s.series.directions(s.configs[0]) + 1) / int64(s.series.problem.Batch0)
	return 120 + 5*points + 6*min(points, iterations)
}

// sketch returns the strata that have runs left and can be timed here.
func sketch(ctx context.Context, strata []*stratum, o *Options) ([]*stratum, error) {
	ready := slices.DeleteFunc(slices.Clone(strata), func(s *stratum) bool { return s.pending == 0 })
	absent := map[*store.Problem]bool{}
	for _, s := range ready {
		p, info := s.series.problem, s.series.info
		if _, seen := absent[info]; seen || p == nil {
			continue
		}
		err := p.Check()
		if absent[info] = err != nil; err != nil {
			o.logf("%v", err)
		} else if err := p.Sketch(ctx); err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(ready, func(s *stratum) bool { return absent[s.series.info] }), nil
}
