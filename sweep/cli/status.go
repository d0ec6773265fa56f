package cli

import (
	"errors"
	"strings"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/status"
)

func statusCommand() *command {
	return &command{name: "status", arguments: "[GRID]", most: 1, summary: "show the progress, and the configurations that lead so far",
		help: "It also works while another process runs the study, and shows the jobs of `sweep submit`.", example: "sweep status --db mnist.db",
		flags: gridFlags(formatFlag(textOrJSON)),
		run: func(c *call) error {
			format, err := c.format(textOrJSON)
			if err != nil {
				return err
			}
			var s *status.Status
			var changed []string
			var outdated string
			sent := c.jobs()
			err = c.reading(func(db *store.DB, st *study.Study) (err error) {
				changed, outdated = c.codeChanges(db, st)
				s, err = status.Of(db, st)
				return err
			})
			switch {
			case err != nil && (!errors.Is(err, store.ErrHeld) || sent.Stages == nil):
				return err
			case format == "json":
				return c.printJSON(struct {
					*status.Status
					jobs
					Changed []string `json:"changed,omitempty"` // since the runs were made
				}{s, sent, changed})
			case s == nil:
				return c.printf("%s\nAnother host is writing the database, so the leaders must wait.\n", sent.text())
			}
			return c.printStatus(s, sent, outdated)
		}}
}

// printStatus ends with what to do next. outdated, if not empty, says that the code has changed.
func (c *call) printStatus(s *status.Status, sent jobs, outdated string) error {
	if err := c.printf("%s\n\n", s.Headline()); err != nil {
		return err
	}
	if err := s.WriteLeaders(c.stdout, true); err != nil {
		return err
	}
	for _, f := range s.Failures {
		if err := c.printf("\n%s\n", f); err != nil {
			return err
		}
	}
	switch {
	case sent.busy || sent.Stages != nil && !s.Complete:
		return c.printf("\n%s\n%s\n", sent.text(), strings.TrimSpace(status.Plain(outdated)+"\n"+sent.advice()))
	case s.Running:
		return c.printf("\nRunning. To follow it in a browser: %s\n", c.next("report --watch --out report"))
	case outdated != "":
		return c.printf("\n%s Next: %s\n", status.Plain(outdated), c.next("tune"))
	case !s.Tuned:
		return c.printf("\nUnfinished. Next: %s\n", c.next("tune"))
	case !s.Complete:
		return c.printf("\nTuned, but not confirmed. Next: %s\n", c.next("confirm"))
	}
	return c.printf("\nComplete. Next: %s\n", c.next("report"))
}
