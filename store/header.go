package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/sweep/sweep/internal/usage"
)

// inspect opens the file, and refuses one that is neither empty nor in a format that
// we know. It does not go through SQLite, which might change a file that is not ours.
func (db *DB) inspect() error {
	info, err := os.Stat(db.path)
	if errors.Is(err, fs.ErrNotExist) {
		return usage.Errorf("no database at %s (%w); `sweep tune` makes one", db.name, fs.ErrNotExist)
	}
	if err == nil && !info.Mode().IsRegular() {
		return damageError{usage.Errorf("%s is not a database: it is not a regular file", db.name)}
	}
	if db.file, err = openDescriptor(db.path, os.O_RDONLY); err != nil {
		return usage.Errorf("cannot read %s: %w", db.name, err)
	}
	var header [100]byte
	n, err := db.file.file.ReadAt(header[:], 0)
	version := int(binary.BigEndian.Uint32(header[60:]))
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return fmt.Errorf("cannot read %s: %w", db.name, errors.Unwrap(err))
	case n == 0:
		return nil
	case !bytes.HasPrefix(header[:n], []byte("SQLite format 3\x00")):
		return db.foreign("it is not a SQLite file")
	case n < len(header):
		return db.damaged("it is cut short inside its header")
	case binary.BigEndian.Uint32(header[68:]) != applicationID:
		return db.foreign("it is another program's SQLite file")
	case header[18] > 2 || binary.BigEndian.Uint32(header[44:]) > 4: // SQLite's own versions of the file and the schema
		return db.damaged("its header is not valid")
	case version > len(migrations()):
		return usage.Errorf("%s has format %d, but this sweep knows formats up to %d; install a newer sweep",
			db.name, version, len(migrations()))
	}
	return nil
}

// checkLength refuses a file that is cut inside its last page. SQLite would read
// zeros in place of the missing bytes.
func (db *DB) checkLength(path string) (err error) {
	// The first read of a transaction takes a lock that keeps the length as it is.
	if _, err := db.sql.Exec("BEGIN DEFERRED"); err != nil {
		return db.explain(err)
	}
	defer func() {
		if _, endErr := db.sql.Exec("ROLLBACK"); err == nil {
			err = db.explain(endErr)
		}
	}()
	var length int64
	const query = "SELECT page_count * page_size, (SELECT count(*) FROM sqlite_schema) FROM pragma_page_count, pragma_page_size"
	if err := db.sql.QueryRow(query).Scan(&length, new(int)); err != nil {
		return db.explain(err)
	}
	info, err := os.Stat(path)
	if err != nil {
		return db.explain(err)
	}
	if info.Size() < length {
		return db.damaged("it is cut short, with %d of its %d bytes; copy it again", info.Size(), length)
	}
	return nil
}

// IsDatabase reports whether a file is a sweep database.
func IsDatabase(path string) bool {
	db := locate(path)
	defer func() { _ = db.Close() }()
	return db.inspect() == nil && db.file.info.Size() > 0
}
