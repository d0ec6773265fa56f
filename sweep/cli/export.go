package cli

import (
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/export"
)

func exportCommand() *command {
	formats := []string{"csv", "json"}
	return &command{name: "export", arguments: "[GRID]", most: 1, summary: "print the runs as CSV or JSON, with a row for each run or checkpoint",
		help:    "Numbers read back exactly. Rows are sorted by problem, method, parameters and seed.",
		example: "sweep export --traces --method ss > traces.csv",
		flags: gridFlags(formatFlag(formats), switchFlag("traces", "one row per checkpoint"),
			switchFlag("winners", "only the runs of the winners, with the columns stage, d, f0 and fstar")),
		run: func(c *call) error {
			format, err := c.format(formats)
			if err != nil {
				return err
			}
			return c.reading(func(db *store.DB, st *study.Study) error {
				o := export.Options{Format: format, Traces: c.Bool("traces"), Winners: c.Bool("winners")}
				return export.Write(c.ctx, c.stdout, db, st, o)
			})
		}}
}
