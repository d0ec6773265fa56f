package engine

import (
	"cmp"
	"context"
	"slices"

	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/grid"
)

// Prepare records a study and the facts of its problems, and does no run. Shards
// that take db as Options.From then need not each search for x*.
func Prepare(ctx context.Context, db *store.DB, g *grid.Grid, o Options) error {
	var parts []*part
	for i := range g.Study.Problems {
		info := &g.Study.Problems[i]
		if t := g.Target(info, &info.Series[0]); t.Executor.Traits().SlowLoad {
			parts = append(parts, &part{series: &series{Target: t}})
		}
	}
	if err := db.PutStudy(g.Study); err != nil {
		return err
	}
	return load(ctx, db, parts, &o)
}

// Finish runs the tuning seeds that sharded racing skipped but the figures of the
// merged study need: those along the step and the radius through each winner. It
// splits into shards itself, and like Confirm it needs final winners.
func Finish(ctx context.Context, db *store.DB, g *grid.Grid, o Options) (Progress, error) {
	if err := o.Check(g); err != nil {
		return Progress{}, err
	}
	runs, err := figureRuns(cmp.Or(o.From, db), db, g)
	if err != nil {
		return Progress{}, err
	}
	files, err := watchInputs(db, g, &o)
	if err != nil {
		return Progress{}, err
	}
	return runShard(ctx, db, g, &o, files, runs)
}

// figureRuns returns the runs of Finish, by the winners in from, longest first. A
// run counts as stored if from or own has it.
func figureRuns(from, own *store.DB, g *grid.Grid) ([]wantedRun, error) {
	var parts []*part
	err := finishedTables(from, g, func(t *results.Table, s *series) error {
		winner := t.Winner()
		if winner == results.None || t.Problem.HeldOut || s.Search != nil {
			return nil
		}
		p := newPart(s, t.FigureLines(winner))
		p.table, parts = t, append(parts, p)
		return t.Read(own)
	})
	longestFirst(parts)
	var runs []wantedRun
	for _, p := range parts {
		for seed := 2; seed <= g.Study.Seeds.Tune; seed++ { // a race has run the first of every configuration
			for _, c := range p.configs {
				runs = append(runs, wantedRun{p, c, int64(seed), p.table.Has(c, seed)})
			}
		}
	}
	return runs, err
}

// Work holds the runs that each shard has left, for Tune, Finish and Confirm.
// While tuning has runs left the winners may change, so the other two then hold 1
// for each shard that could get a run.
type Work struct{ Tune, Finish, Confirm []int }

// WorkLeft counts what db lacks, by shard. db may be nil. With o.Race only the tuning
// runs that could change a winner count; without it, Finish has none.
func WorkLeft(db *store.DB, g *grid.Grid, o Options, shards int) (Work, error) {
	if shards < 1 {
		return Work{}, usage.Errorf("the number of shards must be positive, not %d", shards)
	}
	w := Work{make([]int, shards), make([]int, shards), make([]int, shards)}
	o.Shard, o.From = Shard{}, nil
	parts, err := tuningParts(db, g, &o)
	if err != nil {
		return w, err
	}
	bests := map[*part]int{}
	for _, p := range parts {
		bests[p] = p.table.Best(p.configs)
	}
	split(parts, shards, func(p *part, configs []int, shard int) {
		switch best := bests[p]; {
		case p.series.Search != nil:
			w.Tune[shard-1] += p.table.Open()
		case !o.Race || best == results.None || p.table.Score(configs[0]) <= p.table.Score(best):
			w.Tune[shard-1] += p.table.Missing(configs, 1, g.Study.Seeds.Tune)
		}
	})
	if slices.Max(w.Tune) > 0 {
		w.markPossibleShards(g.Study, &o)
		return w, nil
	}
	if o.Race {
		runs, err := figureRuns(db, nil, g)
		if err != nil {
			return w, err
		}
		countMissing(w.Finish, runs)
	}
	runs, err := confirmingRuns(db, nil, g, &o)
	countMissing(w.Confirm, runs)
	return w, err
}

func countMissing(byShard []int, runs []wantedRun) {
	for run, shard := range dealRuns(runs, len(byShard)) {
		if !run.stored {
			byShard[shard-1]++
		}
	}
}

// markPossibleShards marks the shards that could get runs, whatever the winners.
// A dealer serves the shards in order until each has a run.
func (w *Work) markPossibleShards(st *study.Study, o *Options) {
	lines, confirming := 0, 0
	for _, p := range st.Problems {
		for _, s := range p.Series {
			size := func(role study.Role) int {
				if axis := s.Axis(s.NameOf(role)); axis >= 0 {
					return len(s.Axes[axis].Values)
				}
				return 1
			}
			if o.Race && s.Search == nil {
				lines += (size(study.Step) + size(study.Radius) - 1) * (st.Seeds.Tune - 1)
			}
			confirming += max(o.Top, 1) * st.Seeds.Confirm
			if o.PerN {
				confirming += size(study.Group) * st.Seeds.Confirm
			}
		}
	}
	for i := range w.Tune {
		w.Finish[i], w.Confirm[i] = min(max(lines-i, 0), 1), min(max(confirming-i, 0), 1)
	}
}

// Record stores a study and the files beside its users' codes, as Tune does before its first run.
func Record(db *store.DB, g *grid.Grid, o Options) error {
	if _, err := watchInputs(db, g, &o); err != nil {
		return err
	}
	return db.PutStudy(g.Study)
}
