package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/cluster"
	"github.com/sweep/sweep/sweep/internal/engine"
	"github.com/sweep/sweep/sweep/internal/grid"
	"github.com/sweep/sweep/sweep/internal/slurm"
)

const defaultTasks = 64

func submitCommand() *command {
	return &command{name: "submit", arguments: "[GRID]", most: 1, passes: true, summary: "run the whole study on a Slurm cluster",
		help: "It sends tune, merge, confirm, merge and report as jobs that wait for each other. The same command later\n" +
			"sends only what is neither stored nor queued. Words after -- go to sbatch.",
		example: "sweep submit paper --race --tasks 128 --cpus 4 --time 4:00:00 --setup 'module load python' -- --qos=long",
		flags: gridFlags(append(reportFlags(), raceFlag(), perFlag(), topFlag(), retryFlag(), keepFlag(), redoFlag(),
			valueFlag("tasks", "", fmt.Sprintf("`COUNT` of tasks that share the runs (default: %d, or a program's search's lag)", defaultTasks)),
			valueFlag("cpus", "", "`COUNT` of CPUs for each task (default: Slurm's)"),
			valueFlag("gpus", "", "`COUNT` of GPUs for each task, such as 1 or a100:2"),
			valueFlag("time", "", "time `LIMIT` of each job, such as 90, 4:00:00, 1-12 or 2h"),
			valueFlag("mem", "", "memory `SIZE` of each job, such as 4G"),
			valueFlag("partition", "", "Slurm's partition `NAME`"),
			valueFlag("account", "", "`NAME` of the account to charge"),
			listFlag("setup", "shell `LINE` to run first in each job, such as 'module load python'"),
			switchFlag("dry-run", "print the scripts, and neither write nor submit"))...),
		run: submit}
}

func submit(c *call) (err error) {
	request, err := c.request()
	if err != nil {
		return err
	}
	dry, folder := c.Bool("dry-run"), cluster.Beside(c.String("db"))
	z, g, err := c.frozen(folder)
	if err != nil {
		return err
	}
	c.planSteps(z, request)
	site, err := slurm.DescribeSite(c.ctx)
	if dry && err != nil {
		c.logf("these scripts assume Slurm's default limits, since %v", err)
	} else if errors.Is(err, slurm.ErrAbsent) {
		return fmt.Errorf("%w; --dry-run prints the scripts, and `sweep tune --shard I/N` splits a study by hand", err)
	} else if err != nil {
		return err
	}
	if err := slurm.CheckEnvironment(site); err != nil {
		return err
	}
	if !dry {
		lock, lockErr := folder.Lock()
		if lockErr != nil {
			return lockErr
		}
		defer closing(lock, &err)
	}
	queue, err := folder.Queue(c.ctx)
	if queue == nil || err != nil && !dry {
		return err
	}
	if queue.Busy() && !c.IsSet("tasks") {
		z.Tasks = queue.Tasks
	}
	db, err := c.submitDatabase(folder, g, !dry && !queue.Busy())
	if err != nil {
		return err
	} else if db != nil {
		defer closing(db, &err)
	}
	s, err := queue.Plan(db, g, z, request, site)
	if err == nil && len(s.Jobs) > 0 {
		err = c.checkTime(db, g, z, request)
	}
	if err == nil && len(s.Jobs) > 0 && queue.Busy() { // the timing took seconds, and jobs have moved on
		if queue, err = folder.Queue(c.ctx); err == nil {
			s, err = queue.Plan(db, g, z, request, site)
		}
	}
	switch {
	case err != nil:
		return err
	case len(s.Jobs) == 0 && queue.Busy():
		return c.printf("Nothing to submit: all that is not stored is queued. %s shows the jobs.\n", c.next("status"))
	case len(s.Jobs) == 0:
		return c.printf("Nothing to submit: every run is stored. Next: %s\n", c.next("report"))
	case dry:
		return c.printf("%s", s.Preview())
	}
	if err := s.Send(c.ctx); err != nil {
		return err
	}
	rows := [][]string{{"job", "stage", "shards"}}
	for _, j := range s.Jobs {
		shards := "-"
		if j.Stage.Sharded() {
			shards = fmt.Sprintf("%s of %d", slurm.Ranges(j.Shards), z.Tasks)
		}
		rows = append(rows, []string{j.ID, string(j.Stage), shards})
	}
	return c.printf("%s\nYou can log out. %s shows the progress.\nLogs:   %s\nReport: %s\n", table(rows), c.next("status"), s.Logs(), z.Out)
}

// request reads the flags that are for Slurm.
func (c *call) request() (r cluster.Request, err error) {
	r.Setup = c.StringSlice("setup")
	if r.CPUs, err = c.count("cpus", 0, 1, 1<<14); err != nil {
		return r, err
	}
	if c.IsSet("time") {
		limit, err := slurm.ParseTime(c.String("time"))
		if err != nil {
			return r, usage.Errorf("--time is %q; %w", c.String("time"), err)
		}
		r.Options = append(r.Options, fmt.Sprintf("--time=%d:%02d:00", int(limit.Hours()), int(limit.Minutes())%60))
	}
	for _, name := range []string{"mem", "partition", "account"} {
		if c.IsSet(name) {
			r.Options = append(r.Options, "--"+name+"="+c.String(name))
		}
	}
	if _, err := slurm.ParseOptions(c.passed); err != nil {
		return r, err
	}
	words := c.passed
	if c.IsSet("gpus") {
		if !gpuCount.MatchString(c.String("gpus")) {
			return r, usage.Errorf("--gpus is %q; it takes a count, or a type and a count, such as 1 or a100:2", c.String("gpus"))
		}
		words = append([]string{"--gres=gpu:" + c.String("gpus")}, words...)
	}
	words, r.GPUs = slurm.SplitGPUs(words)
	r.Options = append(r.Options, words...)
	r.WorkDir, err = os.Getwd()
	return r, err
}

