package cluster

import (
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/sweep/sweep/sweep/internal/slurm"
)

// A real shell runs the script, with a stand-in for sweep that prints its arguments.
func TestAScriptGivesItsTaskItsShardWhateverThePath(t *testing.T) {
	dir := filepath.Join(t.TempDir(), `it's $HOME; a "folder"`)
	if err := os.Mkdir(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(dir, binaryFile), []byte("#!/bin/sh\nprintf '%s\\n' \"$@\" \"$PWD\" \"$GREETING\"\n"), 0o777); err != nil {
		t.Fatal(err)
	}
	s := &Submission{dir: dir, frozen: &Frozen{Tasks: 2000}, request: Request{WorkDir: dir, Setup: []string{"export GREETING=hello"}}}
	shell := exec.Command("bash", "-c", s.script(Job{Stage: Tune, Offset: 1000}))
	shell.Env = append(os.Environ(), "SLURM_ARRAY_TASK_ID=7")
	out, err := shell.Output()
	want := []string{"job", dir, "tune", "--shard", "1007/2000", dir, "hello", ""}
	if got := strings.Split(string(out), "\n"); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestTasksAreCountedByTheirStateAndTheirNote(t *testing.T) {
	var p Progress
	p.count(1, slurm.Pending, note{})
	p.count(2, slurm.Running, note{Runs: 3})
	p.count(3, slurm.Gone, note{Runs: 10, Finished: true})
	p.count(4, slurm.Gone, note{Runs: 4, Error: "first"})
	p.count(5, slurm.Gone, note{Error: "second"})
	want := Progress{Pending: 1, Running: 1, Finished: 1, Ended: 2, Runs: 17, Stopped: []int{4, 5}, Error: "first"}
	if !reflect.DeepEqual(p, want) {
		t.Errorf("got %+v, want %+v", p, want)
	}
}

func TestASubmissionFollowsTheHighestNumber(t *testing.T) {
	f := Beside(filepath.Join(t.TempDir(), "a.db"))
	for _, name := range []string{"9", "10", "shards"} {
		if err := os.MkdirAll(f.path(name), 0o777); err != nil {
			t.Fatal(err)
		}
	}
	if next, err := f.nextSubmission(); err != nil || next != f.path("11") {
		t.Errorf("got %s, %v", next, err)
	}
}
