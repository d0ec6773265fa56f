package store

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/sweep/sweep/internal/usage"
)

// ErrDamaged is wrapped by every error that says that a file is damaged or is
// not a sweep database. Trying again cannot mend such a file. A failure to read
// it, which may pass, does not wrap ErrDamaged.
var ErrDamaged = errors.New("damaged")

// A damageError has a message of its own, and matches ErrDamaged.
type damageError struct{ error }

func (damageError) Is(target error) bool { return target == ErrDamaged }

func (e damageError) Unwrap() error { return e.error }

// damaged returns the error for a database that is no longer as it was written.
func (db *DB) damaged(format string, args ...any) error {
	return damageError{usage.Errorf("%s is damaged: %w", db.name, fmt.Errorf(format, args...))}
}

// foreign returns the error for a file that is not a sweep database.
func (db *DB) foreign(why string) error {
	return damageError{usage.Errorf("%s is not a sweep database: %s", db.name, why)}
}

// corrupt returns the error for a file in which SQLite has found fault. SQLite
// says the same of a page that the disk failed to read, so that is ruled out first.
func (db *DB) corrupt(finding error) error {
	if _, err := io.Copy(io.Discard, db.contents()); err != nil {
		return db.diskError(errors.Unwrap(err))
	}
	return db.damaged("%w", finding)
}

// contents reads the file past SQLite.
func (db *DB) contents() io.Reader { return io.NewSectionReader(db.file.file, 0, math.MaxInt64) }
