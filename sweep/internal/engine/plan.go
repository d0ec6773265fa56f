package engine

import (
	"context"
	"errors"
	"slices"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/execute"
	"github.com/sweep/sweep/sweep/internal/grid"
	"github.com/sweep/sweep/sweep/internal/machine"
)

// An Estimate says what tuning a grid takes on this machine, without racing.
type Estimate struct {
	Configs int     `json:"configs"` // for a search that samples, the most that it may try
	Runs    int     `json:"runs"`
	Done    int     `json:"done"`    // runs that are stored
	Seconds float64 `json:"seconds"` // for the rest, on Workers
	Bytes   int64   `json:"bytes"`   // that the rest add to the database
	Workers int     `json:"workers"`
	// LongestRun is the seconds of the slowest kind of run that is left, from its
	// start to its end. The runs that share its passes over the data count too.
	LongestRun float64 `json:"longest_run"`
	// Shards holds the CPU seconds left in each shard, if asked for.
	Shards []float64 `json:"shards,omitempty"`

	Problems []ProblemEstimate `json:"problems"`
	// Untimed names each method on a problem whose time is only a guess.
	Untimed []string `json:"untimed,omitempty"`
}

// A ProblemEstimate is one problem's share of an Estimate.
type ProblemEstimate struct {
	Name    string  `json:"name"`
	Configs int     `json:"configs"`
	Runs    int     `json:"runs"`
	Done    int     `json:"done"`
	Seconds float64 `json:"seconds"`
	// Timed is false where no probe of some method finished, or the data is absent.
	// Seconds is then partly a guess.
	Timed bool `json:"timed"`
}

// Plan counts the tuning runs of a grid, and times some for a few seconds. It
// writes nothing, and db may be nil. With shards above 0 it also tells how the
// work splits over that many.
func Plan(ctx context.Context, db *store.DB, g *grid.Grid, o Options, shards int) (*Estimate, error) {
	o.Race = false
	parts, err := tuningParts(db, g, &o)
	if err != nil {
		return nil, err
	}
	for _, p := range parts {
		p.pending = p.search.Expected(p.table, p.configs)
	}
	ready, err := loadForTiming(ctx, parts, &o)
	if err != nil {
		return nil, err
	}
	capacity, err := capacityFor(ready, &o)
	if err != nil {
		return nil, err
	}
	e := &Estimate{Workers: capacity.Workers}
	noteIdleWorkers(parts, e.Workers, &o)
	expectGroups(ready, e.Workers*max(shards, 1))
	// More probes at a time than CPUs would time the queue, so the estimate
	// assumes a CPU for each worker.
	capacity.Workers = min(capacity.Workers, machine.CPUs())
	if err := probe(ctx, ready, capacity); err != nil {
		return nil, err
	}

	model := newCostModel(parts)
	e.add(g.Study, parts, model)
	if shards > 0 {
		e.Shards = make([]float64, shards)
		split(parts, shards, func(p *part, configs []int, shard int) {
			e.Shards[shard-1] += float64(p.search.Expected(p.table, configs)) * model.perRun(p)
		})
	}
	return e, nil
}

// add sums up the parts, by problem and in all.
func (e *Estimate) add(study *study.Study, parts []*part, model costModel) {
	place := map[string]int{}
	for _, p := range study.Problems {
		place[p.Name], e.Problems = len(e.Problems), append(e.Problems, ProblemEstimate{Name: p.Name})
	}
	startUp, least, untimed := 0.0, 0.0, map[int]bool{}
	for _, part := range parts {
		s, done := part.series, part.storedRuns()
		p := &e.Problems[place[s.Problem.Name]]
		p.Configs, p.Runs, p.Done = p.Configs+len(part.configs), p.Runs+done+part.pending, p.Done+done
		if part.pending == 0 {
			continue
		}
		if s.Sampled() { // nearly every run that is to come tries a new one
			p.Configs += part.pending
		}
		least = max(least, model.leastSeconds(part))
		p.Seconds += float64(part.pending) * model.perRun(part) / float64(e.Workers)
		if !model.timed(part) {
			untimed[place[s.Problem.Name]], e.Untimed = true, append(e.Untimed, s.Describe(nil))
		}
		p.Timed, startUp = !untimed[place[s.Problem.Name]], max(startUp, part.startUp)
		e.LongestRun = max(e.LongestRun, model.untilEnd(part))
		e.Bytes += int64(part.pending) * part.example(0).Demand().Disk
	}
	for _, p := range e.Problems {
		e.Configs, e.Runs, e.Done, e.Seconds = e.Configs+p.Configs, e.Runs+p.Runs, e.Done+p.Done, e.Seconds+p.Seconds
	}
	e.Seconds = startUp + max(e.Seconds+float64(e.Runs-e.Done)*storeSeconds, e.LongestRun, least)
	e.Untimed = slices.Compact(slices.Sorted(slices.Values(e.Untimed)))
}

// storeSeconds is about what it takes to store a run.
const storeSeconds = 15e-6

// loadForTiming returns the parts that have runs left and can be timed here. It
// gives their problems a rough start.
func loadForTiming(ctx context.Context, parts []*part, o *Options) ([]*part, error) {
	ready := slices.DeleteFunc(slices.Clone(parts), func(s *part) bool { return s.pending == 0 })
	ctx, shelf := child.WithShelf(ctx, 1) // one process of a suite serves all its problems
	defer shelf.Clear()
	absent := map[*study.Problem]bool{}
	for _, p := range ready {
		if _, seen := absent[p.series.Problem]; seen {
			continue
		}
		err := p.series.Executor.Sketch(ctx)
		absent[p.series.Problem] = errors.Is(err, execute.ErrAbsent)
		if absent[p.series.Problem] {
			o.logf("%v", err)
		} else if err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(ready, func(p *part) bool { return absent[p.series.Problem] }), nil
}