var gpuCount = regexp.MustCompile(`^([\w.-]+:)?[1-9]\d*$`)

// planSteps lets the search of a program do its runs as job steps, as many at a time as
// there are tasks.
func (c *call) planSteps(z *cluster.Frozen, r cluster.Request) {
	search := z.Study.Problems[0].Series[0].Search
	if z.Study.Program == nil || !search.Samples() {
		return
	}
	z.Steps, z.GPUs = search.Lag, r.GPUs.Count
	if !c.IsSet("tasks") {
		return
	}
	if z.Steps = z.Tasks; search.Waits() && z.Tasks > search.Lag {
		z.Steps = search.Lag
		c.logf("the search does %d runs at a time, so it gets that many tasks; `search: {lag: %d}` would use all", search.Lag, z.Tasks)
	}
}

// frozen reads the grid and the flags that the jobs will go by.
func (c *call) frozen(folder cluster.Folder) (*cluster.Frozen, *grid.Grid, error) {
	o, err1 := c.options()
	report, err2 := c.reportOptions()
	tasks, err3 := c.count("tasks", defaultTasks, 1, maxShards)
	out, err4 := filepath.Abs(cmp.Or(c.String("out"), filepath.Join(string(folder), "report")))
	dataDir, err5 := filepath.Abs(cmp.Or(c.env().DataDir, problems.DefaultDataDir()))
	if err := errors.Join(err1, err2, err3, err4, err5, c.checkOut()); err != nil {
		return nil, nil, err
	}
	g, err := c.grid(c.String("db"))
	if err != nil {
		return nil, nil, err
	}
	z := &cluster.Frozen{Folder: folder, Study: g.Study.Whole(), Text: g.Text, KeepRuns: o.OnChange == grid.KeepRuns, DataDir: dataDir, Tasks: tasks, Workers: o.Workers,
		Race: o.Race, PerN: o.PerN, Top: o.Top, Env: c.env(), RetryFailed: o.RetryFailed, Out: out, Report: report}
	z.Problems, z.Methods = c.narrowing(z.Study)
	for _, p := range g.Study.Problems {
		if p.IsProgram() || !g.Problem(p.Name).Traits().Data || c.Bool("dry-run") {
			continue
		}
		if err := g.Problem(p.Name).Check(); err != nil {
			return nil, nil, err
		}
	}
	return z, g, o.Check(g)
}

// submitDatabase opens the database for reading, or returns nil if there is none.
// If no job can be using it, it first adds what cancelled jobs left unmerged, and
// the study, for `sweep status`.
func (c *call) submitDatabase(folder cluster.Folder, g *grid.Grid, idle bool) (*store.DB, error) {
	if idle {
		db, err := store.Create(c.String("db"))
		if err != nil {
			return nil, err
		}
		merged, err := c.gather(folder, db)
		if differences := differencesError(merged); differences != nil {
			c.warnf("warning: %v", differences)
		}
		if err == nil {
			o, _ := c.options() // they were read once already
			err = engine.Record(db, g, o)
		}
		if err = errors.Join(err, db.Close()); err != nil {
			return nil, err
		}
	}
	return openIfThere(c.String("db"))
}

// checkTime times a few runs here, and warns if they will not fit the time limit.
func (c *call) checkTime(db *store.DB, g *grid.Grid, z *cluster.Frozen, r cluster.Request) error {
	options, err := slurm.ParseOptions(r.Options)
	if err != nil {
		return err
	}
	limit := slurm.TimeLimit(c.ctx, options)
	if limit == 0 {
		return nil
	}
	e, err := c.estimate(db, g, z)
	if err != nil {
		if c.ctx.Err() != nil {
			return err
		}
		// The nodes may have the modules or the memory that this machine lacks.
		c.warnf("warning: the runs cannot be timed here: %v", err)
		return nil
	}
	task := slices.Max(e.Shards) / float64(max(r.CPUs, 1))
	switch allowed := duration(limit.Seconds()); {
	case e.LongestRun > limit.Seconds():
		c.warnf("warning: one run takes about %s, and the time limit is %s; a run that is cut short starts afresh, so raise --time",
			duration(e.LongestRun), allowed)
	case task > limit.Seconds():
		c.warnf("warning: without racing the longest task takes about %s here, and the time limit is %s; "+
			"raise --tasks, --cpus or --time, or submit again when it is up", duration(task), allowed)
	}
	return nil
}

// estimate times runs on two CPUs, as a login node is shared. A program's run
// cannot be cut short and scaled up, so there only stored runs tell.
func (c *call) estimate(db *store.DB, g *grid.Grid, z *cluster.Frozen) (*engine.Estimate, error) {
	p := &g.Study.Problems[0]
	if !p.IsProgram() {
		o := engine.Options{Workers: 2, RetryFailed: z.RetryFailed, Log: func(note string) { c.logf("%s", note) }}
		return engine.Plan(c.ctx, db, g, o, z.Tasks)
	}
	e := &engine.Estimate{Shards: []float64{0}}
	for i := 0; db != nil && i < len(p.Series); i++ {
		series, err := db.Listed(&p.Series[i])
		if err != nil {
			return nil, err
		}
		for _, config := range series.Configs() {
			runs, err := db.Runs(series, config, g.Study.Seeds, false)
			if err != nil {
				return nil, err
			}
			for _, r := range runs {
				e.LongestRun = max(e.LongestRun, r.Seconds)
			}
		}
	}
	if e.LongestRun == 0 {
		c.logf("no run of the program is stored, so see for yourself that one fits in the time limit")
	}
	return e, nil
}
