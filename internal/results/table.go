// Package results reads the runs of a study, picks the winners and sums them up.
// Tuning, confirming, status, export and reports all ask it, so they cannot disagree.
package results

import (
	"errors"
	"math"
	"slices"
	"sort"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
)

// None stands for no configuration.
const None = -1

type cell uint8

const (
	missing cell = iota
	stored
	failed
	stopped
	idle
	infeasible
)

// A Table holds the outcomes of the tuning seeds of one series.
//
// It ranks by loss: the final value, negated if the problem is maximised, and
// +Inf for a run that diverged, failed or was stopped.
type Table struct {
	Study   *study.Study
	Problem *study.Problem
	Series  *study.Series // with its List, if it is sampled
	Configs []int         // ascending
	// Proposals holds the runs that a sampling search has asked for, by number.
	// The table of such a search holds no other runs.
	Proposals []study.Proposal

	// Facts are those of the problem. Walk fills them in.
	Facts study.Facts

	db         *store.DB
	shared     *pick // set in a study that shares one configuration over its problems
	searched   bool  // its search has come to its end
	cells      []cell
	losses     []float64
	byIdentity map[string]int
}

// New returns a table with no runs in it.
func New(study *study.Study, p *study.Problem, s *study.Series) *Table {
	t := &Table{Study: study, Problem: p, Series: s, Configs: s.Configs()}
	if len(t.Configs) > 0 {
		size := (t.Configs[len(t.Configs)-1] + 1) * study.Seeds.Tune
		t.cells, t.losses = make([]cell, size), make([]float64, size)
	}
	return t
}

