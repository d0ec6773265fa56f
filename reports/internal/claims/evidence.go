package claims

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
)

// evidence gives the runs of the paper's methods on one problem.
type evidence struct {
	db      *store.DB
	study   *study.Study
	problem *study.Problem
	scale   results.Scale
	flags   string
	tables  map[string]*results.Table // by the paper's name for the method
	err     error                     // the first from reading runs
}

// gather loads the tables of a study of one problem.
func gather(db *store.DB, study *study.Study, flags string) (*evidence, error) {
	e := &evidence{db: db, study: study, problem: &study.Problems[0], flags: flags, tables: map[string]*results.Table{}}
	e.scale.Goal = study.Goal(e.problem)
	var err error
	if e.scale.Facts, err = results.FactsOf(db, e.problem); err != nil {
		return nil, err
	}
	for _, method := range append([]string{"rs"}, plotted...) {
		if s := paperSeries(e.problem, method); s != nil {
			if e.tables[method], err = results.Load(db, study, e.problem, s); err != nil {
				return nil, err
			}
		}
	}
	return e, nil
}

// runs returns the stored runs of a configuration among some seeds, with gaps in
// place of their values.
func (e *evidence) runs(t *results.Table, config int, seeds study.Seeds) []study.Run {
	runs, err := e.db.Runs(t.Series, config, seeds, true)
	e.err = cmp.Or(e.err, err)
	if e.scale.FStar == nil { // which is stored before the first run
		return nil
	}
	for i := range runs {
		runs[i].Value -= *e.scale.FStar
		for j := range runs[i].Trace {
			runs[i].Trace[j].Value -= *e.scale.FStar
		}
	}
	return runs
}

func (e *evidence) freshRuns(t *results.Table, config int) []study.Run {
	seeds := e.study.Seeds
	seeds.Tune = 0
	return e.runs(t, config, seeds)
}

// A trial fills in one claim.
type trial struct {
	*evidence
	claim *Claim
}

// need notes a command that makes missing runs.
func (t trial) need(command string) {
	addNew(&t.claim.Commands, strings.TrimSpace("sweep "+command+" "+t.flags))
}

// A side is a method's winner or, with n given, its best at that N.
type side struct{ method, n string }

func (s side) String() string {
	if s.n == "" {
		return s.method
	}
	return s.method + "(N=" + s.n + ")"
}

// An obstacle is why a part has no numbers, with the verdict that this gives.
type obstacle struct {
	verdict Verdict
	note    string
}

// pick returns the configuration that a side stands for.
func (t trial) pick(s side) (*results.Table, int, *obstacle) {
	table := t.tables[s.method]
	if table == nil {
		addNew(&t.claim.Absent, s.method)
		return nil, results.None, &obstacle{NotTested, "the grid lacks " + s.method}
	}
	reduced, departs := axisDifferences(table.Series, t.problem.D)
	addNew(&t.claim.Pruned, reduced...)
	addNew(&t.claim.Departs, departs...)
	if !table.Finished() {
		t.need("tune")
		return nil, results.None, &obstacle{NotTested, "tuning is unfinished"}
	}
	config := table.Winner()
	if s.n != "" {
		group := groupAt(table, directions(s.n, t.problem.D))
		if group == nil {
			return nil, results.None, &obstacle{NotTested, "the grid lacks this N"}
		}
		config = table.Best(group)
	}
	if config == results.None {
		return nil, results.None, &obstacle{Inconclusive, s.String() + " always diverged"}
	}
	if len(reduced) > 0 {
		t.checkPruning(s, table, config)
	}
	return table, config, nil
}

// groupAt returns the configurations with some N, or nil.
func groupAt(t *results.Table, n float64) []int {
	if i := slices.Index(t.Series.Axes[0].Values, study.Value{Num: n}); i >= 0 {
		return t.Groups()[i]
	}
	return nil
}

// A measure is one number of a run. Lower counts as less, and a run that had
// diverged by then as +Inf.
type measure struct {
	name  string
	isGap bool // and so has a limited precision; counts are exact
	of    func(*study.Problem, study.Run) float64
}

var (
	finalGap = measure{"final gap", true, func(_ *study.Problem, r study.Run) float64 { return r.Value }}
	earlyGap = measure{"gap at 1% of the budget", true, func(p *study.Problem, r study.Run) float64 {
		return pointAt(r, share(p.Budget, 100)).Value
	}}
	midwayBatch = measure{"batch at half the budget", false, func(p *study.Problem, r study.Run) float64 {
		point := pointAt(r, share(p.Budget, 2))
		if math.IsInf(point.Value, 1) {
			return point.Value
		}
		return float64(point.Batch)
	}}
	timeToHalfBatch = measure{"evaluations until the batch holds half the rows", false, func(p *study.Problem, r study.Run) float64 {
		for _, point := range r.Trace {
			if 2*point.Batch >= int64(p.Rows) && !math.IsInf(point.Value, 1) {
				return float64(point.Evals)
			}
		}
		return math.Inf(1)
	}}
)

// share rounds up, so as to include the checkpoint however that was rounded.
func share(budget, parts int64) int64 { return (budget + parts - 1) / parts }

func pointAt(r study.Run, evals int64) study.Point {
	last := study.Point{Value: math.Inf(1)}
	for _, p := range r.Trace {
		if p.Evals <= evals {
			last = p
		}
	}
	return last
}

func (e *evidence) measured(m measure, runs []study.Run) []float64 {
	values := make([]float64, len(runs))
	for i, r := range runs {
		values[i] = m.of(e.problem, r)
	}
	return values
}
