package sweep

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/sweep/internal/search"
)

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
	p.guess = s.guessSeconds(p.example(0))
	return p
}

// wholeSeries returns the one part of a series that has a search of its own.
func wholeSeries(s *series, table *results.Table) *part {
	p := &part{series: s, configs: table.Configs, table: table, search: search.Sampled{}}
	if !s.Sampled() {
		p.search = search.Local{Start: func() float64 {
			if s.problem == nil {
				return math.NaN()
			}
			return table.Value(s.problem.F0)
		}}
	}
	for _, share := range []float64{0.1, 0.3, 0.5, 0.7, 0.9} {
		p.guess += s.guessSeconds(p.example(share)) / 5
	}
	return p
}

// example returns the configuration that lies a share of the way, from 0 to 1,
// through the part.
func (p *part) example(share float64) study.Params {
	if p.series.Sampled() && p.search != nil {
		return study.NewSpace(p.series.Series).Diagonal(share)
	}
	return p.series.Params(p.configs[min(int(share*float64(len(p.configs))), len(p.configs)-1)])
}

// lag returns how many of the part's runs its search allows at a time, or 0 for any number.
func (p *part) lag() int {
	if s := p.series.Search; p.search != nil && p.series.Sampled() && (s.Method == "bayes" || s.StopEarly) {
		return s.Lag
	}
	return 0
}

// job returns the run of one of the part's configurations.
func (p *part) job(config int, seed int64) job {
	return job{part: p, params: p.series.Params(config), seed: seed}
}

// missing yields the configurations and seeds, from first to last, that the table lacks.
func (p *part) missing(configs []int, first, last int) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for block := range slices.Chunk(configs, spreadBlock) {
			for seed := first; seed <= last; seed++ {
				for c := range spread(block) {
					if !p.table.Has(c, seed) && !yield(c, seed) {
						return
					}
				}
			}
		}
	}
}

// longestFirst sorts parts so that the sweep does not end on a long run.
func longestFirst(parts []*part) {
	slices.SortStableFunc(parts, func(a, b *part) int { return cmp.Compare(b.guess, a.guess) })
}