// Load returns a table of what db holds, and of what further databases add. A
// nil database holds nothing.
func Load(db *store.DB, st *study.Study, p *study.Problem, s *study.Series, more ...*store.DB) (*Table, error) {
	dbs := slices.DeleteFunc(append([]*store.DB{db}, more...), func(db *store.DB) bool { return db == nil })
	var proposals []study.Proposal
	searched := false
	for i := 0; s.Search != nil && i < len(dbs); i++ {
		own, err1 := dbs[i].Proposals(s)
		finished, err2 := dbs[i].Finished(s.Search)
		if err := errors.Join(err1, err2); err != nil {
			return nil, err
		}
		proposals, searched = append(proposals, own...), searched || finished
	}
	slices.SortStableFunc(proposals, func(a, b study.Proposal) int { return a.Number - b.Number })
	proposals = slices.CompactFunc(proposals, func(a, b study.Proposal) bool { return a.Number == b.Number })
	t := New(st, p, s.Listing(proposals))
	t.Proposals, t.searched, t.db = proposals, searched, db
	for _, db := range dbs {
		if err := t.Read(db); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// Read adds the runs that db holds of the table's configurations.
func (t *Table) Read(db *store.DB) error {
	if db == nil || t.Problem.HeldOut {
		return nil
	}
	s := t.Series
	proposed := map[int]bool{}
	for _, p := range t.Proposals {
		proposed[t.at(t.Find(s.IdentityOf(p.Params)), int(p.Seed))] = true
	}
	defer func() { t.byIdentity = nil }() // it would be most of the table's memory
	return db.Outcomes(s.Key, func(o store.Outcome) {
		c, seed := t.Find(o.Params), int(o.Seed)
		switch {
		case c == None || !t.Study.Seeds.Tuning(o.Seed):
		case s.Sampled() && !proposed[t.at(c, seed)]:
		case o.Status == study.Stopped && (!s.Sampled() || !s.Search.StopEarly): // another search cut it short
		default:
			t.Set(c, seed, o.Status, o.Value)
		}
	})
}

// Find returns the configuration with an identity, or None.
func (t *Table) Find(identity string) int {
	if t.byIdentity == nil {
		t.byIdentity = make(map[string]int, len(t.Configs))
		for _, c := range t.Configs {
			t.byIdentity[t.Series.Identity(c)] = c
		}
	}
	if c, ok := t.byIdentity[identity]; ok {
		return c
	}
	return None
}

func (t *Table) at(config, seed int) int { return config*t.Study.Seeds.Tune + seed - 1 }

// Set records the outcome of a tuning seed, counted from 1.
func (t *Table) Set(config, seed int, status study.Status, value float64) {
	i := t.at(config, seed)
	t.cells[i], t.losses[i] = stored, t.Value(value)
	if status != study.OK {
		t.losses[i] = math.Inf(1)
	}
	switch status {
	case study.Failed:
		t.cells[i] = failed
	case study.Stopped:
		t.cells[i] = stopped
	case study.Idle:
		t.cells[i] = idle
	case study.Infeasible:
		t.cells[i] = infeasible
	}
}

// ForgetFailed makes failed runs missing again.
func (t *Table) ForgetFailed() {
	for i, c := range t.cells {
		if c == failed {
			t.cells[i], t.searched = missing, false
		}
	}
}

// Goal returns that of the problem.
func (t *Table) Goal() study.Goal { return t.Study.Goal(t.Problem) }

// Value turns a loss back into a value of the objective. +Inf stays +Inf.
func (t *Table) Value(loss float64) float64 { return t.Goal().Loss(loss) }

// Has reports whether a seed of a configuration is stored.
func (t *Table) Has(config, seed int) bool { return t.cells[t.at(config, seed)] != missing }

// Failed reports whether a seed of a configuration is stored as failed.
func (t *Table) Failed(config, seed int) bool { return t.cells[t.at(config, seed)] == failed }

// Stopped reports whether a seed of a configuration was stopped early.
func (t *Table) Stopped(config, seed int) bool { return t.cells[t.at(config, seed)] == stopped }

// Loss returns the loss of a stored seed.
func (t *Table) Loss(config, seed int) float64 { return t.losses[t.at(config, seed)] }

// Complete reports whether every tuning seed of a configuration is stored.
func (t *Table) Complete(config int) bool {
	return !slices.Contains(t.cells[t.at(config, 1):t.at(config+1, 1)], missing)
}

// Missing counts the seeds from first to last of some configurations that are not stored.
func (t *Table) Missing(configs []int, first, last int) int {
	count := 0
	for _, c := range configs {
		for seed := first; seed <= last; seed++ {
			if !t.Has(c, seed) {
				count++
			}
		}
	}
	return count
}

// Counts are numbers of tuning runs.
type Counts struct{ Runs, Stored, Diverged, Failed, Stopped, Idle, Infeasible int }

// Counts counts the runs that the grid asks for, and those that are stored.
func (t *Table) Counts() Counts {
	var n Counts
	for i, c := range t.cells {
		if c != missing {
			n.Stored++
		}
		switch {
		case c == failed:
			n.Failed++
		case c == stopped:
			n.Stopped++
		case c == idle:
			n.Idle++
		case c == infeasible:
			n.Infeasible++
		case c == stored && math.IsInf(t.losses[i], 1):
			n.Diverged++
		}
	}
	switch {
	case t.Problem.HeldOut:
	case t.Series.Sampled() && t.searched:
		n.Runs = n.Stored
	case t.Series.Sampled():
		inherited := sort.Search(len(t.Proposals), func(i int) bool { return !t.Proposals[i].Inherited() })
		n.Runs = max(inherited+t.Series.Search.Runs, n.Stored)
	default:
		n.Runs = len(t.Configs) * t.Study.Seeds.Tune
	}
	return n
}

// Groups splits the configurations by their value on the axis with the role
// Group, in ascending order. A series that is sampled, or has no such axis, is
// one group.
func (t *Table) Groups() [][]int {
	s := t.Series
	if s.Sampled() || len(s.Axes) == 0 || s.Axes[0].Role() != study.Group || s.Axes[0].When != "" {
		return [][]int{t.Configs}
	}
	var groups [][]int
	for rest := t.Configs; len(rest) > 0; {
		n := sort.Search(len(rest), func(i int) bool { return s.Place(rest[i], 0) > s.Place(rest[0], 0) })
		groups, rest = append(groups, rest[:n]), rest[n:]
	}
	return groups
}

// Line returns the configurations that differ from config along the named axis
// alone, config included, in the order of the axis. A sampled series has no lines.
func (t *Table) Line(config int, name string) []int {
	axis := t.Series.Axis(name)
	if axis < 0 || t.Series.Sampled() {
		return []int{config}
	}
	var line []int
	for place := range t.Series.Axes[axis].Values {
		line = append(line, t.Series.Moved(config, axis, place))
	}
	return slices.DeleteFunc(slices.Compact(line), func(c int) bool { return !t.Series.Has(c) })
}

// FigureLines returns the configurations along the step and the radius through
// config, in ascending order. The figures show all their seeds.
func (t *Table) FigureLines(config int) []int {
	lines := slices.Concat(t.Line(config, t.Series.NameOf(study.Step)), t.Line(config, t.Series.NameOf(study.Radius)))
	slices.Sort(lines)
	return slices.Compact(lines)
}

// FirstFailed returns the first configuration with a failed seed, or None.
func (t *Table) FirstFailed() int {
	if i := slices.Index(t.cells, failed); i >= 0 {
		return i / t.Study.Seeds.Tune
	}
	return None
}
