package cli

import (
	"io"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/sweep/sweep/grids"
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
				return usage.Errorf("there is no built-in grid %q%s; they are %s", name, usage.Near(name, grids.Names()), names)
			}
			return c.printf("%s", text)
		}}
}

func dataCommand() *command {
	return &command{name: "data", arguments: "fetch NAME...", most: -1, summary: "download a built-in data set: mushroom or mnist",
		help: "It checks each file against its checksum. A failed download leaves nothing behind.", example: "sweep data fetch mushroom mnist",
		flags: []cli.Flag{valueFlag("mirror", "", "fetch each file from under this `URL`, and not from its public home")},
		run:   fetchData}
}

func fetchData(c *call) error {
	if len(c.args) < 2 || c.args[0] != "fetch" {
		return usage.Errorf("the form is `sweep data fetch NAME`, with mnist or mushroom")
	}
	log := c.stderr
	if c.Bool("quiet") {
		log = io.Discard
	}
	return problems.Fetch(c.ctx, c.args[1:], c.env().DataDir, c.String("mirror"), log)
}
