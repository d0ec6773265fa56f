// Package rank holds the rule that picks a winner. Tuning, confirming, status
// and reports all ask it, so they cannot disagree.
package rank

import (
	"math"
	"slices"

	"github.com/sweep/sweep/store"
)

// None stands for no configuration.
const None = -1

type cell uint8

const (
	missing cell = iota
	stored
	failed
)

// A Table holds the outcomes of the tuning seeds of one series.
//
// It ranks by loss: the final value, negated if the study maximises, and +Inf
// for a run that diverged or failed.
type Table struct {
	Study   *store.Study
	Problem *store.Problem
	Series  *store.Series
	Configs []int // ascending

	shared *pick // set in a study that shares one configuration over its problems
	cells  []cell
	losses []float64
}

// New returns a table with no runs in it.
func New(study *store.Study, p *store.Problem, s *store.Series) *Table {
	size := s.Stride(-1) * study.Seeds.Tune
	return &Table{Study: study, Problem: p, Series: s, Configs: s.Configs(),
		cells: make([]cell, size), losses: make([]float64, size)}
}

// Load returns a table of what db holds. A nil db holds nothing.
func Load(db *store.DB, study *store.Study, p *store.Problem, s *store.Series) (*Table, error) {
	t := New(study, p, s)
	return t, t.Read(db)
}

// Read adds what db holds.
func (t *Table) Read(db *store.DB) error {
	if db == nil || t.Problem.HeldOut {
		return nil
	}
	study, s := t.Study, t.Series
	var byIdentity map[string]int
	return db.Outcomes(s.Key, func(o store.Outcome) {
		if byIdentity == nil {
			byIdentity = make(map[string]int, len(t.Configs))
			for _, c := range t.Configs {
				byIdentity[s.Identity(c)] = c
			}
		}
		if c, ok := byIdentity[o.Params]; ok && study.Seeds.Tuning(o.Seed) {
			t.Set(c, int(o.Seed), o.Status, o.Value)
		}
	})
}

func (t *Table) at(config, seed int) int { return config*t.Study.Seeds.Tune + seed - 1 }

// Set records the outcome of a tuning seed, counted from 1.
func (t *Table) Set(config, seed int, status store.Status, value float64) {
	i := t.at(config, seed)
	t.cells[i], t.losses[i] = stored, t.Value(value)
	if status != store.OK {
		t.losses[i] = math.Inf(1)
	}
	if status == store.Failed {
		t.cells[i] = failed
	}
}

// ForgetFailed makes failed runs missing again.
func (t *Table) ForgetFailed() {
	for i, c := range t.cells {
		if c == failed {
			t.cells[i] = missing
		}
	}
}

// Value turns a loss back into a value of the objective. +Inf stays +Inf.
func (t *Table) Value(loss float64) float64 {
	if t.Study.Maximize && !math.IsInf(loss, 1) {
		return -loss
	}
	return loss
}

// Has reports whether a seed of a configuration is stored.
func (t *Table) Has(config, seed int) bool { return t.cells[t.at(config, seed)] != missing }

// Failed reports whether a seed of a configuration is stored as failed.
func (t *Table) Failed(config, seed int) bool { return t.cells[t.at(config, seed)] == failed }

// Loss returns the loss of a stored seed.
func (t *Table) Loss(config, seed int) float64 { return t.losses[t.at(config, seed)] }

// Complete reports whether every tuning seed of a configuration is stored.
func (t *Table) Complete(config int) bool {
	return !slices.Contains(t.cells[t.at(config, 1):t.at(config+1, 1)], missing)
}

// Counts are numbers of tuning runs.
type Counts struct{ Runs, Stored, Diverged, Failed int }

// Counts counts the runs that the grid asks for, and those that are stored.
func (t *Table) Counts() Counts {
	var n Counts
	if !t.Problem.HeldOut {
		n.Runs = len(t.Configs) * t.Study.Seeds.Tune
	}
	for i, c := range t.cells {
		if c == missing {
			continue
		}
		n.Stored++
		if c == failed {
			n.Failed++
		} else if math.IsInf(t.losses[i], 1) {
			n.Diverged++
		}
	}
	return n
}

// Groups splits the configurations by N, in ascending order. A series with no
// such axis is one group.
func (t *Table) Groups() [][]int {
	if t.Series.Axis("N") != 0 {
		return [][]int{t.Configs}
	}
	var groups [][]int
	stride := t.Series.Stride(0)
	for rest := t.Configs; len(rest) > 0; {
		n, _ := slices.BinarySearch(rest, (rest[0]/stride+1)*stride)
		groups, rest = append(groups, rest[:n]), rest[n:]
	}
	return groups
}

// Line returns the configurations that differ from config along the named axis
// alone, config included, in ascending order.
func (t *Table) Line(config int, name string) []int {
	axis := t.Series.Axis(name)
	if axis < 0 {
		return []int{config}
	}
	stride := t.Series.Stride(axis)
	first := config - t.Series.Digit(config, axis)*stride
	var line []int
	for i := range t.Series.Axes[axis].Values {
		if _, ok := slices.BinarySearch(t.Configs, first+i*stride); ok {
			line = append(line, first+i*stride)
		}
	}
	return line
}

// FirstFailed returns the first configuration with a failed seed, or None.
func (t *Table) FirstFailed() int {
	if i := slices.Index(t.cells, failed); i >= 0 {
		return i / t.Study.Seeds.Tune
	}
	return None
}
