// Package journal keeps a problem's evaluations in a file, so that a run that was
// cut short can replay them. docs/solve.md describes the file.
package journal

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/internal/watch"
)

const (
	// opening starts the first line, which goes on with the Owner.
	opening = "sweep journal 1"
	// syncDelay is how long a record may wait for the disk. The kernel has it at
	// once, so only a failure of the whole machine can lose it.
	syncDelay = time.Second
)

// An Owner says whose evaluations a journal holds. Its fields are digests.
type Owner struct{ Problem, Start string }

func (o Owner) header() string { return opening + "\t" + o.Problem + "\t" + o.Start + "\n" }

// A Journal is an open file of evaluations. One goroutine may use it.
type Journal struct {
	// Held counts the evaluations that the file had when it was opened, and
	// Damaged its lines that could not be read.
	Held, Damaged int64
	// Foreign says that the file was written for another Owner's Problem.
	Foreign bool
	// Folder holds the files that lay beside the simulator, or nil.
	Folder *watch.Record
	// Examples holds the first record of values, and the last.
	Examples  []Record
	newFolder *watch.Record // to be written with the first new record

	path  string
	owner Owner
	file  *os.File
	// unused holds the values that have not been replayed yet. Where one
	// evaluation was made several times, its results follow each other.
	unused  map[evaluation][]float64
	whole   int64 // bytes of the file that are whole lines
	writing bool

	mu      sync.Mutex // for the timer
	due     *time.Timer
	syncErr error
}

type evaluation struct {
	Subject
	seed uint64
}

// Open locks and reads a journal, or makes an empty one. It changes no file
// that exists.
func Open(path string, owner Owner) (*Journal, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return nil, usage.Errorf("cannot keep a journal in %s: %w", path, errors.Unwrap(err))
	}
	j := &Journal{path: path, owner: owner, file: file, unused: map[evaluation][]float64{}}
	if err := j.read(); err != nil {
		_ = file.Close()
		return nil, err
	}
	return j, nil
}

func (j *Journal) read() error {
	if info, err := j.file.Stat(); err != nil || !info.Mode().IsRegular() {
		return usage.Errorf("cannot keep a journal in %s: it is not a plain file", j.path)
	}
	// Any other error means that this disk has no locks.
	if errors.Is(syscall.Flock(int(j.file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK) {
		return fmt.Errorf("the journal %s is in use by another run; wait for it, or name another file", j.path)
	}
	reader := bufio.NewReader(j.file)
	if first, _ := reader.Peek(len(opening)); !strings.HasPrefix(opening, string(first)) { // ReadString meets any error again
		return usage.Errorf("%s exists and is not a journal of this version of sweep; name another file", j.path)
	}
	for {
		line, err := reader.ReadString('\n')
		if errors.Is(err, io.EOF) { // a line without its end was cut short by a kill
			return nil
		} else if err != nil {
			return fmt.Errorf("cannot read the journal: %w", err)
		}
		if j.whole > 0 {
			j.remember(line)
		} else if err := j.checkOwner(line); err != nil {
			return err
		}
		j.whole += int64(len(line))
	}
}

func (j *Journal) checkOwner(header string) error {
	switch fields := strings.Split(strings.TrimSpace(header), "\t"); {
	case len(fields) != 3 || fields[0] != opening:
		return usage.Errorf("the first line of the journal %s is damaged, so its simulator is not known; name another file", j.path)
	case fields[2] != j.owner.Start:
		return usage.Errorf("the journal %s belongs to another start; put x0 or the variables back, or name another file", j.path)
	default:
		j.Foreign = fields[1] != j.owner.Problem
		return nil
	}
}

// Is reports whether a file is a journal.
func Is(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	first, _ := bufio.NewReader(file).Peek(len(opening))
	return string(first) == opening
}

func (j *Journal) remember(line string) {
	if problem, folder := parseFolder(line); folder != nil {
		j.Folder, j.Foreign = folder, problem != j.owner.Problem
		return
	}
	r, ok := parseRecord(line)
	if !ok {
		j.Damaged++
		return
	}
	if r.kind == "values" {
		j.Examples = append(j.Examples[:min(len(j.Examples), 1)], r)
	}
	for i, seed := range r.Seeds {
		key := evaluation{r.Subject, seed}
		j.unused[key] = append(j.unused[key], r.result(i)...)
	}
	j.Held += int64(len(r.Seeds))
}

// Replay fills out with the result of an evaluation, if the file had one. Each
// result is given once, in the order in which they were added, so a simulator that
// never repeats a value is replayed faithfully too.
func (j *Journal) Replay(s Subject, seed uint64, out []float64) bool {
	key := evaluation{s, seed}
	values := j.unused[key]
	if len(values) < len(out) {
		return false
	}
	j.unused[key] = values[copy(out, values):]
	return true
}

// ReplayAll fills the Values of records, and reports whether the file had all of them.
func (j *Journal) ReplayAll(records []Record) bool {
	for _, r := range records {
		for i, seed := range r.Seeds {
			if !j.Replay(r.Subject, seed, r.result(i)) {
				return false
			}
		}
	}
	return true
}

// SetFolder names the files that lie beside the simulator, for the records that follow.
func (j *Journal) SetFolder(folder *watch.Record) { j.newFolder = folder }

// AddFolder writes those files at once.
func (j *Journal) AddFolder(folder *watch.Record) error {
	j.SetFolder(folder)
	return j.Add(nil)
}

// Add appends records to the file.
func (j *Journal) Add(records []Record) error {
	if err := j.add(records); err != nil {
		return fmt.Errorf("cannot write the journal: %w", err)
	}
	return nil
}

func (j *Journal) add(records []Record) error {
	var text []byte
	if !j.writing {
		if err := j.file.Truncate(j.whole); err != nil {
			return err
		}
		if j.whole == 0 { // only now, so that a simulator that fails at once leaves no claim on the file
			text = []byte(j.owner.header())
			syncFolder(j.path)
		}
		j.writing = true
	}
	if j.newFolder != nil {
		text, j.newFolder = appendFolder(text, j.owner.Problem, j.newFolder), nil
	}
	for _, r := range records {
		text = r.appendLine(text)
	}
	if _, err := j.file.Write(text); err != nil {
		return err
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.due == nil {
		j.due = time.AfterFunc(syncDelay, j.sync)
	}
	return j.syncErr
}

func (j *Journal) sync() {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.due != nil {
		j.due.Stop()
		j.due = nil
		j.syncErr = errors.Join(j.syncErr, j.file.Sync())
	}
}

// syncFolder makes a new file's name last. Some disks cannot, which is no reason to stop.
func syncFolder(path string) {
	if folder, err := os.Open(filepath.Dir(path)); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}

// Close waits for the disk, and gives up the lock.
func (j *Journal) Close() error {
	j.sync()
	if err := errors.Join(j.syncErr, j.file.Close()); err != nil {
		return fmt.Errorf("cannot write the journal: %w", err)
	}
	return nil
}
