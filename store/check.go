package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"strings"
)

// Check reads the whole database, and returns an error that wraps ErrDamaged if
// a part of it cannot be read or a run has been lost. It cannot notice a number
// that has turned into another: only doing the run again does.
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
	// SQLite leaves CHECK constraints out for a reader, so the status is looked at here.
	broken, err := db.count(ctx, `SELECT count(*) FROM runs WHERE series NOT IN (SELECT id FROM series)
		OR detail NOT IN (SELECT id FROM details) OR status NOT IN (?, ?, ?, ?)`, OK, Diverged, Failed, Stopped)
	if err != nil {
		return err
	}
	if broken > 0 {
		return db.damaged("%d of its runs lack their series, status or trace", broken)
	}
	if _, err := db.Studies(); err != nil {
		return err
	}
	if err := checkJSON[Facts](db, "SELECT facts FROM problems"); err != nil {
		return err
	}
	if err := checkJSON[map[string]Value](db, "SELECT params FROM proposals"); err != nil {
		return err
	}
	return db.checkDetails(ctx)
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

func checkJSON[T any](db *DB, query string) error {
	return db.query(query, nil, func(rows *sql.Rows) error {
		var text []byte
		if err := rows.Scan(&text); err != nil {
			return err
		}
		return json.Unmarshal(text, new(T))
	})
}

// checkDetails decodes every trace and note, a few thousand to a read.
func (db *DB) checkDetails(ctx context.Context) error {
	const query = "SELECT id, trace, x, notes FROM details WHERE id > ? ORDER BY id LIMIT 4096"
	for last := int64(0); ctx.Err() == nil; {
		first := last
		err := db.query(query, []any{first}, func(rows *sql.Rows) error {
			var trace, x, notes []byte
			if err := rows.Scan(&last, &trace, &x, &notes); err != nil {
				return err
			}
			return new(Run).decodeDetails(trace, x, notes)
		})
		if err != nil || last == first {
			return err
		}
	}
	return ctx.Err()
}
