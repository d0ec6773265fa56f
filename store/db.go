// Package store keeps studies and their runs in one SQLite file.
//
// The file uses a rollback journal, not a write-ahead log. That works on network
// disks, and between commits the one file is the whole study. The price is that
// a reader holds up a commit, so every read here is short and none is left open
// while the caller runs.
package store

import (
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/mattn/go-sqlite3"

	"github.com/sweep/sweep/internal/usage"
)

// A DB is an open database. Its methods are safe for concurrent use.
type DB struct {
	sql      *sql.DB
	name     string      // as the user gave it
	path     string      // absolute, with links followed
	file     fs.FileInfo // of a writer: the file that it opened
	lock     *lock       // of a writer
	snapshot string      // a temporary folder to remove
	reads    statements
}

// Create opens a database for writing, and makes it if it does not exist. A
// database has one writer at a time: the error names the one that holds it.
func Create(path string) (*DB, error) {
	db := locate(path)
	if err := db.checkHeader(); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var err error
	if db.lock, err = acquire(db); err != nil {
		return nil, err
	}
	if err = db.prepareWriter(); err != nil {
		return nil, usage.Wrap(errors.Join(err, db.Close()))
	}
	return db, nil
}

func (db *DB) prepareWriter() error {
	// SQLite would open a read-only file without a word, and fail at the first commit.
	f, err := os.OpenFile(db.path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", db.name, errors.Unwrap(err))
	}
	db.file, err = f.Stat()
	if err = errors.Join(err, f.Close()); err != nil {
		return err
	}
	if err := db.connect(db.path, "mode=rw&_txlock=immediate&_sync=FULL&_journal=DELETE"); err != nil {
		return err
	}
	return db.migrate(migrations())
}

// Open opens a database for reading. It never makes one and never changes one.
// The error wraps fs.ErrNotExist if there is none.
func Open(path string) (*DB, error) {
	db := locate(path)
	if err := db.checkHeader(); err != nil {
		return nil, err
	}
	if holder, ok := remoteHolder(db.path); ok {
		return nil, holder.refusal(db.name)
	}
	// The header may be that of a commit in progress, so SQLite is asked again.
	var version int
	err := db.connect(db.path, "mode=ro")
	if err == nil {
		err = db.explain(db.sql.QueryRow("PRAGMA user_version").Scan(&version))
	}
	if needsRollback(err) || err == nil && version < len(migrations()) {
		err = db.openSnapshot(err != nil)
	}
	if err != nil {
		return nil, usage.Wrap(errors.Join(err, db.Close()))
	}
	return db, nil
}

// openSnapshot opens a temporary copy, for a file that must change before it
// can be read: its writer was killed in a commit, or its format is older.
func (db *DB) openSnapshot(killed bool) (err error) {
	if db.snapshot, err = os.MkdirTemp("", "sweep-"); err != nil {
		return err
	}
	target := filepath.Join(db.snapshot, "copy.db")
	if !killed { // a writer may be at work, so the copy is made under SQLite's lock
		_, err = db.sql.Exec("VACUUM INTO ?", target)
	} else if err = copyFile(target+"-journal", db.path+"-journal"); err == nil || errors.Is(err, fs.ErrNotExist) {
		err = copyFile(target, db.path)
	}
	if db.sql != nil {
		err, db.sql = errors.Join(err, db.sql.Close()), nil
	}
	if err != nil {
		return fmt.Errorf("copying %s to read it: %w", db.name, err)
	}
	if err := db.connect(target, "mode=rw&_sync=OFF"); err != nil {
		return err
	}
	return db.migrate(migrations())
}

func copyFile(to, from string) error {
	in, err := os.Open(from)
	if err != nil {
		return err
	}
	defer func() { _ = in.Close() }()
	out, err := os.Create(to)
	if err != nil {
		return err
	}
	_, err = io.Copy(out, in)
	return errors.Join(err, out.Close())
}

func locate(name string) *DB {
	path, _ := filepath.Abs(name)
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return &DB{name: name, path: path}
}

