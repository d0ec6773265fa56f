package sweep

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/sweep/sweep/internal/rank"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/machine"
)

// Options say how to run a study. None of them changes the result of a run.
type Options struct {
	// Workers is the number of runs at a time. The default is the number of CPUs
	// that this process may use.
	Workers int
	// Race makes Tune skip runs that cannot change a winner.
	Race bool
	// PerN makes Confirm run the best configuration at each N too.
	PerN bool
	// RetryFailed runs again what is stored as failed.
	RetryFailed bool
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

func (o *Options) logf(format string, args ...any) {
	if o.Log != nil {
		o.Log(fmt.Sprintf(format, args...))
	}
}

func (o *Options) workers() int { return cmp.Or(o.Workers, machine.CPUs()) }

// Check returns the error that Tune would give for these options on a grid.
func (o *Options) Check(g *Grid) error {
	switch s := o.Shard; {
	case o.Workers < 0:
		return usage.Errorf("the number of workers must be positive")
	case s != Shard{} && (s.Index < 1 || s.Index > s.Count):
		return usage.Errorf("there is no shard %d of %d; they count from 1", s.Index, s.Count)
	case o.Race && g.Study.Select == "mean":
		return usage.Errorf("--race is not exact with `select: mean`, where a later seed can always lower the score; leave it out")
	case o.Race && g.Study.Shared:
		return usage.Errorf("--race is not exact with a shared setting, since mean ranks need every score; leave it out")
	}
	return nil
}

// Tune runs the tuning seeds that db lacks. Whatever ends it, every run that it
// has counted as done is stored.
func Tune(ctx context.Context, db *store.DB, g *Grid, o Options) (Progress, error) {
	if err := o.Check(g); err != nil {
		return Progress{}, err
	}
	strata, err := tuningStrata(db, g, &o)
	if err != nil {
		return Progress{}, err
	}
	m := &meter{strata: strata, report: o.Progress}
	seeds := g.Study.Seeds.Tune
	for _, s := range strata {
		missing := s.missing(s.configs, 1, seeds)
		m.Before += len(s.configs)*seeds - missing
		if s.incomplete = missing > 0; o.Race {
			missing = s.missing(s.configs, 1, 1)
		}
		m.expect(s, missing)
	}
	if err := noteChanges(db, g, &o); err != nil {
		return Progress{}, err
	}
	err = execute(ctx, db, g, &o, m, func(p *pool) error {
		if o.Race {
			return race(p, strata, o.Shard.Count <= 1)
		}
		return p.each(strata, func(s *stratum) error { return p.do(s.jobs(s.configs, 1, seeds)) })
	})
	return m.Progress, err
}

// tuningStrata returns the shard's configurations by series and N, longest first.
func tuningStrata(db *store.DB, g *Grid, o *Options) ([]*stratum, error) {
	var strata []*stratum
	for i := range g.Study.Problems {
		p := &g.Study.Problems[i]
		for j := 0; j < len(p.Series) && !p.HeldOut; j++ {
			table, err := rank.Load(o.From, g.Study, p, &p.Series[j])
			if err == nil {
				err = table.Read(db)
			}
			if err != nil {
				return nil, err
			}
			s, counts := g.series(p, table.Series), table.Counts()
			if s.proven = counts.Stored > counts.Failed; o.RetryFailed {
				table.ForgetFailed()
			}
			for _, group := range table.Groups() {
				strata = append(strata, newStratum(s, group))
				strata[len(strata)-1].table = table
			}
		}
	}
	longestFirst(strata)
	if o.Shard.Count > 1 {
		mine := map[*stratum][]int{}
		split(strata, o.Shard.Count, func(s *stratum, config, shard int) {
			if shard == o.Shard.Index {
				mine[s] = append(mine[s], config)
			}
		})
		strata = slices.DeleteFunc(strata, func(s *stratum) bool {
			s.configs = slices.Sorted(slices.Values(mine[s]))
			return len(s.configs) == 0
		})
	}
	return strata, nil
}

// jobs yields the runs of some configurations, from one seed to another, that
// the stratum's table lacks.
func (s *stratum) jobs(configs []int, first, last int) func(yield func(job) bool) {
	return func(yield func(job) bool) {
		for block := range slices.Chunk(configs, 256) {
			for seed := first; seed <= last; seed++ {
				for c := range spread(block) {
					if !s.table.Has(c, seed) && !yield(job{stratum: s, config: c, seed: int64(seed)}) {
						return
					}
				}
			}
		}
	}
}

// missing counts the jobs.
func (s *stratum) missing(configs []int, first, last int) int {
	count := 0
	for range s.jobs(configs, first, last) {
		count++
	}
	return count
}
