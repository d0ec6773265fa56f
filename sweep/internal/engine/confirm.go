package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/grid"
)

// ErrUnfinished is wrapped by Confirm's error when tuning has runs left that
// could change a winner.
var ErrUnfinished = errors.New("tuning is unfinished")

// Confirm runs the fresh seeds of each winner that db lacks.
func Confirm(ctx context.Context, db *store.DB, g *grid.Grid, o Options) (Progress, error) {
	o.Race = false
	if err := o.Check(g); err != nil {
		return Progress{}, err
	}
	files, err := watchInputs(db, g, &o)
	if err != nil {
		return Progress{}, err
	}
	runs, err := confirmingRuns(cmp.Or(o.From, db), db, g, &o)
	if errors.Is(err, ErrUnfinished) { // perhaps because a file has changed
		err = errors.Join(err, noteChanges(cmp.Or(o.From, db), g, &o))
	}
	if err != nil {
		return Progress{}, err
	}
	return runShard(ctx, db, g, &o, files, runs)
}

// A wantedRun is a run that a stage after tuning needs.
type wantedRun struct {
	part   *part
	config int
	seed   int64
	stored bool
}

// runShard does this shard's share of some runs, unless they are stored.
func runShard(ctx context.Context, db *store.DB, g *grid.Grid, o *Options, files *inputs, runs []wantedRun) (Progress, error) {
	m := &meter{report: o.Progress}
	var jobs []job
	for run, shard := range dealRuns(runs, o.Shard.Count) {
		switch {
		case shard != max(o.Shard.Index, 1):
		case run.stored:
			m.Before++
		default:
			if !run.part.incomplete {
				m.parts, run.part.incomplete = append(m.parts, run.part), true
			}
			jobs = append(jobs, run.part.job(run.part.series.Params(run.config), run.seed))
			m.expect(run.part, 1)
		}
	}
	err := withSession(ctx, db, g, o, files, m, func(s *session) error { return s.runJobs(jobs) })
	return m.Progress, err
}

// finishedTables calls visit with the table of each series, and fails with
// ErrUnfinished unless all winners are final.
func finishedTables(db *store.DB, g *grid.Grid, visit func(*results.Table, *series) error) error {
	return results.Walk(db, g.Study, func(t *results.Table) error {
		if !t.Finished() {
			return fmt.Errorf("%w: %s on %s has no final winner yet", ErrUnfinished, t.Series.Name, t.Problem.Name)
		}
		return visit(t, &series{Target: g.Target(t.Problem, t.Series), proven: true})
	})
}

// confirmingRuns returns the fresh seeds of each configuration to confirm, by the
// winners in from, longest first. A run counts as stored if from or own has it.
func confirmingRuns(from, own *store.DB, g *grid.Grid, o *Options) ([]wantedRun, error) {
	var parts []*part
	err := finishedTables(from, g, func(t *results.Table, s *series) error {
		top := t.Top(o.Top)
		if t.Series.Sampled() && len(top) > 0 && len(top) < min(o.Top, len(t.Configs)) {
			o.logf("%s has %s with a result on all the tuning seeds, so only so many are confirmed; a larger `runs` gives more",
				s.Describe(nil), number.Count(len(top), "configuration"))
		}
		configs := slices.Concat(top, []int{t.Winner()})
		for _, group := range t.Groups() {
			if o.PerN {
				configs = append(configs, t.Best(group))
			}
		}
		slices.Sort(configs)
		for _, c := range slices.Compact(configs) {
			if c != results.None {
				parts = append(parts, newPart(s, []int{c}))
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	longestFirst(parts)
	var runs []wantedRun
	for _, p := range parts {
		stored, err := p.storedSeeds(o.RetryFailed, own, from)
		if err != nil {
			return nil, err
		}
		for seeds, seed := g.Study.Seeds, g.Study.Seeds.From; seeds.Fresh(seed); seed++ {
			runs = append(runs, wantedRun{p, p.configs[0], seed, stored[seed]})
		}
	}
	return runs, nil
}

// storedSeeds returns the seeds of the part's one configuration that need no run.
func (p *part) storedSeeds(retryFailed bool, dbs ...*store.DB) (map[int64]bool, error) {
	stored := map[int64]bool{}
	for _, db := range slices.DeleteFunc(slices.Compact(dbs), func(db *store.DB) bool { return db == nil }) {
		runs, err := db.Runs(p.series.Series, p.configs[0], p.series.Study.Seeds, false)
		if err != nil {
			return nil, err
		}
		for _, r := range runs {
			stored[r.Seed] = stored[r.Seed] || r.Status != study.Stopped && (r.Status != study.Failed || !retryFailed)
		}
	}
	return stored, nil
}
