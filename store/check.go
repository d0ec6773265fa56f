package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"strings"
)

// Check reads the whole database, and returns an error that wraps ErrDamaged if
// a part of it cannot be read or does not match its checksum, or a run has been lost.
func (db *DB) Check(ctx context.Context) error {
	if err := db.checkReadable(ctx); err != nil {
		return err
	}
	lost, err := db.count(ctx, "SELECT (SELECT count(*) FROM details) - (SELECT count(*) FROM runs)")
	if err != nil {
		return err
	}
	if lost != 0 {
		return db.damaged("it has lost %d of its runs; `sweep merge` can copy the rest into a new database", lost)
	}
	return db.checkStrays(ctx)
}

// checkReadable makes sure that all that a merge would copy is sound.
func (db *DB) checkReadable(ctx context.Context) error {
	if err := db.checkPages(ctx); err != nil {
		return err
	}
	// This reads no row, but fails if damage has renamed a column.
	_, err := db.count(ctx, "SELECT count(*) FROM (SELECT "+detailColumns+" FROM "+detailJoin+" LIMIT 0)")
	if err != nil {
		return err
	}
	broken, err := db.count(ctx, `SELECT count(*) FROM runs WHERE series NOT IN (SELECT id FROM series) OR detail NOT IN (SELECT id FROM details)`)
	if err != nil {
		return err
	}
	if broken > 0 {
		return db.damaged("%d of its runs lack their series or trace", broken)
	}
	if _, err := db.Studies(); err != nil {
		return err
	}
	err = db.query("SELECT key, facts, checksum FROM problems", nil, func(rows *sql.Rows) error {
		_, _, err := scanFacts(rows)
		return err
	})
	_, proposalsErr := db.proposalRows()
	_, foldersErr := db.Folders()
	if err := cmp.Or(err, proposalsErr, foldersErr); err != nil {
		return err
	}
	return db.allRuns(ctx, func(Run) error { return nil })
}

// checkPages has SQLite check the structure of the file, whatever its format.
func (db *DB) checkPages(ctx context.Context) error {
	var verdict string
	if err := db.sql.QueryRowContext(ctx, "PRAGMA integrity_check(1)").Scan(&verdict); err != nil {
		return db.explain(err)
	}
	if verdict != "ok" {
		return db.corrupt(errors.New(strings.TrimPrefix(verdict, "*** in database main ***\n")))
	}
	return nil
}

func (db *DB) count(ctx context.Context, query string, args ...any) (n int, err error) {
	err = db.sql.QueryRowContext(ctx, query, args...).Scan(&n)
	return n, db.explain(err)
}
