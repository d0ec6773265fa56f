package store

import (
	"database/sql"
	"sync"
)

// statements caches prepared queries, as an export makes one per configuration.
type statements struct {
	mu     sync.Mutex
	byText map[string]*sql.Stmt
}

func (db *DB) prepared(text string) (*sql.Stmt, error) {
	db.reads.mu.Lock()
	defer db.reads.mu.Unlock()
	if stmt := db.reads.byText[text]; stmt != nil {
		return stmt, nil
	}
	stmt, err := db.sql.Prepare(text)
	if err != nil {
		return nil, err
	}
	if db.reads.byText == nil {
		db.reads.byText = map[string]*sql.Stmt{}
	}
	db.reads.byText[text] = stmt
	return stmt, nil
}

// query calls scan for each row. The read lock is held meanwhile, so scan must
// not wait for anything. An error from scan means that the row is damaged.
func (db *DB) query(text string, args []any, scan func(*sql.Rows) error) error {
	stmt, err := db.prepared(text)
	if err != nil {
		return db.explain(err)
	}
	rows, err := stmt.Query(args...)
	if err != nil {
		return db.explain(err)
	}
	defer func() { _ = rows.Close() }()
	for rows.Next() {
		if err := scan(rows); err != nil {
			return db.damaged("%w", err)
		}
	}
	return db.explain(rows.Err())
}
