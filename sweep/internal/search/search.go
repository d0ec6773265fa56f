// Package search decides which tuning runs of a series to do. A search reads
// the results in a table, and asks a Runner for more. What it asks for depends
// on those results alone, never on the workers or on an interruption.
package search

import (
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

// A Runner does runs and stores them. It is safe for concurrent use.
type Runner interface {
	// Seeds does the seeds from first to last of some configurations, unless the
	// table has them. It returns when the table has their results.
	Seeds(configs []int, first, last int) error
	// Start begins the run of a proposal, unless it is stored, and returns what waits
	// for it. known says that the proposal itself is stored. cutoff may be nil.
	Start(p study.Proposal, known bool, cutoff *study.Cutoff) (wait func() (study.Run, error))
}

// Grid runs every seed of every configuration.
type Grid struct{}

func (Grid) Run(r Runner, t *results.Table, configs []int) error {
	return r.Seeds(configs, 1, t.Study.Seeds.Tune)
}

func (Grid) Expected(t *results.Table, configs []int) int {
	return t.Missing(configs, 1, t.Study.Seeds.Tune)
}
