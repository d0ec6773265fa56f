// Package search decides which tuning runs of a series to do. A search reads
// the results in a table, and asks a Runner for more. What it asks for depends
// on those results alone, never on the workers or on an interruption.
package search

import (
	"iter"
	"slices"

	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
)

// A Search tunes some configurations of a series.
type Search interface {
	// Run asks for runs until it is content. Runs that the table holds cost nothing,
	// so after an interruption it starts from the beginning.
	Run(r Runner, t *results.Table, configs []int) error
	// Expected returns about how many runs it will need that the table lacks.
	Expected(t *results.Table, configs []int) int
}

// A Job is a run that a search asks for.
type Job struct {
	Params study.Params
	Seed   int64
	// Done is given the run, perhaps on another goroutine.
	Done func(study.Run)

	// Proposal is set by a search that samples, and is stored with the run. Known says
	// that it is stored already.
	Proposal *study.Proposal
	Known    bool
	Cutoff   *study.Cutoff // may be nil
}

// A Runner does runs and stores them. It is safe for concurrent use.
type Runner interface {
	// Start begins some jobs, and returns what waits until all are done. It answers a
	// proposal with a stored run where there is one.
	Start(jobs iter.Seq[Job]) (wait func() error)
	// Workers returns how many runs it does at a time.
	Workers() int
}

// Seeds does the seeds from first to last of some configurations, unless the table
// has them. It returns when the table has their results.
func Seeds(r Runner, t *results.Table, configs []int, first, last int) error {
	wait := r.Start(func(yield func(Job) bool) {
		for block := range slices.Chunk(configs, spreadBlock) {
			for seed := first; seed <= last; seed++ {
				for c := range Spread(block) {
					done := func(run study.Run) { t.Set(c, seed, run.Status, run.Value) }
					if !t.Has(c, seed) && !yield(Job{Params: t.Series.Params(c), Seed: int64(seed), Done: done}) {
						return
					}
				}
			}
		}
	})
	return wait()
}

// Grid runs every seed of every configuration.
type Grid struct{}

func (Grid) Run(r Runner, t *results.Table, configs []int) error {
	return Seeds(r, t, configs, 1, t.Study.Seeds.Tune)
}

func (Grid) Expected(t *results.Table, configs []int) int {
	return t.Missing(configs, 1, t.Study.Seeds.Tune)
}
