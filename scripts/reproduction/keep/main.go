// Keep copies the runs of some grids to a new database that can be published: it
// has no other runs, and no folder's name. Reports show the last grid.
//
//	keep FROM.db TO.db GRID...
package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep"
)

func main() {
	if err := keep(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "keep:", err)
		os.Exit(1)
	}
}

func keep(args []string) (err error) {
	if len(args) < 3 {
		return errors.New("usage: keep FROM.db TO.db GRID")
	}
	from, err := store.Open(args[0])
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, from.Close()) }()
	to, err := store.Create(args[1])
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, to.Close()) }()
	for _, name := range args[2:] {
		grid, err := sweep.Load(name, sweep.Env{})
		if err != nil {
			return err
		}
		grid.Study.Source = filepath.Base(grid.Study.Source)
		if err := copyStudy(from, to, grid.Study); err != nil {
			return err
		}
	}
	return nil
}

func copyStudy(from, to *store.DB, s *study.Study) error {
	facts := map[string]study.Facts{}
	for _, p := range s.Problems {
		var err error
		if facts[p.Key], err = from.Facts(&p); err != nil {
			return err
		}
		for _, series := range p.Series {
			if err := copySeries(from, to, &series, s.Seeds); err != nil {
				return err
			}
		}
	}
	return errors.Join(to.PutFacts(facts), to.PutStudy(s))
}

// copySeries copies the runs of a method on a problem, and whether its search has ended.
func copySeries(from, to *store.DB, series *study.Series, seeds study.Seeds) error {
	for _, config := range series.Configs() {
		runs, err := from.Runs(series, config, seeds, true)
		if err != nil {
			return err
		}
		if err := to.Put(runs); err != nil {
			return err
		}
	}
	if series.Search == nil {
		return nil
	}
	finished, err := from.Finished(series.Search)
	if err != nil {
		return err
	}
	return to.SetFinished(series.Search, finished)
}
