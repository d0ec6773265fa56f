package cli

import (
	"errors"
	"fmt"
	"slices"

	"github.com/sweep/sweep/sweep/internal/engine"
	"github.com/sweep/sweep/sweep/internal/status"
)

func planCommand() *command {
	return &command{name: "plan", arguments: "[GRID]", most: 1, summary: "count the runs, and estimate their time and disk",
		help:    "It times a sample of runs for up to 7 seconds, and writes nothing. Tuning with --race takes less than its estimate.",
		example: "sweep plan paper --workers 64",
		flags:   gridFlags(formatFlag(textOrJSON), valueFlag("shards", "", "also tell how the work splits over `COUNT` shards")),
		run:     plan}
}

func plan(c *call) (err error) {
	format, err1 := c.format(textOrJSON)
	shards, err2 := c.count("shards", 0, 1, maxShards)
	o, err3 := c.options()
	if err := errors.Join(err1, err2, err3); err != nil {
		return err
	}
	g, err := c.grid(c.String("db"))
	if err != nil {
		return err
	}
	db, err := openIfThere(c.String("db"))
	if err != nil {
		return err
	} else if db != nil {
		defer closing(c.signals.guard(db), &err)
	}
	e, err := engine.Plan(c.ctx, db, g, o, shards)
	if err != nil {
		return err
	} else if format == "json" {
		return c.printJSON(e)
	}

	rows := [][]string{{"problem", "configurations", "runs", "done", "time"}}
	problems, rest := status.Shorten(e.Problems, "problem")
	for _, p := range problems {
		time := duration(p.Seconds)
		if !p.Timed && p.Done < p.Runs {
			time += " (not timed: a guess)"
		}
		rows = append(rows, []string{p.Name, fmt.Sprint(p.Configs), fmt.Sprint(p.Runs), fmt.Sprint(p.Done), time})
	}
	text := fmt.Sprintf("%s\n%s: %s, %s, %d done\nThe rest take about %s on %s, and %.1f MB of disk.\n",
		table(rows)+rest, status.Plain(g.Study.Name), counted(e.Configs, "configuration"), counted(e.Runs, "tuning run"), e.Done,
		duration(e.Seconds), counted(e.Workers, "worker"), float64(e.Bytes)/1e6)
	if len(e.Untimed) > 0 {
		text += "No run of these could be timed, so their share is a guess and may be far too low:\n" + status.Plain(listed(e.Untimed))
	}
	if shards > 0 {
		sum := 0.0
		for _, seconds := range e.Shards {
			sum += seconds
		}
		text += fmt.Sprintf("Of %s the longest takes %s on one CPU, and the mean %s.\n",
			counted(shards, "shard"), duration(slices.Max(e.Shards)), duration(sum/float64(shards)))
	}
	return c.printf("%s%s", text, status.SeedsAdvice(g.Study))
}
