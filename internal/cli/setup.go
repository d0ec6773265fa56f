package cli

import (
	"cmp"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sweep/sweep/grids"
	"github.com/sweep/sweep/internal/fetch"
	"github.com/sweep/sweep/internal/suggest"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/problems"
)

func initCommand() *command {
	names := strings.Join(grids.Names(), ", ")
	return &command{name: "init", arguments: "[GRID]", most: 1, summary: "print a built-in grid to start from",
		help: "The built-in grids are " + names + ".", example: "sweep init > my-study.yaml",
		run: func(c *call) error {
			name := append(c.args, defaultGrid)[0]
			text, ok := grids.Text(name)
			if !ok {
				return usage.Errorf("there is no built-in grid %q%s; they are %s", name, suggest.Near(name, grids.Names()), names)
			}
			return c.printf("%s", text)
		}}
}

func dataCommand() *command {
	return &command{name: "data", arguments: "fetch NAME...", most: -1, summary: "download a built-in data set: mushroom or mnist",
		help: "It checks the checksum, and leaves no partial file.", example: "sweep data fetch mushroom mnist",
		flags: []cli.Flag{valueFlag("mirror", "", "fetch each file from under this `URL`, and not from its public home")},
		run:   fetchData}
}

func fetchData(c *call) error {
	known := slices.Sorted(maps.Keys(fetch.Sets))
	if len(c.args) < 2 || c.args[0] != "fetch" {
		return usage.Errorf("the form is `sweep data fetch NAME`, with %s", strings.Join(known, " or "))
	}
	var files []fetch.File
	for _, name := range c.args[1:] {
		if fetch.Sets[name] == nil {
			return usage.Errorf("there is no data set %q%s; there are %s", name, suggest.Near(name, known), strings.Join(known, " and "))
		}
		files = append(files, fetch.Sets[name]...)
	}
	dir, log := cmp.Or(c.String("data-dir"), problems.DefaultDataDir()), c.stderr
	if c.Bool("quiet") {
		log = io.Discard
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return usage.Wrap(err)
	}
	for _, f := range files {
		if err := fetch.Download(c.ctx, dir, f, c.String("mirror"), log); err != nil {
			return err
		}
	}
	return nil
}
