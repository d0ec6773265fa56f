package cli

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/number"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/status"
)

func mergeCommand() *command {
	return &command{name: "merge", arguments: "DB...", most: -1, summary: "add the runs of other databases to --db",
		help: "The inputs stay as they are, and neither their order nor a repeat changes the result. It exits 1 if\n" +
			"two runs that should be equal differ.",
		example: "sweep merge sweep.shard-*.db", run: merge}
}

func merge(c *call) (err error) {
	if len(c.args) == 0 {
		return usage.Errorf("merge needs the databases to add, as in `sweep merge sweep.shard-*.db`")
	}
	target, _ := os.Stat(c.String("db"))
	inputs := slices.DeleteFunc(c.args, func(path string) bool { // `sweep merge *.db` names --db too
		info, err := os.Stat(path)
		return err == nil && os.SameFile(info, target)
	})
	for _, path := range inputs {
		if err := store.Mergeable(path); err != nil {
			return fmt.Errorf("nothing is merged: %w", err)
		}
	}
	db, err := store.Create(c.String("db"))
	if err != nil {
		return err
	}
	defer closing(c.signals.guard(db), &err)
	before, err := db.Studies()
	if err != nil {
		return err
	}
	merged, err := db.Merge(c.ctx, inputs)
	if err != nil {
		return err
	}
	c.logf("%s", mergeSummary(merged, len(inputs)))
	studies, err := db.Studies()
	if len(studies) > 0 && err == nil {
		c.noteMixedGrids(before, studies)
		err = c.noteUnfinished(db, studies[0])
	}
	return errors.Join(differencesError(merged), err)
}

func mergeSummary(m store.Merged, inputs int) string {
	text := fmt.Sprintf("merge: %s from %s", number.Count(m.Added, "new run"), number.Count(inputs, "database"))
	if m.Repeated > 0 {
		text += fmt.Sprintf("; %s were there already", number.Whole(int64(m.Repeated)))
	}
	return text
}

func differencesError(m store.Merged) error {
	if len(m.Differences) == 0 {
		return nil
	}
	return fmt.Errorf("%s that should have been repeated exactly came out otherwise. Everything else is merged, and of each pair the first named is kept:\n%s",
		number.Count(len(m.Differences), "run"), strings.TrimSuffix(listed(m.Differences), "\n"))
}

// noteUnfinished names the series whose winners are not final.
func (c *call) noteUnfinished(db *store.DB, study *study.Study) error {
	s, err := status.Of(db, study)
	if err != nil {
		return err
	}
	var open []string
	for _, p := range s.Problems {
		for _, m := range p.Methods {
			if m.Open > 0 {
				open = append(open, fmt.Sprintf("%s on %s: %s", m.Method, p.Name, number.Count(m.Open, "run")))
			}
		}
	}
	if c.logf("%s", s.Headline()); len(open) > 0 {
		c.logf("missing, and able to change a winner:\n%s", strings.TrimSuffix(listed(open), "\n"))
	}
	return nil
}
