package grid

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/digest"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/internal/watch"
	"github.com/sweep/sweep/problems"
)

// An OnChange says what becomes of the stored runs of a user's code, if a file
// beside that code has changed since they were made.
type OnChange int

// The choices.
const (
	Refuse   OnChange = iota // return an error that names the file
	KeepRuns                 // the change does not matter
	RedoRuns                 // do the runs again; the old ones stay in the database, set aside
)

// MayBeOutput reports whether an input is a file of a user's code that is not
// surely a script, so that a run may have written it.
func (g *Grid) MayBeOutput(name string) bool {
	return !strings.HasSuffix(name, ".py") && slices.ContainsFunc(g.codes, func(c *code) bool { return c.files[name] != "" })
}

// SharedVersions returns a note for each user's code of a series that has a `version`,
// if another grid that is still there has stored runs under the same key.
func (g *Grid) SharedVersions(s *study.Series, other *study.Study) (notes []string) {
	if _, err := os.Stat(other.Source); err != nil || other.Source == g.Study.Source || other.Text == g.Study.Text {
		return nil
	}
	for _, c := range g.codes {
		if _, here := s.Inputs[versionInput+c.name]; here {
			notes = append(notes, fmt.Sprintf("%s has the same name and version in %s, so the two grids share its runs; if it is other code, give it another `version:`",
				c.name, shortPath(other.Source)))
		}
	}
	return notes
}

// DependsOnFiles reports whether the runs of a study depend on the files of a user's code.
func DependsOnFiles(st *study.Study) bool {
	for _, s := range st.AllSeries() {
		for name := range s.Inputs {
			if strings.HasPrefix(name, commandInput) {
				return true
			}
		}
	}
	return false
}

// Simulator returns what identifies the code behind a problem, and its folder if that
// is watched. It returns nothing for a problem that is no simulator.
func (g *Grid) Simulator(p *problems.Problem) (version string, folder *watch.Folder) {
	c := g.codeOf[p]
	if c == nil {
		return "", nil
	} else if c.watched {
		folder = new(g.Folder())
	}
	return digest.Of(c.identity), folder
}
