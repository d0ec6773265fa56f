package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync"
	"syscall"
	"time"

	"github.com/sweep/sweep/internal/usage"
)

// A writer holds DB.lock, a file that names it. On its own host flock tells
// whether it lives. A network disk may not pass locks on, so the writer also
// touches the file, and other hosts go by the file's age.
//
// gofrs/flock does not serve here: it hides its descriptor, through which the
// writer must sign the file and see that another host has taken it over.
const (
	heartbeat = 5 * time.Second
	staleAge  = 45 * time.Second
)

// ErrHeld is wrapped by the error for a database that another process is writing.
var ErrHeld = errors.New("in use")

type holder struct {
	Host  string    `json:"host"`
	PID   int       `json:"pid"`
	Since time.Time `json:"since"`
}

func (h holder) refusal(name string) error {
	if h.PID == 0 { // it has the lock, but has not signed yet
		return fmt.Errorf("%s is %w: another process is writing it", name, ErrHeld)
	}
	return fmt.Errorf("%s is %w: process %d on %s holds it, and has been writing it since %s; wait for it, or use another --db",
		name, ErrHeld, h.PID, h.Host, h.Since.Format(time.DateTime))
}

func readHolder(path string) holder {
	var h holder
	if data, err := os.ReadFile(path + ".lock"); err == nil {
		_ = json.Unmarshal(data, &h)
	}
	return h
}

// remoteHolder returns the live writer of a database, if it is on another host.
func remoteHolder(path string) (holder, bool) {
	h := readHolder(path)
	host, _ := os.Hostname()
	info, err := os.Stat(path + ".lock")
	return h, err == nil && h.Host != "" && h.Host != host && time.Since(info.ModTime()) < staleAge
}

type lock struct {
	file    *os.File
	info    fs.FileInfo
	holder  holder
	stop    chan struct{}
	release func() // a second call does nothing
}

// becomeWriter takes the lock and the claim, and makes the file if need be.
func (db *DB) becomeWriter() (err error) {
	if db.lock, err = acquire(db); err != nil {
		return err
	}
	if err := db.probeLocks(db.lock.file); err != nil {
		return err
	}
	// SQLite would open a read-only file without a word, and fail at the first commit.
	writable, err := openDescriptor(db.path, os.O_RDWR|os.O_CREATE)
	if err != nil {
		return usage.Errorf("cannot write %s: %w", db.name, err)
	}
	if db.file != nil {
		db.file.release()
	}
	db.file = writable
	if !db.file.claim() {
		return db.claimedError()
	}
	return nil
}

// checkIdle returns an error that wraps ErrHeld if the database has a writer on this host.
func (db *DB) checkIdle() error {
	if f, err := os.Open(db.path + ".lock"); err == nil {
		busy := errors.Is(syscall.Flock(int(f.Fd()), syscall.LOCK_SH|syscall.LOCK_NB), syscall.EWOULDBLOCK)
		_ = f.Close()
		if busy {
			return readHolder(db.path).refusal(db.name)
		}
	}
	if db.file.claimed() {
		return db.claimedError()
	}
	return nil
}

func acquire(db *DB) (*lock, error) {
	name := db.path + ".lock"
	for {
		f, err := os.OpenFile(name, os.O_RDWR|os.O_CREATE, 0o666)
		if errors.Is(err, fs.ErrNotExist) {
			return nil, usage.Errorf("cannot write %s: its folder does not exist", db.name)
		} else if err != nil {
			return nil, usage.Errorf("cannot write %s or its folder: %w", db.name, errors.Unwrap(err))
		}
		// Any other error means that this disk has no locks.
		busy := errors.Is(syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK)
		if h, remote := remoteHolder(db.path); busy || remote {
			_ = f.Close()
			return nil, h.refusal(db.name)
		}
		opened, _ := f.Stat()
		if !hasName(opened, name) {
			_ = f.Close() // the last writer removed it just now
			continue
		}
		l := &lock{file: f, info: opened, stop: make(chan struct{})}
		l.release = sync.OnceFunc(l.remove)
		if err := l.sign(); err != nil {
			l.release()
			return nil, fmt.Errorf("cannot write beside %s: %w", db.name, errors.Unwrap(err))
		}
		go l.beat()
		return l, nil
	}
}

func (l *lock) sign() error {
	host, _ := os.Hostname()
	l.holder = holder{host, os.Getpid(), time.Now()}
	text, _ := json.Marshal(l.holder)
	if err := l.file.Truncate(0); err != nil {
		return err
	}
	_, err := l.file.Write(text)
	return err
}

func (l *lock) beat() {
	tick := time.NewTicker(heartbeat)
	defer tick.Stop()
	for {
		select {
		case now := <-tick.C:
			if l.ours() {
				_ = os.Chtimes(l.file.Name(), now, now)
			}
		case <-l.stop:
			return
		}
	}
}

// successor returns the writer on another host that has signed the lock since, as
// one may if this process was suspended for staleAge.
func (l *lock) successor() (holder, bool) {
	var h holder
	err := json.NewDecoder(io.NewSectionReader(l.file, 0, 4096)).Decode(&h)
	return h, err == nil && h.Host != l.holder.Host
}

// ours reports whether DB.lock is still this lock. After `rm DB*` it may be another writer's.
func (l *lock) ours() bool {
	_, taken := l.successor()
	return !taken && hasName(l.info, l.file.Name())
}

func (l *lock) remove() {
	close(l.stop)
	if l.ours() {
		_ = os.Remove(l.file.Name())
	}
	_ = l.file.Close()
}
