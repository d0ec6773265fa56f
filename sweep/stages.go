package sweep

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/sweep/sweep/internal/rank"
	"github.com/sweep/sweep/store"
)

// Prepare records a study and the facts of its problems, and does no run. Shards
// that take db as Options.From then need not each search for x*.
func Prepare(ctx context.Context, db *store.DB, g *Grid, o Options) error {
	var strata []*stratum
	for i := range g.Study.Problems {
		if p := &g.Study.Problems[i]; p.Kind == "logistic" {
			strata = append(strata, &stratum{series: g.series(p, &p.Series[0])})
		}
	}
	if err := db.PutStudy(g.Study); err != nil {
		return err
	}
	return load(ctx, db, strata, &o)
}

// Finish does what shards that raced had to leave: the lines along alpha and nu
// through each winner, which the figures show. It splits into shards itself, and
// like Confirm it needs final winners.
func Finish(ctx context.Context, db *store.DB, g *Grid, o Options) (Progress, error) {
	if err := o.Check(g); err != nil {
		return Progress{}, err
	}
	strata, err := lineStrata(cmp.Or(o.From, db), db, g)
	if err != nil {
		return Progress{}, err
	}
	m := &meter{strata: strata, report: o.Progress}
	var jobs []job
	dealLines(strata, o.Shard.Count, func(j job, shard int, stored bool) { jobs = m.take(jobs, j, shard, stored, &o) })
	err = execute(ctx, db, g, &o, m, func(p *pool) error { return p.do(slices.Values(jobs)) })
	return m.Progress, err
}

// lineStrata returns a stratum for the lines through each winner in from, longest
// first. Its table also holds the runs of own, which may be nil.
func lineStrata(from, own *store.DB, g *Grid) ([]*stratum, error) {
	var strata []*stratum
	err := rank.Walk(from, g.Study, func(t *rank.Table) error {
		if !t.Finished() {
			return fmt.Errorf("%w: %s on %s has no final winner yet", ErrUnfinished, t.Series.Name, t.Problem.Name)
		}
		winner := t.Winner()
		if winner == rank.None || t.Problem.HeldOut {
			return nil
		}
		line := slices.Concat(t.Line(winner, "alpha"), t.Line(winner, "nu"))
		slices.Sort(line)
		s := newStratum(g.series(t.Problem, t.Series), slices.Compact(line))
		s.table, s.series.proven, strata = t, true, append(strata, s)
		return t.Read(own)
	})
	longestFirst(strata)
	return strata, err
}

// dealLines deals out seeds from 2 on: a race has run the first of every configuration.
func dealLines(strata []*stratum, shards int, visit dealt) {
	dealer := newDealer(shards)
	for _, s := range strata {
		for seed := 2; seed <= s.series.study.Seeds.Tune; seed++ {
			for _, c := range s.configs {
				visit(job{stratum: s, config: c, seed: int64(seed)}, dealer.deal(s.formula), s.table.Has(c, seed))
			}
		}
	}
}

// Work holds the runs that each shard has left, for Tune, Finish and Confirm.
// While tuning has runs left the winners may change, so the other two then hold 1
// for each shard that could get a run.
type Work struct{ Tune, Finish, Confirm []int }

// Left counts what db lacks, by shard. db may be nil. With o.Race only the tuning
// runs that could change a winner count; without it, Finish has none.
func Left(db *store.DB, g *Grid, o Options, shards int) (Work, error) {
	w := Work{make([]int, shards), make([]int, shards), make([]int, shards)}
	o.Shard, o.From = Shard{}, nil
	strata, err := tuningStrata(db, g, &o)
	if err != nil {
		return w, err
	}
	bests := map[*stratum]int{}
	for _, s := range strata {
		bests[s] = s.table.Best(s.configs)
	}
	split(strata, shards, func(s *stratum, config, shard int) {
		if best := bests[s]; !o.Race || best == rank.None || s.table.Score(config) <= s.table.Score(best) {
			w.Tune[shard-1] += s.missing([]int{config}, 1, g.Study.Seeds.Tune)
		}
	})
	if slices.Max(w.Tune) > 0 {
		w.foresee(g.Study, &o)
		return w, nil
	}
	into := func(left []int) dealt {
		return func(_ job, shard int, stored bool) {
			if !stored {
				left[shard-1]++
			}
		}
	}
	if o.Race {
		if strata, err = lineStrata(db, nil, g); err != nil {
			return w, err
		}
		dealLines(strata, shards, into(w.Finish))
	}
	if strata, err = winnerStrata(db, g, o.PerN); err != nil {
		return w, err
	}
	o.Shard.Count = shards
	return w, dealConfirming(db, strata, &o, into(w.Confirm))
}

// foresee marks the shards that could get runs, whatever the winners. A dealer
// serves the shards in order until each has a run.
func (w *Work) foresee(study *store.Study, o *Options) {
	lines, confirming := 0, 0
	for _, p := range study.Problems {
		for _, s := range p.Series {
			size := func(name string) int {
				if axis := s.Axis(name); axis >= 0 {
					return len(s.Axes[axis].Values)
				}
				return 1
			}
			if o.Race {
				lines += (size("alpha") + size("nu") - 1) * (study.Seeds.Tune - 1)
			}
			if confirming += study.Seeds.Confirm; o.PerN {
				confirming += size("N") * study.Seeds.Confirm
			}
		}
	}
	for i := range w.Tune {
		w.Finish[i], w.Confirm[i] = min(max(lines-i, 0), 1), min(max(confirming-i, 0), 1)
	}
}
