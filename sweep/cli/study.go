package cli

import (
	"errors"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/escape"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/grid"
)

const defaultGrid = "quick"

// openIfThere opens a database for reading, and returns nil if there is none.
func openIfThere(path string) (*store.DB, error) {
	db, err := store.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return db, err
}

// lastStudy returns the study last tuned in the first of these databases that
// has one, or nil.
func lastStudy(paths ...string) (*study.Study, error) {
	for _, path := range paths {
		db, err := openIfThere(path)
		if err != nil {
			return nil, err
		} else if db == nil {
			continue
		}
		studies, err := db.Studies()
		if err = errors.Join(err, db.Close()); err != nil {
			return nil, err
		} else if len(studies) > 0 {
			return studies[0], nil
		}
	}
	return nil, nil
}

// wholeGrid resolves the GRID argument or, without it, the grid last tuned in
// one of these databases.
func (c *call) wholeGrid(dbs ...string) (*grid.Grid, error) {
	if len(c.args) > 0 {
		return c.loadGrid(c.args[0])
	}
	last, err := lastStudy(dbs...)
	if err != nil {
		return nil, err
	} else if last == nil {
		return grid.Load(defaultGrid, c.env())
	}
	if _, text, err := grid.Read(last.Source); err == nil && text != last.Text && !last.Hidden {
		c.warnf("warning: %s has changed; this is the grid as it was last tuned. Name it to use the new one", last.Source)
	}
	return grid.Reload(last, c.env())
}

// grid is wholeGrid, narrowed by the flags.
func (c *call) grid(dbs ...string) (*grid.Grid, error) {
	g, err := c.wholeGrid(dbs...)
	if err != nil {
		return nil, err
	}
	c.logNotes(g)
	return g.Narrow(c.narrowing(g.Study))
}

func (c *call) logNotes(g *grid.Grid) {
	for _, note := range g.Notes {
		c.logf("%s", note)
	}
}

// narrowing returns the names and patterns under --problem and --method. A comma
// separates them, unless it is part of a name or stands in brackets.
func (c *call) narrowing(s *study.Study) (problems, methods []string) {
	known := map[[2]string]bool{}
	for _, p := range s.Problems {
		known[[2]string{"problem", p.Name}] = true
		for _, m := range p.Series {
			known[[2]string{"method", m.Name}] = true
		}
	}
	names := func(flag string) (list []string) {
		for _, value := range c.StringSlice(flag) {
			if known[[2]string{flag, value}] {
				list = append(list, value)
			} else {
				list = append(list, listItem.FindAllString(value, -1)...)
			}
		}
		return list
	}
	return names("problem"), names("method")
}

// listItem also matches nothing, so that an empty name is refused and does not mean all.
var listItem = regexp.MustCompile(`(?:\[[^\[\]]*\]|[^,])*`)

// reading calls f with the database and the study that a command which only
// reads is about.
func (c *call) reading(f func(*store.DB, *study.Study) error) (err error) {
	db, err := store.Open(c.String("db"))
	if err != nil {
		return err
	}
	defer closing(c.signals.guard(db), &err)
	study, err := c.storedStudy(db)
	if err != nil {
		return err
	}
	if study, err = study.Narrow(c.narrowing(study)); err != nil {
		return err
	}
	return f(db, study)
}

// storedStudy prefers a study as it was tuned, which needs no files and keeps its
// numerics versions. Only a grid that was never tuned here is resolved anew.
func (c *call) storedStudy(db *store.DB) (*study.Study, error) {
	studies, err := db.Studies()
	if err != nil {
		return nil, err
	}
	name := defaultGrid
	if len(c.args) > 0 {
		name = c.args[0]
	} else if len(studies) > 0 {
		return studies[0], nil
	}
	source, text, err := grid.Read(name)
	matches := func(s *study.Study) bool { return s.Name == name || filepath.Base(s.Source) == filepath.Base(name) }
	if err == nil {
		builtin := !filepath.IsAbs(source) // its text may be another in this release
		if i := slices.IndexFunc(studies, func(s *study.Study) bool { return s.Source == source && (builtin || s.Text == text) }); i >= 0 {
			return studies[i], nil
		}
		var g *grid.Grid
		if g, err = grid.Parse(source, text, c.env()); err == nil {
			hidden := func(s *study.Study) bool { return s.Source == source && s.Text == g.Study.Text }
			return append(slices.DeleteFunc(studies, func(s *study.Study) bool { return !hidden(s) }), g.Study)[0], nil
		}
		matches = func(s *study.Study) bool { return s.Text == text }
	}
	if i := slices.IndexFunc(studies, matches); i >= 0 {
		return studies[i], nil
	}
	return nil, err
}

// sameStudy returns the arguments, quoted for a shell, that make another command
// work on the same study.
func (c *call) sameStudy() string {
	words := slices.Clone(c.args)
	for _, name := range []string{"db", "data-dir"} {
		if c.IsSet(name) {
			words = append(words, "--"+name, c.String(name))
		}
	}
	for _, name := range []string{"problem", "method"} {
		for _, value := range c.StringSlice(name) {
			words = append(words, "--"+name, value)
		}
	}
	for i, word := range words {
		words[i] = escape.Shell(word)
	}
	return strings.Join(words, " ")
}

// next spells out a command on the same study.
func (c *call) next(verb string) string {
	return "`" + strings.TrimSpace("sweep "+verb+" "+c.sameStudy()) + "`"
}
