package cli

import (
	"fmt"
	"strings"

	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep"
)

// codeChanges lists the files of users' code that are not what made a study's
// runs, and returns a sentence that says so, or "".
func (c *call) codeChanges(db *store.DB, study *store.Study) (names []string, sentence string) {
	names, err := sweep.Changes(db, study, c.env())
	switch {
	case err != nil:
		return nil, fmt.Sprintf("The code on disk may not be what made these runs, since the grid no longer reads: %v.", err)
	case len(names) > 0:
		return names, strings.Join(names, ", ") + " changed since these runs were made, so they do not show the code on disk."
	}
	return nil, ""
}

// inherit lets a grid go on with the runs in the database, if there is one.
func (c *call) inherit(g *sweep.Grid) (err error) {
	db, err := openIfThere(c.String("db"))
	if db == nil {
		return err
	}
	defer closing(db, &err)
	return g.Inherit(db)
}
