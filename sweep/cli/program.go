package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sweep/sweep/internal/escape"
	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/gridfile"
	"github.com/sweep/sweep/sweep/internal/status"
)

// noteWinningCommand gives the command line of a program's winner.
func (c *call) noteWinningCommand(study *study.Study, s *status.Status) {
	winner := s.Problems[0].Methods[0].Params
	if study.Program == nil || study.Program.Function != "" || winner == nil {
		return
	}
	line := study.Program.CommandLine(winner, 1)
	if here, _ := os.Getwd(); here != filepath.Dir(study.Source) {
		line = "cd " + escape.Shell(filepath.Dir(study.Source)) + " && " + line
	}
	c.logf("the winning command, with seed 1:\n%s", line)
}

func logsCommand() *command {
	return &command{name: "logs", arguments: "[GRID]", most: 1, summary: "find the output of a program's runs",
		help:    "It prints the paths of the files that a grid with `logs:` keeps, one a line.",
		example: "sweep logs --set lr=0.25 --seed 1\nsweep logs --status failed --print",
		flags: []cli.Flag{listFlag("set", "only the runs that have this `NAME=VALUE`"),
			valueFlag("seed", "", "only the runs of this `SEED`"),
			valueFlag("status", "", "only the runs with this `STATUS`: ok, diverged, failed or stopped"),
			switchFlag("winner", "only the runs of the winner"),
			switchFlag("print", "print what the files hold, each under its run")},
		run: func(c *call) error { return c.reading(c.logs) }}
}

func (c *call) logs(db *store.DB, study *study.Study) error {
	if study.Program == nil || study.Program.Logs == "" {
		return usage.Errorf("grid %s keeps no output; a grid with `program` does so for the runs that follow once it has `logs: FOLDER`", study.Name)
	}
	wanted, err := c.runFilter(study.Program)
	if err != nil {
		return err
	}
	found := false
	err = results.Walk(db, study, func(t *results.Table) error {
		winner := t.Winner()
		for _, config := range t.Series.Configs() {
			if c.Bool("winner") && config != winner {
				continue
			}
			runs, err := db.Runs(t.Series, config, study.Seeds, false)
			if err != nil {
				return err
			}
			params := t.Series.Params(config)
			for _, run := range runs {
				path := study.LogPath(t.Series, params, run.Seed)
				if _, err := os.Stat(path); err != nil || !wanted(params, run) {
					continue
				}
				found = true
				if err := c.showLog(path, params, run); err != nil {
					return err
				}
			}
		}
		return nil
	})
	if err == nil && !found {
		err = fmt.Errorf("no such run has a log in %s", study.Program.Logs)
	}
	return err
}

// runFilter returns what tells whether a run is one that the flags ask for.
func (c *call) runFilter(program *study.Program) (func(study.Params, study.Run) bool, error) {
	seed, seedErr := c.node("seed").Whole(0, 1, gridfile.MaxWhole)
	outcome, statusErr := c.node("status").Choice(string(study.OK), string(study.Diverged), string(study.Failed), string(study.Stopped))
	settings := map[string]string{}
	for _, setting := range c.StringSlice("set") {
		name, value, ok := strings.Cut(setting, "=")
		if !ok || !slices.Contains(program.Params, name) {
			return nil, usage.Errorf("--set is %q; it takes NAME=VALUE, with one of %s", setting, strings.Join(program.Params, ", "))
		}
		settings[name] = value
	}
	return func(params study.Params, run study.Run) bool {
		for name, text := range settings {
			v, applies := params.Get(name)
			number, err := gridfile.ParseNumber(text)
			if !applies || v.String() != text && (v.IsText || err != nil || v.Num != number) {
				return false
			}
		}
		return (seed == 0 || run.Seed == seed) && (!c.IsSet("status") || string(run.Status) == outcome)
	}, errors.Join(seedErr, statusErr)
}

func (c *call) showLog(path string, params study.Params, run study.Run) (err error) {
	if !c.Bool("print") {
		return c.printf("%s\n", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer closing(file, &err)
	if err := c.printf("==> %s seed=%d: %s <==\n", status.Params(params), run.Seed, run.Status); err != nil {
		return err
	}
	_, err = io.Copy(c.stdout, file)
	return err
}
