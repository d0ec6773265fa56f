// Package engine runs a study. It splits each series into parts, lets their searches
// propose jobs, hands those to a pool, and has one writer store the runs.
package engine

import (
	"context"
	"slices"

	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/execute"
	"github.com/sweep/sweep/sweep/internal/grid"
	"github.com/sweep/sweep/sweep/internal/search"
)

// Options say how to run a study. None of them changes the result of a run.
type Options struct {
	// Workers is the number of runs at a time. The default is the number of CPUs
	// that this process may use, but 1 for a user's program or simulator.
	Workers int
	// Race makes Tune skip runs that cannot change a winner.
	Race bool
	// PerN makes Confirm run the best configuration at each N too.
	PerN bool
	// Top makes Confirm run this many of the best configurations of each series,
	// and not the winner alone.
	Top int
	// RetryFailed runs again what is stored as failed.
	RetryFailed bool
	// OnChange says what becomes of stored runs if a file beside a user's code has changed.
	OnChange grid.OnChange
	// Shard picks a part of the work.
	Shard Shard
	// From is another database whose runs count as done. Confirm takes the
	// winners from it.
	From *store.DB
	// Log, if set, is given notes and warnings.
	Log func(string)
	// Progress, if set, is called several times a second while there are runs to do.
	Progress func(Progress)
}

func (o *Options) logf(format string, args ...any) { execute.Log(o.Log).Printf(format, args...) }

// Check returns the error that Tune would give for these options on a grid.
func (o *Options) Check(g *grid.Grid) error {
	switch s := o.Shard; {
	case o.Workers < 0:
		return usage.Errorf("the number of workers must be positive")
	case o.Top < 0:
		return usage.Errorf("the number of configurations to confirm must be positive")
	case o.Top > 1 && g.Study.Shared:
		return usage.Errorf("--top picks by each problem's own scores, which a shared setting does not go by; leave it out")
	case s != Shard{} && (s.Index < 1 || s.Index > s.Count):
		return usage.Errorf("there is no shard %d of %d; they count from 1", s.Index, s.Count)
	case g.Study.Problems[0].Series[0].Search != nil: // a search races by itself
	case o.Race && g.Study.Select == "mean" && g.Study.Program == nil: // a program has that rule unasked
		return usage.Errorf("--race is not exact with `select: mean`, where a later seed can always lower the score; leave it out")
	case o.Race && g.Study.Shared:
		return usage.Errorf("--race is not exact with a shared setting, since mean ranks need every score; leave it out")
	}
	return nil
}

// Tune runs the tuning seeds that db lacks. Whatever ends it, every run that it
// has counted as done is stored.
func Tune(ctx context.Context, db *store.DB, g *grid.Grid, o Options) (Progress, error) {
	if err := o.Check(g); err != nil {
		return Progress{}, err
	}
	if o.Race && g.Study.Select == "mean" && g.Study.Problems[0].Series[0].Search == nil {
		o.logf("--race can skip few runs with `select: mean`, where a later seed can always lower the score; `select: worst` lets it skip more")
	}
	files, err := watchInputs(db, g, &o)
	if err != nil {
		return Progress{}, err
	}
	parts, err := tuningParts(db, g, &o)
	if err != nil {
		return Progress{}, err
	}
	m := &meter{parts: parts, report: o.Progress}
	for _, p := range parts {
		m.Before += p.storedRuns()
		m.expect(p, p.search.Expected(p.table, p.configs))
	}
	m.follow()
	if err := noteChanges(db, g, &o); err != nil {
		return Progress{}, err
	}
	err = withSession(ctx, db, g, &o, files, m, func(s *session) error {
		noteIdleWorkers(parts, s.Workers(), &o)
		for _, p := range parts {
			if err := (&partRunner{s, p}).prepareSearch(); err != nil {
				return err
			}
		}
		err := s.each(parts, (*partRunner).runSearch)
		if err != nil || !o.Race || o.Shard.Count > 1 {
			return err
		}
		return completeFigureLines(s, parts)
	})
	return m.Progress, err
}

// noteIdleWorkers tells when the lag of a search leaves workers without a run.
func noteIdleWorkers(parts []*part, workers int, o *Options) {
	busy := 0
	for _, p := range parts {
		switch {
		case !p.incomplete:
		case p.lag() == 0:
			return
		default:
			busy += p.lag()
		}
	}
	if busy > 0 && busy < workers {
		o.logf("the search does %d runs at a time; `search: {lag: %d}` would use all %[2]d workers, but starts it anew", busy, workers)
	}
}

// storedRuns counts the part's tuning runs that are stored.
func (p *part) storedRuns() int {
	seeds := p.series.Study.Seeds.Tune
	return len(p.configs)*seeds - p.table.Missing(p.configs, 1, seeds)
}

// completeFigureLines runs the seeds that a race skipped but the figures show.
func completeFigureLines(s *session, parts []*part) error {
	winners := map[*results.Table]int{}
	for _, p := range parts {
		if _, ok := winners[p.table]; !ok {
			winners[p.table] = p.table.Winner()
		}
	}
	return s.each(parts, func(r *partRunner) error {
		winner := winners[r.table]
		if _, here := slices.BinarySearch(r.configs, winner); !here || r.series.Search != nil {
			return nil
		}
		return search.Seeds(r, r.table, r.table.FigureLines(winner), 1, r.series.Study.Seeds.Tune)
	})
}

// tuningParts returns the parts that fall to the shard, longest first.
func tuningParts(db *store.DB, g *grid.Grid, o *Options) ([]*part, error) {
	var parts []*part
	for i := range g.Study.Problems {
		p := &g.Study.Problems[i]
		for j := 0; j < len(p.Series) && !p.HeldOut; j++ {
			table, err := results.Load(o.From, g.Study, p, &p.Series[j], db)
			if err != nil {
				return nil, err
			}
			s, counts := &series{Target: g.Target(p, table.Series)}, table.Counts()
			s.proven = counts.Stored > counts.Failed
			if o.RetryFailed {
				table.ForgetFailed()
			}
			parts = append(parts, partsOf(s, table, o.Race)...)
		}
	}
	longestFirst(parts)
	if o.Shard.Count > 1 {
		parts = keepShard(parts, o.Shard)
	}
	for _, p := range parts {
		p.incomplete = p.table.Missing(p.configs, 1, g.Study.Seeds.Tune) > 0
		if p.series.Search != nil {
			p.incomplete = p.table.Open() > 0
		}
	}
	return parts, nil
}

// partsOf splits a series into the parts that can be searched apart.
func partsOf(s *series, table *results.Table, race bool) []*part {
	if s.Search != nil {
		return []*part{wholeSeries(s, table)}
	}
	var parts []*part
	for _, group := range table.Groups() {
		p := newPart(s, group)
		p.table, p.search = table, search.Grid{}
		if race {
			p.search = search.Race{}
		}
		parts = append(parts, p)
	}
	return parts
}