// checkHeader refuses a file that is neither empty nor in a format that we know.
// It does not go through SQLite, which might change a file that is not ours.
func (db *DB) checkHeader() error {
	info, err := os.Stat(db.path)
	if errors.Is(err, fs.ErrNotExist) {
		return usage.Errorf("no database at %s (%w); `sweep tune` makes one", db.name, fs.ErrNotExist)
	}
	if err == nil && !info.Mode().IsRegular() {
		return damageError{usage.Errorf("%s is not a database: it is not a regular file", db.name)}
	}
	f, err := os.Open(db.path)
	if err != nil {
		return usage.Errorf("cannot read %s: %w", db.name, errors.Unwrap(err))
	}
	defer func() { _ = f.Close() }()
	var header [100]byte
	n, err := f.ReadAt(header[:], 0)
	if err != nil && !errors.Is(err, io.EOF) {
		return fmt.Errorf("cannot read %s: %w", db.name, errors.Unwrap(err))
	}
	version := int(binary.BigEndian.Uint32(header[60:]))
	switch {
	case n == 0:
		return nil
	case n < len(header) || !strings.HasPrefix(string(header[:]), "SQLite format 3\x00"):
		return db.foreign("it is not a SQLite file")
	case binary.BigEndian.Uint32(header[68:]) != applicationID:
		return db.foreign("it is another program's SQLite file")
	case version > len(migrations()):
		return usage.Errorf("%s has format %d, but this sweep knows formats up to %d; install a newer sweep",
			db.name, version, len(migrations()))
	}
	return nil
}

func (db *DB) connect(path, options string) error {
	// Only a URL keeps "?", "#" and "%" in a path intact.
	dsn := (&url.URL{Scheme: "file", Path: path}).String() + "?_busy_timeout=60000&_cache_size=-16000&" + options
	conn, err := sql.Open("sqlite3", dsn)
	if err != nil {
		return db.explain(err)
	}
	conn.SetMaxOpenConns(1)
	if err := conn.QueryRow("SELECT count(*) FROM sqlite_schema").Scan(new(int)); err != nil {
		_ = conn.Close()
		return db.explain(err)
	}
	db.sql = conn
	return nil
}

// Close closes the database and gives up the writer's lock.
func (db *DB) Close() error {
	var err error
	if db.sql != nil {
		err = db.sql.Close()
	}
	if db.lock != nil {
		db.lock.release()
		db.lock = nil
	}
	if db.snapshot != "" {
		err = errors.Join(err, os.RemoveAll(db.snapshot))
	}
	return err
}

// write runs f in a transaction, which is on the disk when write returns nil.
func (db *DB) write(f func(*sql.Tx) error) error {
	if err := db.inPlace(); err != nil {
		return err
	}
	tx, err := db.sql.Begin()
	if err != nil {
		return db.explain(err)
	}
	if err := f(tx); err != nil {
		_ = tx.Rollback()
		return db.explain(err)
	}
	return db.explain(tx.Commit())
}

// inPlace fails if a writer's file no longer has its name, since what is
// written to it then would vanish.
func (db *DB) inPlace() error {
	if db.file == nil {
		return nil
	}
	if now, err := os.Stat(db.path); err != nil || !os.SameFile(now, db.file) {
		return fmt.Errorf("%s was deleted, moved or replaced while in use", db.name)
	}
	return nil
}

// needsRollback recognises SQLITE_READONLY_ROLLBACK.
func needsRollback(err error) bool {
	var e sqlite3.Error
	return errors.As(err, &e) && e.ExtendedCode == sqlite3.ErrReadonlyRollback
}

// explain adds the file's name to an error, and what to do where that is known.
func (db *DB) explain(err error) error {
	if err == nil {
		return nil
	}
	var e sqlite3.Error
	errors.As(err, &e)
	if needsRollback(err) {
		return fmt.Errorf("%s: its writer was killed during this read; run the same command again (%w)", db.name, err)
	}
	switch e.Code {
	case sqlite3.ErrFull, sqlite3.ErrIoErr:
		return fmt.Errorf("%s: %w; the stored runs are whole: make room on the disk and run the same command again", db.name, err)
	case sqlite3.ErrBusy:
		return fmt.Errorf("%s: %w; another program has kept it open for a minute: close that and run the same command again", db.name, err)
	case sqlite3.ErrCorrupt, sqlite3.ErrNotADB:
		return db.damaged("%w", err)
	}
	return fmt.Errorf("%s: %w", db.name, err)
}
