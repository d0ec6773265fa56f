package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/mattn/go-sqlite3"

	"github.com/sweep/sweep/internal/atomicfile"
)

// A reader works on a snapshot where the file must change before it can be read:
// its writer was killed in a commit, or its format is older. A snapshot has no
// name while it is in use, so it is gone however the process ends.
const snapshotOptions = "_sync=OFF&_journal=MEMORY"

var errRolledBack = errors.New("a writer has rolled the file back meanwhile")

func (db *DB) connectReader() error {
	if err := db.probeLocks(db.file.file); err != nil {
		return err
	}
	var version int
	err := db.connect(db.path, "mode=ro")
	if err == nil {
		// The header may have been that of a commit in progress, so SQLite is asked again.
		err = db.explain(db.sql.QueryRow("PRAGMA user_version").Scan(&version))
	}
	original := db.sql
	switch {
	case needsRollback(err):
		err = db.rollBackCopy()
	case err == nil && version < len(migrations()):
		err = db.copyPages(original)
	default:
		return err
	}
	_ = original.Close() // it has only read
	if errors.Is(err, errRolledBack) {
		return db.connectReader()
	}
	if err == nil {
		err = db.migrate(migrations())
	}
	if err != nil && !errors.Is(err, ErrDamaged) {
		return fmt.Errorf("making a temporary copy of %s in TMPDIR to read it: %w", db.name, err)
	}
	if err == nil {
		_, err = db.sql.Exec("PRAGMA query_only = ON")
	}
	return db.explain(err)
}

// copyPages makes a snapshot under SQLite's lock, as a writer may be at work. It
// copies page by page, so that damage comes along and can be found.
func (db *DB) copyPages(original *sql.DB) error {
	if err := db.connect("", snapshotOptions); err != nil {
		return err
	}
	return db.explain(withConnection(original, func(from *sqlite3.SQLiteConn) error {
		return withConnection(db.sql, func(to *sqlite3.SQLiteConn) error {
			backup, err := to.Backup("main", from, "main")
			if err != nil {
				return err
			}
			done, err := backup.Step(-1)
			if failure, ok := errors.AsType[*sqlite3.Error](err); ok {
				err = *failure // as the driver's other errors are
			} else if err == nil && !done {
				err = sqlite3.Error{Code: sqlite3.ErrBusy}
			}
			return cmp.Or(err, backup.Finish())
		})
	}))
}

func withConnection(pool *sql.DB, f func(*sqlite3.SQLiteConn) error) error {
	conn, err := pool.Conn(context.Background())
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close() }()
	return conn.Raw(func(raw any) error { return f(raw.(*sqlite3.SQLiteConn)) })
}

// rollBackCopy makes a snapshot of a file and its journal. SQLite finds a journal
// by its name, so the copies have names for as long as the rollback takes.
func (db *DB) rollBackCopy() error {
	journal, err := os.Open(db.path + "-journal")
	if errors.Is(err, fs.ErrNotExist) {
		return errRolledBack
	} else if err != nil {
		return err
	}
	defer func() { _ = journal.Close() }()
	return atomicfile.WithFolder(func(dir string) error {
		target := filepath.Join(dir, "copy.db")
		if err := copyTo(target, db.contents()); err != nil {
			return err
		}
		if err := copyTo(target+"-journal", journal); err != nil {
			return err
		}
		if info, err := journal.Stat(); err != nil || !hasName(info, journal.Name()) {
			return errRolledBack
		}
		return db.connect(target, "mode=rw&"+snapshotOptions)
	})
}

func copyTo(path string, from io.Reader) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := io.Copy(w, from)
		return err
	})
}
