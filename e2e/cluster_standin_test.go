package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// These tests put small scripts in the place of Slurm's commands, for what a real
// Slurm on one node cannot be made to do.

// standIn puts a script first on the PATH of a site. It writes each of its calls
// into the file NAME.calls.
func (s site) standIn(name, script string) site {
	s.write("bin/"+name, "#!/bin/sh\necho \"$*\" >> "+name+".calls\n"+script+"\n")
	must(s.t, os.Chmod(s.path("bin/"+name), 0o755))
	return site{s.with("PATH=" + strings.Join([]string{s.path("bin"), filepath.Dir(binary), os.Getenv("PATH")}, ":"))}
}

// newStandInSite returns a site whose Slurm takes every job, and runs none.
func newStandInSite(t *testing.T) site {
	s := site{newFolder(t)}
	s.write("model.sh", gatedModel)
	s.write("grid.yaml", gatedGrid)
	s.standIn("scontrol", `[ "$2" != config ] || echo "ClusterName = east"`)
	s.standIn("sinfo", "")
	s.standIn("squeue", "")
	s.standIn("scancel", "")
	return s.standIn("sbatch", "grep -c . sbatch.calls")
}

func TestInAFederationEveryJobStaysOnThisCluster(t *testing.T) {
	s := newStandInSite(t)
	if out := s.ok("submit", "grid.yaml", "--dry-run").stdout; strings.Contains(out, "--clusters") {
		t.Errorf("outside a federation, --clusters needs an accounting database:\n%s", out)
	}
	s.standIn("scontrol", `case $2 in
config) echo "ClusterName             = east" ;;
federation) printf 'Federation: campus\nSelf:       east:127.0.0.1:6817 ID:1 FedState:ACTIVE Features:\n' ;;
esac`)
	s.standIn("sbatch", `echo "$(grep -c . sbatch.calls);east"`)
	jobs, _ := s.submit("grid.yaml", "--tasks", "2")
	wantJobs(t, jobs, "tune 1-2 of 2", "merge", "confirm 1-2 of 2", "last-merge", "report")
	if calls := s.read("sbatch.calls"); strings.Count(calls, " --clusters=east ") != len(jobs) {
		t.Errorf("not every job names the cluster:\n%s", calls)
	}
}

func TestSubmitRefusesWhatWouldChangeItsJobs(t *testing.T) {
	s := newStandInSite(t)
	for _, variable := range []string{"SBATCH_CLUSTERS=west", "SBATCH_WAIT=1", "SBATCH_ARRAY_INX=1-3"} {
		name, _, _ := strings.Cut(variable, "=")
		s.with(variable).expect(2, []string{"unset " + name}, "submit", "grid.yaml")
	}
	for _, option := range []string{"--cluster=west", "--quiet", "-HW"} {
		s.expect(2, []string{"cannot be passed on"}, "submit", "grid.yaml", "--", option)
	}
	if s.exists("sbatch.calls") || s.exists("sweep.db") {
		t.Errorf("a refused submission left %q", s.files())
	}
	s.with("SBATCH_CLUSTERS=east", "SBATCH_WAIT=0", "SBATCH_WAIT_ALL_NODES=1").ok("submit", "grid.yaml")
}

func TestSubmitSaysOnlyWhatItKnowsOfItsJobs(t *testing.T) {
	s := newStandInSite(t)
	s.standIn("sbatch", "")
	if said := s.expect(1, []string{"no job id", "may be queued"}, "submit", "grid.yaml").stderr; strings.Contains(said, "nothing is submitted") {
		t.Errorf("sbatch succeeded, and submit said: %s", said)
	}
	s.standIn("sbatch", `case $* in *sweep-merge*) exit 1 ;; esac; echo 71`)
	s.standIn("scancel", "exit 1")
	s.expect(1, []string{"could not be cancelled", "scancel 71"}, "submit", "grid.yaml")
}

func TestOnlyADamagedShardIsSetAside(t *testing.T) {
	const unreadable, damaged = "sweep.db.slurm/shards/tune-1-of-2.db", "sweep.db.slurm/shards/tune-2-of-2.db"
	s := newStandInSite(t)
	s.submit("grid.yaml", "--tasks", "2")
	s.ok("job", "sweep.db.slurm/1", "tune", "--shard", "1/2")
	s.write(damaged, "not a database")
	// A link to itself cannot be read, even by root.
	must(t, os.Rename(s.path(unreadable), s.path("healthy")))
	must(t, os.Symlink(s.path(unreadable), s.path(unreadable)))
	s.expect(1, []string{"stays for the next merge", "runs are missing"}, "job", "sweep.db.slurm/1", "merge")
	aside, _ := os.ReadDir(s.path("sweep.db.slurm/aside"))
	if len(aside) != 1 || !strings.HasSuffix(aside[0].Name(), filepath.Base(damaged)) {
		t.Fatalf("set aside %v; want only the damaged shard", aside)
	}

	must(t, os.Rename(s.path("healthy"), s.path(unreadable)))
	jobs, _ := s.submit("grid.yaml", "--tasks", "2", "--keep-runs") // the stand-ins write in the folder
	wantJobs(t, jobs, "tune 2 of 2", "merge", "confirm 1-2 of 2", "last-merge", "report")
}
