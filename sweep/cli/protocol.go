package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/engine"
	"github.com/sweep/sweep/sweep/internal/grid"
	"github.com/sweep/sweep/sweep/internal/status"
)

func raceFlag() cli.Flag { return switchFlag("race", "skip the runs that cannot change a winner") }
func perFlag() cli.Flag {
	return valueFlag("per", "", "with `N`: also confirm the best configuration at each N")
}
func topFlag() cli.Flag {
	return valueFlag("top", "", "give the fresh seeds to the best `K` configurations, and not to the winner alone")
}
func retryFlag() cli.Flag { return switchFlag("retry-failed", "run again what is stored as failed") }
func keepFlag() cli.Flag {
	return switchFlag("keep-runs", "keep the stored runs of your code, although a file beside it has changed")
}
func redoFlag() cli.Flag {
	return switchFlag("redo-runs", "do the stored runs of your code again, if a file beside it has changed")
}

func shardFlags(more ...cli.Flag) []cli.Flag {
	return gridFlags(append(more, retryFlag(), keepFlag(), redoFlag(),
		valueFlag("shard", "", "do only part `I/N` of the work, by default into sweep.shard-I-of-N.db"),
		valueFlag("from", "", "a database `FILE` whose runs count as done, and which gives confirm its winners (default for a shard: sweep.db, if it is there)"))...)
}

func runCommand() *command {
	return &command{name: "run", arguments: "[GRID]", most: 1, summary: "tune, confirm and report in one go",
		help:    "It does only the runs that the database lacks, so the same command resumes a study.",
		example: "sweep run quick --out report --format html",
		flags:   gridFlags(append(reportFlags(), raceFlag(), perFlag(), topFlag(), retryFlag(), keepFlag(), redoFlag())...),
		run: func(c *call) error {
			format, err := c.reportOptions()
			if err := errors.Join(err, c.checkOut()); err != nil {
				return err
			}
			return c.writing(func(db *store.DB, g *grid.Grid, o engine.Options) error {
				if err := format.Check(g.Study, c.String("out") != ""); err != nil {
					return err
				}
				if err := c.phase("tune", engine.Tune, db, g, o); err != nil {
					return err
				}
				if err := c.phase("confirm", engine.Confirm, db, g, o); err != nil {
					return err
				}
				if _, err := c.warnings(db, g.Study); err != nil {
					return err
				}
				if c.host != nil && c.String("out") == "" { // sweepkit asks for the report if it is wanted
					return nil
				}
				return c.report(db, g.Study, format)
			})
		}}
}

func tuneCommand() *command {
	return &command{name: "tune", arguments: "[GRID]", most: 1, summary: "run every configuration on the tuning seeds, and pick the winners",
		help:    "It ends with a table of the winners. Ctrl-C keeps every finished run, and the same command does the rest.",
		example: "sweep tune paper-nlls --race --problem cube-abs-1e-5", flags: shardFlags(raceFlag()),
		run: func(c *call) error {
			return c.writing(func(db *store.DB, g *grid.Grid, o engine.Options) error {
				if err := c.phase("tune", engine.Tune, db, g, o); err != nil || o.Shard.Count > 0 || o.From != nil {
					return err
				}
				s, err := c.warnings(db, g.Study)
				if err != nil {
					return err
				}
				defer c.noteWinningCommand(g.Study, s)
				return s.WriteLeaders(c.stdout, false)
			})
		}}
}

func confirmCommand() *command {
	return &command{name: "confirm", arguments: "[GRID]", most: 1, summary: "run each winner on the fresh seeds",
		help: "The fresh seeds played no part in tuning. It refuses to start while a missing run could still change a winner.", example: "sweep confirm --per N", flags: shardFlags(perFlag(), topFlag()),
		run: func(c *call) error {
			return c.writing(func(db *store.DB, g *grid.Grid, o engine.Options) error {
				return c.phase("confirm", engine.Confirm, db, g, o)
			})
		}}
}

// databases returns the one to write, and the one, if any, to read beside it.
func (c *call) databases(shard engine.Shard) (own, from string) {
	own, from = c.String("db"), c.String("from")
	if shard.Count > 0 && !c.IsSet("db") {
		own = fmt.Sprintf("sweep.shard-%d-of-%d.db", shard.Index, shard.Count)
	}
	if shard.Count > 0 && (!c.IsSet("db") || c.Command.Name == "confirm") {
		from = cmp.Or(from, defaultDB)
	}
	ownPath, _ := filepath.Abs(own)
	if fromPath, _ := filepath.Abs(from); fromPath == ownPath {
		from = ""
	}
	return own, from
}

// writing checks the flags and the grid, and only then opens the database to write.
func (c *call) writing(f func(*store.DB, *grid.Grid, engine.Options) error) (err error) {
	o, err := c.options()
	if err != nil {
		return err
	}
	own, from := c.databases(o.Shard)
	paths := []string{own}
	if from != "" {
		paths = []string{from, own}
		open := openIfThere
		if c.IsSet("from") {
			open = store.Open
		}
		if o.From, err = open(from); err != nil {
			return err
		} else if o.From != nil {
			defer closing(o.From, &err)
		}
	}
	if c.Command.Name == "confirm" && o.From == nil { // it has nothing to start a database with
		db, err := store.Open(own)
		if err != nil {
			return err
		}
		_ = db.Close()
	}
	g, err := c.grid(paths...)
	if err != nil {
		return err
	}
	if err := o.Check(g); err != nil {
		return err
	}
	_, absent := os.Lstat(own)
	db, err := store.Create(own)
	if err != nil {
		return err
	}
	defer closing(c.signals.guard(db), &err)
	// Missing data or winners show only once it is known which runs are left.
	if err = f(db, g, o); absent != nil && (usage.Is(err) || errors.Is(err, engine.ErrUnfinished)) {
		if studies, readErr := db.Studies(); readErr == nil && len(studies) == 0 {
			_ = os.Remove(own)
		}
	}
	return err
}

type phaseFunc func(context.Context, *store.DB, *grid.Grid, engine.Options) (engine.Progress, error)

// phase runs Tune or Confirm, and shows its progress.
func (c *call) phase(name string, run phaseFunc, db *store.DB, g *grid.Grid, o engine.Options) error {
	display := c.newDisplay(name)
	o.Progress = func(p engine.Progress) {
		c.signals.storing.Store(true)
		display.update(p)
	}
	p, err := run(c.ctx, db, g, o)
	c.signals.storing.Store(false)
	display.close()
	switch {
	case c.ctx.Err() != nil && err != nil:
		c.warnf("%s: interrupted; %s stored, and the same command does the rest", name, countedAre(p.Done, "new run"))
	case errors.Is(err, engine.ErrUnfinished):
		return fmt.Errorf("%w; finish it with %s", err, c.next("tune"))
	case err == nil:
		c.logf("%s: %s", name, display.summary(p))
	}
	if err == nil && p.Failed > 0 {
		c.warnf("warning: %s failed; %s shows why, and --retry-failed tries again", counted(p.Failed, "run"), c.next("status"))
	}
	return err
}

// warnings prints what is amiss with the winners.
func (c *call) warnings(db *store.DB, study *study.Study) (*status.Status, error) {
	s, err := status.Of(db, study)
	for _, warning := range s.GroupedWarnings() {
		c.warnf("warning: %s", warning)
	}
	if err == nil && s.Failed > 0 && s.Failed == s.Done {
		err = fmt.Errorf("every run failed; `--retry-failed` tries them again once the cause is mended\n%s", s.Failures[0])
	}
	return s, err
}
