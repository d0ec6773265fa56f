package engine

import (
	"cmp"
	"math"
	"slices"
	"sync/atomic"

	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/sweep/internal/execute"
	"github.com/sweep/sweep/sweep/internal/search"
)

// A series is a target with what the engine has learnt of it.
type series struct {
	*execute.Target
	facts  *study.Facts // nil until it is loaded
	handed atomic.Int64 // jobs given to the pool
	proven bool         // some run of it is stored that did not fail
}

// A job is one run of a part.
type job struct {
	execute.Job
	*part
	proposal *study.Proposal // that the run answers, if a sampling search asked for it
}

// A part is a set of configurations of one series that are searched, or
// confirmed, together. In a full grid they are those of one group, such as one
// N, and so cost about the same.
type part struct {
	series  *series
	configs []int
	table   *results.Table // takes the outcomes of tuning seeds; nil when confirming
	search  search.Search  // nil when confirming
	// incomplete says that some of its runs were missing at the start.
	incomplete bool
	costs
}

func newPart(s *series, configs []int) *part {
	p := &part{series: s, configs: configs}
	p.guess = p.example(0).Demand().Seconds
	return p
}

// wholeSeries returns the one part of a series that has a search of its own.
func wholeSeries(s *series, table *results.Table) *part {
	p := &part{series: s, configs: table.Configs, table: table, search: search.Sampled{}}
	if !s.Sampled() {
		p.search = search.Local{Start: func() float64 {
			if s.facts.F0 == nil {
				return math.NaN()
			}
			return table.Value(*s.facts.F0)
		}}
	}
	for _, share := range []float64{0.1, 0.3, 0.5, 0.7, 0.9} {
		p.guess += p.example(share).Demand().Seconds / 5
	}
	return p
}

// example returns a job whose configuration lies a share of the way, from 0 to 1,
// through the part.
func (p *part) example(share float64) job {
	if p.series.Sampled() && p.search != nil {
		return p.job(study.NewSpace(p.series.Series).Diagonal(share), 1)
	}
	return p.job(p.series.Params(p.configs[min(int(share*float64(len(p.configs))), len(p.configs)-1)]), 1)
}

// lag returns how many of the part's runs its search allows at a time, or 0 for any number.
func (p *part) lag() int {
	if s := p.series.Search; p.search != nil && p.series.Sampled() && s.Waits() {
		return s.Lag
	}
	return 0
}

func (p *part) job(params study.Params, seed int64) job {
	return job{Job: execute.Job{Target: p.series.Target, Params: params, Seed: seed}, part: p}
}

// longestFirst sorts parts so that the sweep does not end on a long run.
func longestFirst(parts []*part) {
	slices.SortStableFunc(parts, func(a, b *part) int { return cmp.Compare(b.guess, a.guess) })
}

// formsGroups reports whether the part's runs at its smallest N gain from a group.
func (p *part) formsGroups() bool {
	return p.incomplete && p.example(0).GroupSize() > 1
}

// expectGroups notes how large each part's groups will be, if this many workers
// share its pending runs.
func expectGroups(parts []*part, workers int) {
	for _, p := range parts {
		size := p.example(1).GroupSize() // its largest N
		p.companions = min(size-1, max(p.pending-1, 0)/workers)
	}
}
