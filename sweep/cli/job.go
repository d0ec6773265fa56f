package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/internal/watch"
	"github.com/sweep/sweep/reports"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/cluster"
	"github.com/sweep/sweep/sweep/internal/engine"
	"github.com/sweep/sweep/sweep/internal/execute"
	"github.com/sweep/sweep/sweep/internal/grid"
	"github.com/sweep/sweep/sweep/internal/slurm"
)

func jobCommand() *command {
	return &command{name: "job", arguments: "FOLDER STAGE", most: 2, summary: "do one job of a submitted study; only submit's scripts call it",
		help:    "The stages are prepare, tune, merge, finish, confirm, last-merge and report. A step is one run of a search.",
		example: "sweep job sweep.db.slurm/1 tune --shard 3/64",
		flags:   []cli.Flag{valueFlag("shard", "", "the part `I/N` of tune, finish or confirm")}, run: job}
}

func job(c *call) error {
	if len(c.args) != 2 {
		return usage.Errorf("the form is `sweep job FOLDER STAGE [flags]`")
	}
	z, err := cluster.Thaw(c.args[0])
	if err != nil {
		return err
	}
	z.Env = c.env()
	study, err := z.Study.Narrow(z.Problems, z.Methods)
	if err != nil {
		return err
	}
	dir := c.args[0]
	stage, o := cluster.Stage(c.args[1]), z.Options()
	o.Log = func(note string) { c.logf("%s", note) }
	// Messages spell out commands on the study, from these.
	c.args = nil
	if err := c.Set("db", z.Folder.DB()); err != nil {
		return err
	}
	switch stage {
	case cluster.Tune, cluster.Finish, cluster.Confirm:
		if o.Shard, err = parseShard(c.String("shard")); err != nil {
			return err
		}
		recorder := z.Folder.Record(stage, o.Shard)
		p, err := c.task(z, dir, stage, o, recorder)
		recorder.End(p, err)
		return err
	case cluster.Step:
		g, err := z.Grid()
		if err != nil {
			return err
		}
		p := &g.Study.Problems[0]
		return execute.Serve(c.ctx, g.Target(p, &p.Series[0]), os.Stdin, c.stdout)
	case cluster.Prepare:
		g, err := z.Grid()
		if err != nil {
			return err
		}
		return c.holding(store.Create, z.Folder.DB(), func(db *store.DB) error { return engine.Prepare(c.ctx, db, g, o) })
	case cluster.Merge, cluster.LastMerge:
		return c.holding(store.Create, z.Folder.DB(), func(db *store.DB) error {
			merged, err := c.gather(z.Folder, db)
			if err != nil {
				return err
			}
			return errors.Join(differencesError(merged), c.noteUnfinished(db, study), c.missing(z, db, stage == cluster.LastMerge))
		})
	case cluster.Report:
		return c.holding(store.Open, z.Folder.DB(), func(db *store.DB) error { return c.finalReport(z, db, study) })
	}
	return usage.Errorf("there is no stage %q; see `sweep job --help`", stage)
}

// holding calls f with a database, and waits out the lock of a writer that has died.
func (c *call) holding(open func(string) (*store.DB, error), path string, f func(*store.DB) error) (err error) {
	db, err := cluster.OpenWhenFree(c.ctx, open, path)
	if err != nil {
		return err
	}
	defer closing(c.signals.guard(db), &err)
	return f(db)
}

// task does one shard of a stage, into a database of its own.
func (c *call) task(z *cluster.Frozen, dir string, stage cluster.Stage, o engine.Options, recorder *cluster.Recorder) (p engine.Progress, err error) {
	ctx := c.ctx
	g, err := z.Grid()
	if err != nil {
		return p, err
	}
	if z.Steps > 0 && stage == cluster.Tune {
		g, o.Workers = grid.Remotely(g, z.JobSteps(dir).Launch, o.Log), z.Steps
	} else if z.Steps > 0 {
		o.Workers = 1 // a run has all the CPUs of its task, as it had in tuning
	}
	if o.From, err = cluster.OpenWhenFree(ctx, store.Open, z.Folder.DB()); err != nil {
		return p, err
	}
	defer closing(o.From, &err)
	if stage != cluster.Tune {
		if work, err := left(z, o.From, g); err != nil {
			return p, err
		} else if slices.Max(work.Tune) > 0 {
			return p, errors.New("tuning is unfinished, so the winners are not known")
		}
	}
	run := map[cluster.Stage]phaseFunc{cluster.Tune: engine.Tune, cluster.Finish: engine.Finish, cluster.Confirm: engine.Confirm}[stage]
	recorded := func(_ context.Context, db *store.DB, g *grid.Grid, o engine.Options) (_ engine.Progress, err error) {
		show := o.Progress
		o.Progress = func(p engine.Progress) { show(p); recorder.Update(p) }
		p, err = run(ctx, db, g, o)
		return p, err
	}
	err = c.holding(store.Create, z.Folder.ShardDB(stage, o.Shard), func(db *store.DB) error {
		return c.phase(fmt.Sprintf("%s %d/%d", stage, o.Shard.Index, o.Shard.Count), recorded, db, g, o)
	})
	return p, err
}

// left counts what the study lacks. A run that has failed again is not lacking.
func left(z *cluster.Frozen, db *store.DB, g *grid.Grid) (engine.Work, error) {
	o := z.Options()
	o.RetryFailed = false
	return engine.WorkLeft(db, g, o, z.Tasks)
}

// gather merges what the tasks have stored.
func (c *call) gather(folder cluster.Folder, db *store.DB) (store.Merged, error) {
	merged, inputs, err := folder.MergeShards(c.ctx, db, func(note string) { c.warnf("warning: %s", note) })
	if inputs > 0 {
		c.logf("%s", mergeSummary(merged, inputs))
	}
	return merged, err
}

// missing returns an error that names the shards whose runs should be in db by now.
func (c *call) missing(z *cluster.Frozen, db *store.DB, last bool) error {
	g, err := z.Grid()
	if err != nil {
		return fmt.Errorf("the runs are merged, but %w", err)
	}
	work, err := left(z, db, g)
	if err != nil {
		return err
	}
	var parts []string
	name := func(stage cluster.Stage, left []int) {
		var shards []int
		total := 0
		for i, runs := range left {
			total += runs
			if runs > 0 {
				shards = append(shards, i+1)
			}
		}
		if total > 0 {
			parts = append(parts, fmt.Sprintf("%d of %s, in shards %s of %d", total, stage, slurm.Ranges(shards), z.Tasks))
		}
	}
	name(cluster.Tune, work.Tune)
	if last && parts == nil {
		name(cluster.Finish, work.Finish)
		name(cluster.Confirm, work.Confirm)
	}
	if parts == nil {
		return nil
	}
	return fmt.Errorf("runs are missing: %s; the same `sweep submit` sends only those", strings.Join(parts, "; "))
}

func (c *call) finalReport(z *cluster.Frozen, db *store.DB, study *study.Study) error {
	if _, err := c.warnings(db, study); err != nil {
		return err
	}
	defer watch.MarkWritten(z.Out, time.Now())
	path, err := reports.WriteDir(z.Out, db, study, z.Report)
	if err != nil {
		return err
	}
	return c.printf("%s\n", path)
}
