// Package sweep runs the protocol: it expands a grid, runs the tuning seeds of
// every configuration, and then the confirming seeds of each winner. Every run
// goes to a store, and what is stored is never run again.
//
// Env brings in methods and problems written in Go, Results gives the winners, and
// package cli has the commands.
package sweep

import (
	"context"

	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/engine"
	"github.com/sweep/sweep/sweep/internal/grid"
)

type (
	// A Grid is a study that is ready to run. Its field Study finds the results.
	Grid = grid.Grid
	// An Env is what a grid can refer to: a DataDir, and Methods and Problems written in Go.
	Env = grid.Env
	// Options say how to run a study. None of them changes the result of a run.
	Options = engine.Options
	// A Shard is part Index, from 1, of Count. The zero Shard is the whole.
	Shard = engine.Shard
	// Progress counts the runs of one call to Tune or Confirm.
	Progress = engine.Progress
	// A Result is the winner of one method on one problem.
	Result = results.Result
)

// What becomes of stored runs, or of a journal, if a file beside a user's code has
// changed. Without one of these in the options, that is an error which names the file.
const (
	KeepRuns = grid.KeepRuns
	RedoRuns = grid.RedoRuns
)

// ErrUnfinished is wrapped by Confirm's error when tuning has runs left that could change a winner.
var ErrUnfinished = engine.ErrUnfinished

// Load reads and resolves a grid file or a built-in grid.
func Load(name string, env Env) (*Grid, error) { return grid.Load(name, env) }

// Parse resolves the text of a grid. Paths in it are relative to source. It
// reads users' data files, but not the built-in data sets.
func Parse(source, text string, env Env) (*Grid, error) { return grid.Parse(source, text, env) }

// Tune runs the tuning seeds that db lacks. Whatever ends it, every run that it
// has counted as done is stored.
func Tune(ctx context.Context, db *store.DB, g *Grid, o Options) (Progress, error) {
	return engine.Tune(ctx, db, g, o)
}

// Confirm runs the fresh seeds of each winner that db lacks.
func Confirm(ctx context.Context, db *store.DB, g *Grid, o Options) (Progress, error) {
	return engine.Confirm(ctx, db, g, o)
}

// Results returns the winners of a study, by problem and then method, in the
// order of the grid. The study is a Grid's, or one of db.Studies.
func Results(db *store.DB, study *store.Study) ([]Result, error) { return results.Winners(db, study) }
