package store

import (
	"context"
	"database/sql"
	"errors"
	"maps"
	"slices"

	"github.com/sweep/sweep/internal/watch"
)

// Folders returns, for each user's code that is watched, the files that lay beside
// it while its runs were made. Codes may share a record.
func (db *DB) Folders() (map[string]*watch.Record, error) {
	byCode, byHash := map[string]*watch.Record{}, map[string]*watch.Record{}
	err := db.query("SELECT hash, record FROM folders", nil, func(rows *sql.Rows) (err error) {
		var hash string
		var data []byte
		if err := rows.Scan(&hash, &data); err != nil {
			return err
		}
		byHash[hash], err = watch.Decode(data)
		return err
	})
	if err != nil {
		return nil, err
	}
	err = db.query("SELECT code, folder FROM codes", nil, func(rows *sql.Rows) error {
		var code, hash string
		if err := rows.Scan(&code, &hash); err != nil {
			return err
		}
		if byCode[code] = byHash[hash]; byCode[code] == nil {
			return errors.New("the record of the files beside a user's code is missing")
		}
		return nil
	})
	return byCode, err
}

// PutFolder records the files beside some codes.
func (db *DB) PutFolder(codes []string, record *watch.Record) error {
	data := record.Encode()
	return db.write(func(tx *sql.Tx) error {
		_, err := tx.Exec("INSERT OR IGNORE INTO folders VALUES (?, ?)", hashOf(data), data)
		for i := 0; i < len(codes) && err == nil; i++ {
			_, err = tx.Exec("INSERT OR REPLACE INTO codes VALUES (?, ?)", codes[i], hashOf(data))
		}
		if err == nil {
			_, err = tx.Exec("DELETE FROM folders WHERE hash NOT IN (SELECT folder FROM codes)")
		}
		return err
	})
}

// mergeFolders joins the records of another database to those of db.
func (db *DB) mergeFolders(in *DB) error {
	theirs, err1 := in.Folders()
	ours, err2 := db.Folders()
	if err := errors.Join(err1, err2); err != nil {
		return err
	}
	codes := map[[2]*watch.Record][]string{}
	for _, code := range slices.Sorted(maps.Keys(theirs)) {
		pair := [2]*watch.Record{ours[code], theirs[code]}
		codes[pair] = append(codes[pair], code)
	}
	for pair := range codes {
		if err := db.PutFolder(codes[pair], watch.Join(pair[0], pair[1])); err != nil {
			return err
		}
	}
	return nil
}

// HasResults reports whether a series has a run that did not fail.
func (db *DB) HasResults(series string) (found bool, err error) {
	const query = "SELECT 1 FROM runs WHERE series = (SELECT id FROM series WHERE key = ?) AND status != 'failed' LIMIT 1"
	err = db.query(query, []any{series}, func(*sql.Rows) error {
		found = true
		return nil
	})
	return found, err
}

// MoveRuns gives the runs of a series to another, where they take the place of any
// with the same parameters and seed.
func (db *DB) MoveRuns(from, to string) error {
	var runs []Run
	err := db.eachRun(context.Background(), from, func(r Run) error {
		r.Series = to
		runs = append(runs, r)
		return nil
	})
	if err != nil || len(runs) == 0 {
		return err
	}
	return db.write(func(tx *sql.Tx) error {
		const old = " FROM runs WHERE series = (SELECT id FROM series WHERE key = ?)"
		if _, err := tx.Exec("DELETE FROM details WHERE id IN (SELECT detail"+old+"); DELETE"+old, from, from); err != nil {
			return err
		}
		return putRuns(tx, runs)
	})
}
