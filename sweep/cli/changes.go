package cli

import (
	"fmt"
	"strings"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/engine"
)

// codeChanges lists the files of users' code that are not what made a study's
// runs, and returns a sentence that says so, or "".
func (c *call) codeChanges(db *store.DB, study *study.Study) (names []string, sentence string) {
	names, err := engine.Changes(db, study, c.env())
	switch {
	case err != nil:
		return nil, fmt.Sprintf("The code on disk may not be what made these runs, since the grid no longer reads: %v.", err)
	case len(names) > 0:
		return names, strings.Join(names, ", ") + " changed since these runs were made, so they do not show the code on disk."
	}
	return nil, ""
}
