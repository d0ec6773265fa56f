// Package store keeps studies and their runs in one SQLite file.
//
// The file uses a rollback journal, not a write-ahead log. That works on network
// disks, and between commits the one file is the whole study. The price is that
// a reader holds up a commit, so every read here is short and none is left open
// while the caller runs.
package store

import (
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"

	"github.com/mattn/go-sqlite3"

	"github.com/sweep/sweep/internal/usage"
)

// A DB is an open database. Its methods are safe for concurrent use.
type DB struct {
	sql   *sql.DB
	name  string // as the user gave it
	path  string // absolute, with links followed
	file  *descriptor
	lock  *lock // of a writer
	reads statements
}

// Create opens a database for writing, and makes it if it does not exist. A
// database has one writer at a time: the error names the one that holds it.
func Create(path string) (*DB, error) {
	db := locate(path)
	if err := db.inspect(); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, errors.Join(err, db.Close())
	}
	if err := db.becomeWriter(); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	// A commit ends by deleting the journal, and only EXTRA syncs that to the disk.
	err := db.connect(db.path, "mode=rw&_txlock=immediate&_sync=EXTRA&_journal=DELETE")
	if err == nil {
		err = db.migrate(migrations())
	}
	if err != nil {
		return nil, usage.Wrap(errors.Join(err, db.Close()))
	}
	return db, nil
}

// Open opens a database for reading. It never makes one and never changes one.
// The error wraps fs.ErrNotExist if there is none.
func Open(path string) (*DB, error) {
	db := locate(path)
	if err := db.inspect(); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	if holder, ok := remoteHolder(db.path); ok {
		return nil, errors.Join(holder.refusal(db.name), db.Close())
	}
	if err := db.connectReader(); err != nil {
		return nil, usage.Wrap(errors.Join(err, db.Close()))
	}
	return db, nil
}

// locate follows links, even one to a file that does not exist yet, so that
// every name of a database leads to the same lock.
func locate(name string) *DB {
	const mostLinks = 40
	path, _ := filepath.Abs(name)
	for range mostLinks {
		dir, base := filepath.Split(path)
		if resolved, err := filepath.EvalSymlinks(dir); err == nil {
			dir, path = resolved, filepath.Join(resolved, base)
		}
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		path = target
		if !filepath.IsAbs(target) {
			path = dir + "/" + target // Join would drop a ".." that comes after a link
		}
	}
	return &DB{name: name, path: path}
}

const driverName = "sweep-sqlite3"

func init() {
	// On macOS a plain fsync leaves the data in the drive's cache.
	sql.Register(driverName, &sqlite3.SQLiteDriver{ConnectHook: func(c *sqlite3.SQLiteConn) error {
		_, err := c.Exec("PRAGMA fullfsync = ON", nil)
		return errors.Join(err, c.RegisterFunc("checksum", checksum, true))
	}})
}

// connect has SQLite open a file. An empty path gives a temporary file with no name.
func (db *DB) connect(path, options string) error {
	// Only a URL keeps "?", "#" and "%" in a path intact.
	dsn := (&url.URL{Scheme: "file", Path: path}).String() + "?_busy_timeout=60000&_cache_size=-16000&" + options
	conn, err := sql.Open(driverName, dsn)
	if err != nil {
		return db.explain(err)
	}
	conn.SetMaxOpenConns(1)
	db.sql = conn
	if path == "" {
		return nil
	}
	return db.checkLength(path)
}

// Close closes the database and gives up the writer's lock.
func (db *DB) Close() error {
	var err error
	if db.sql != nil {
		err = db.sql.Close()
	}
	if db.file != nil {
		db.file.release()
	}
	if db.lock != nil {
		db.lock.release()
	}
	return err
}

// write runs f in a transaction, which is on the disk when write returns nil.
func (db *DB) write(f func(*sql.Tx) error) error {
	if err := db.stillWriter(); err != nil {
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

// stillWriter fails if a writer's file has lost its name, since what is written
// to it then would vanish, or if another writer has taken over.
func (db *DB) stillWriter() error {
	if db.lock == nil {
		return nil
	}
	if !hasName(db.file.info, db.path) {
		return fmt.Errorf("%s was deleted, moved or replaced while in use", db.name)
	}
	if other, ok := db.lock.successor(); ok {
		return other.refusal(db.name)
	}
	return nil
}

// hasName reports whether path leads to a file.
func hasName(file fs.FileInfo, path string) bool {
	named, err := os.Stat(path)
	return err == nil && os.SameFile(file, named)
}
