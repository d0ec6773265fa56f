package store

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"syscall"

	"github.com/mattn/go-sqlite3"
)

var (
	lockFailures = []sqlite3.ErrNoExtended{sqlite3.ErrIoErrLock, sqlite3.ErrIoErrRDlock, sqlite3.ErrIoErrUnlock,
		sqlite3.ErrIoErrCheckReservedLock}
	lacksOfRoom = []syscall.Errno{syscall.ENOSPC, syscall.EDQUOT, syscall.EFBIG}
)

// explain adds the file's name to an error, and what to do where that is known.
func (db *DB) explain(err error) error {
	if err == nil || errors.Is(err, ErrDamaged) {
		return err
	}
	var e sqlite3.Error
	errors.As(err, &e)
	switch {
	case needsRollback(err):
		return fmt.Errorf("%s: its writer was killed during this read; run the same command again (%w)", db.name, err)
	case slices.Contains(lockFailures, e.ExtendedCode):
		return db.noLocks(err)
	case e.Code == sqlite3.ErrFull || slices.Contains(lacksOfRoom, e.SystemErrno):
		return fmt.Errorf("%s: %w; the stored runs are whole: make room on the disk and run the same command again", db.name, err)
	case e.Code == sqlite3.ErrIoErr:
		return db.diskError(err)
	case e.Code == sqlite3.ErrBusy:
		return fmt.Errorf("%s: %w; another program has kept it open for a minute: close that and run the same command again", db.name, err)
	case e.Code == sqlite3.ErrCorrupt || e.Code == sqlite3.ErrNotADB:
		return db.corrupt(err)
	case e.Code == sqlite3.ErrError && strings.HasPrefix(e.Error(), "no such "): // table or column
		return db.damaged("%w", err)
	}
	return fmt.Errorf("%s: %w", db.name, err)
}

func (db *DB) diskError(cause error) error {
	return fmt.Errorf("%s: %w; the disk or its network has failed, perhaps only in passing: run the same command again", db.name, cause)
}

// needsRollback recognises SQLITE_READONLY_ROLLBACK.
func needsRollback(err error) bool {
	var e sqlite3.Error
	return errors.As(err, &e) && e.ExtendedCode == sqlite3.ErrReadonlyRollback
}
