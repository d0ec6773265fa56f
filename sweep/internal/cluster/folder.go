// Package cluster lays a study out as Slurm jobs, and keeps their files in a
// folder beside the database:
//
//	DB.slurm/jobs.json   the jobs that were sent
//	DB.slurm/1/          one submission: the binary, the grid, scripts and logs
//	DB.slurm/shards/     each task's database, until it is merged, and its progress
//
// Tasks write only their own files. The study's database is written by single
// jobs, and dependencies keep those from running beside any task.
package cluster

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"unicode"
	"unicode/utf8"

	"github.com/sweep/sweep/internal/atomicfile"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/sweep/internal/engine"
)

// A Stage is a step of the protocol, as a job or as arrays of tasks.
type Stage string

// The stages.
const (
	Prepare   Stage = "prepare"
	Tune      Stage = "tune"
	Merge     Stage = "merge"
	Finish    Stage = "finish"
	Confirm   Stage = "confirm"
	LastMerge Stage = "last-merge"
	Report    Stage = "report"
)

var stages = []Stage{Prepare, Tune, Merge, Finish, Confirm, LastMerge, Report}

// Sharded reports whether a stage is split into tasks.
func (s Stage) Sharded() bool { return s == Tune || s == Finish || s == Confirm }

// Step is no job of its own, but one run of a search within the job Tune.
const Step Stage = "step"

// A Folder is the absolute path of the folder of a database's jobs.
type Folder string

// Beside returns the folder of a database. It need not exist.
func Beside(db string) Folder {
	path, _ := filepath.Abs(db)
	return Folder(path + ".slurm")
}

// DB returns the path of the study's database.
func (f Folder) DB() string { return strings.TrimSuffix(string(f), ".slurm") }

func (f Folder) path(parts ...string) string {
	return filepath.Join(append([]string{string(f)}, parts...)...)
}

func (f Folder) shardFile(stage Stage, shard engine.Shard, ext string) string {
	return f.path("shards", fmt.Sprintf("%s-%d-of-%d%s", stage, shard.Index, shard.Count, ext))
}

// ShardDB returns the path of a task's database.
func (f Folder) ShardDB(stage Stage, shard engine.Shard) string {
	return f.shardFile(stage, shard, ".db")
}

// list returns the entries of a folder, or none if it does not exist.
func list(dir string) ([]os.DirEntry, error) {
	entries, err := os.ReadDir(dir)
	if isAbsent(err) {
		return nil, nil
	}
	return entries, err
}

func isAbsent(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR)
}

// shardFiles lists the tasks' files with an extension.
func (f Folder) shardFiles(ext string) ([]string, error) {
	entries, err := list(f.path("shards"))
	var paths []string
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == ext {
			paths = append(paths, f.path("shards", entry.Name()))
		}
	}
	return paths, err
}

// nextSubmission returns the first numbered folder that does not exist.
func (f Folder) nextSubmission() (string, error) {
	last := 0
	entries, err := list(string(f))
	for _, entry := range entries {
		n, _ := strconv.Atoi(entry.Name())
		last = max(last, n)
	}
	return f.path(strconv.Itoa(last + 1)), err
}

// Lock makes the folder, and keeps other submissions out until the file is closed.
func (f Folder) Lock() (*os.File, error) {
	if strings.ContainsFunc(string(f), unicode.IsControl) || !utf8.ValidString(string(f)) {
		return nil, usage.Errorf("Slurm cannot be given the path %q; rename the folder", f.DB())
	}
	if _, err := os.Stat(filepath.Dir(string(f))); err != nil {
		return nil, usage.Errorf("cannot write %s: its folder does not exist", f.DB())
	}
	if err := os.MkdirAll(f.path("shards"), 0o777); err != nil {
		return nil, usage.Wrap(err)
	}
	file, err := os.OpenFile(f.path("submit.lock"), os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, usage.Wrap(err)
	}
	// Any other error means that this disk has no locks.
	if errors.Is(syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK) {
		return nil, errors.Join(fmt.Errorf("another `sweep submit` is at work on %s", f.DB()), file.Close())
	}
	return file, nil
}

func copyFile(to, from string) error {
	in, err := os.Open(from)
	if err != nil {
		return err
	}
	defer func() { _ = in.Close() }()
	return atomicfile.Write(to, func(w io.Writer) error {
		_, err := io.Copy(w, in)
		return err
	})
}

func writeJSON(path string, v any) error {
	text, err := json.Marshal(v)
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, text)
}

// readJSON leaves v as it is if there is no such file.
func readJSON(path string, v any) error {
	text, err := os.ReadFile(path)
	if isAbsent(err) {
		return nil
	} else if err == nil {
		err = json.Unmarshal(text, v)
	}
	if err != nil {
		return usage.Errorf("cannot read %s: %w", path, err)
	}
	return nil
}
