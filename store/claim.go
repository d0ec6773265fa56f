package store

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"syscall"
	"time"

	"github.com/sweep/sweep/internal/usage"
)

// Beside DB.lock, a writer holds a claim: a lock on one byte of the database
// itself. The claim keeps out a writer that comes through a hard link, or after
// DB.lock was removed.
//
// These bytes follow the 512 that SQLite locks. A flock of the whole file would
// shut SQLite out on NFS and macOS.
const (
	claimByte = 1<<30 + 512
	probeByte = claimByte + 1
)

// claimCommands returns F_OFD_GETLK and F_OFD_SETLK. Such a lock belongs to its
// descriptor, whereas SQLite would drop an ordinary one along with its own.
func claimCommands() (get, set int) {
	if runtime.GOOS == "darwin" {
		return 92, 90
	}
	return 36, 37
}

func oneByte(kind int16, place int64) *syscall.Flock_t {
	return &syscall.Flock_t{Type: kind, Start: place, Len: 1}
}

// claim reports false if another writer has the claim. On a system without such
// locks, DB.lock alone keeps writers apart.
func (d *descriptor) claim() bool {
	_, set := claimCommands()
	err := syscall.FcntlFlock(d.file.Fd(), set, oneByte(syscall.F_WRLCK, claimByte))
	return !errors.Is(err, syscall.EAGAIN) && !errors.Is(err, syscall.EACCES)
}

func (d *descriptor) dropClaim() {
	_, set := claimCommands()
	_ = syscall.FcntlFlock(d.file.Fd(), set, oneByte(syscall.F_UNLCK, claimByte))
}

// claimed reports whether a writer has the claim through another descriptor.
func (d *descriptor) claimed() bool {
	get, _ := claimCommands()
	found := oneByte(syscall.F_RDLCK, claimByte)
	return syscall.FcntlFlock(d.file.Fd(), get, found) == nil && found.Type != syscall.F_UNLCK
}

// HasWriter reports whether another process of this host has the database open for
// writing. Asking takes no lock, so it keeps no writer from starting.
func (db *DB) HasWriter() bool { return db.file.claimed() }

func (db *DB) claimedError() error {
	return fmt.Errorf("%s is %w: another process is writing it, under another name or without its .lock file; wait for it, or use another --db",
		db.name, ErrHeld)
}

// probeLocks fails if the disk of a file has no locks. SQLite would call that an
// I/O error, or wait a minute as if another program held the file.
func (db *DB) probeLocks(f *os.File) error {
	var err error
	for range 10 {
		err = syscall.FcntlFlock(f.Fd(), syscall.F_SETLK, oneByte(syscall.F_RDLCK, probeByte))
		if !errors.Is(err, syscall.ENOLCK) {
			break
		}
		time.Sleep(100 * time.Millisecond) // NFS also says this in passing
	}
	if errors.Is(err, syscall.ENOLCK) || errors.Is(err, errors.ErrUnsupported) {
		return db.noLocks(err)
	}
	_ = syscall.FcntlFlock(f.Fd(), syscall.F_SETLK, oneByte(syscall.F_UNLCK, probeByte))
	return nil
}

func (db *DB) noLocks(cause error) error {
	return usage.Errorf("%s is on a disk that gives no file locks (%w); put the database on another disk, "+
		"or have this one mounted with locks (on Lustre, `flock` or `localflock`)", db.name, cause)
}
