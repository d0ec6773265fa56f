package cli

import (
	"cmp"
	"encoding/json"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/sweep/internal/engine"
	"github.com/sweep/sweep/sweep/internal/grid"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

// Numbers are string flags, so that they are written as in a grid.
func valueFlag(name, fallback, help string) cli.Flag {
	return &cli.StringFlag{Name: name, Value: fallback, Usage: help}
}

func switchFlag(name, help string) cli.Flag {
	return &cli.BoolFlag{Name: name, Usage: help, DisableDefaultText: true}
}

func listFlag(name, help string) cli.Flag {
	return &cli.StringSliceFlag{Name: name, Usage: help, KeepSpace: true}
}

const defaultDB = "sweep.db"

func commonFlags() []cli.Flag {
	return []cli.Flag{
		valueFlag("db", defaultDB, "the study's database `FILE`"),
		valueFlag("workers", "", "`COUNT` of runs at a time (default: the CPUs that this process may use; 1 for your program or simulator)"),
		valueFlag("data-dir", "", "`DIR` of the built-in data sets (default: $SWEEP_DATA_DIR, else the user's cache)"),
		switchFlag("quiet", "print no progress or notes"),
		hostedFlag(),
	}
}

// gridFlags are the flags of every command that takes a grid, and some more.
func gridFlags(more ...cli.Flag) []cli.Flag {
	return append(more,
		listFlag("problem", "only these problems of the grid (`NAME`,NAME…, or patterns such as 'cube-*')"),
		listFlag("method", "only these methods of the grid (`NAME`,NAME…, or patterns)"))
}

func formatFlag(choices []string) cli.Flag {
	return valueFlag("format", choices[0], "`FORMAT`: "+strings.Join(choices, ", "))
}

var textOrJSON = []string{"text", "json"}

// node returns a flag as a grid would have it, or nil if it is not set.
func (c *call) node(name string) *gridfile.Node {
	if !c.IsSet(name) {
		return nil
	}
	return gridfile.Flag("--"+name, c.String(name))
}

func (c *call) format(choices []string) (string, error) { return c.node("format").Choice(choices...) }

func (c *call) count(name string, fallback, low, high int) (int, error) {
	n, err := c.node(name).Whole(int64(fallback), int64(low), int64(high))
	return int(n), err
}

// env returns the Env that the program gave, changed by the flags.
func (c *call) env() grid.Env {
	env := c.given
	env.DataDir = cmp.Or(c.String("data-dir"), env.DataDir)
	return env
}

// options returns those of the flags that the command has.
func (c *call) options() (o engine.Options, err error) {
	o = engine.Options{Race: c.Bool("race"), RetryFailed: c.Bool("retry-failed"), PerN: c.IsSet("per"),
		Log: func(note string) { c.logf("%s", note) }}
	if _, err := c.node("per").Choice(study.Group.PaperName()); err != nil {
		return o, err
	}
	switch keep, redo := c.Bool("keep-runs"), c.Bool("redo-runs"); {
	case keep && redo:
		return o, usage.Errorf("give --keep-runs or --redo-runs, not both")
	case keep:
		o.OnChange = grid.KeepRuns
	case redo:
		o.OnChange = grid.RedoRuns
	}
	if c.IsSet("shard") {
		if o.Shard, err = parseShard(c.String("shard")); err != nil {
			return o, err
		}
	}
	if o.Top, err = c.count("top", 0, 1, 1000); err != nil {
		return o, err
	}
	o.Workers, err = c.count("workers", 0, 1, 1<<14)
	return o, err
}

const maxShards = 1_000_000

func parseShard(text string) (engine.Shard, error) {
	first, second, _ := strings.Cut(text, "/")
	count, err1 := gridfile.Flag("", second).Whole(0, 1, maxShards)
	index, err2 := gridfile.Flag("", first).Whole(0, 1, count)
	if err1 != nil || err2 != nil {
		return engine.Shard{}, usage.Errorf("--shard is %q; it takes I/N with I from 1 to N, such as 2/8", text)
	}
	return engine.Shard{Index: int(index), Count: int(count)}, nil
}

func (c *call) printJSON(v any) error {
	encoder := json.NewEncoder(c.stdout)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(v)
}
