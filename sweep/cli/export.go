package cli

import (
	"fmt"
	"strings"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/export"
)

func exportCommand() *command {
	formats := []string{"csv", "json", "coco"}
	return &command{name: "export", arguments: "[GRID]", most: 1, summary: "print the runs as CSV or JSON, or write them for cocopp",
		help:    "There is a row for each run or checkpoint, and numbers read back exactly. Rows are sorted by problem, method, parameters and seed.",
		example: "sweep export --traces --method ss > traces.csv",
		flags: gridFlags(formatFlag(formats), switchFlag("traces", "one row per checkpoint"),
			switchFlag("winners", "only the runs of the winners, with the columns stage, d, f0 and fstar"),
			valueFlag("out", "", "with --format coco, the `DIR` that gets a folder for each method")),
		run: func(c *call) error {
			format, err := c.format(formats)
			if err != nil {
				return err
			} else if (format == "coco") != (c.String("out") != "") || format == "coco" && c.Bool("traces") {
				return usage.Errorf("--format coco and --out DIR go together, and without --traces")
			}
			return c.reading(func(db *store.DB, st *study.Study) error {
				if format != "coco" {
					return export.Write(c.ctx, c.stdout, db, st, export.Options{Format: format, Traces: c.Bool("traces"), Winners: c.Bool("winners")})
				}
				folders, err := export.WriteCOCO(c.String("out"), db, st)
				if err == nil {
					_, err = fmt.Fprintln(c.stdout, strings.Join(folders, "\n"))
				}
				return err
			})
		}}
}
