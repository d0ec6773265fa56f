package e2e

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// slurm runs one of Slurm's commands, which must succeed, and returns what it printed.
func (s site) slurm(program string, args ...string) string {
	s.t.Helper()
	got := s.launch(s.command(program, args...)).wait()
	if got.code != 0 {
		s.t.Fatalf("%s %q: %s", program, args, got.stderr)
	}
	return got.stdout
}

// queued returns the ids of the jobs that were submitted from this folder and have yet to end.
func (s site) queued() (ids []string) {
	for line := range strings.Lines(s.slurm("squeue", "--noheader", "--states=PENDING,RUNNING", "--format=%F %o")) {
		if id, script, _ := strings.Cut(line, " "); strings.HasPrefix(script, s.dir) {
			ids = append(ids, id)
		}
	}
	return ids
}

// wrapSbatch puts a script in front of sbatch, in which $sbatch is the real one.
func (s site) wrapSbatch(script string) site {
	sbatch, err := exec.LookPath("sbatch")
	must(s.t, err)
	return s.standIn("sbatch", "sbatch='"+sbatch+"'\n"+script)
}

func TestSlurmQueue(t *testing.T) {
	slurm := startSlurm(t)

	t.Run("an array that has partly ended is made to wait", func(t *testing.T) {
		s := newGatedSite(t, slurm, "partly")
		_, ids := s.submit("grid.yaml", "--tasks", "2", "--", "--hold")
		tune, confirm := ids[0], ids[2]
		// Changing one task gives it a record of its own, which Slurm keeps after its end.
		s.slurm("scontrol", "update", "JobId="+confirm+"_1", "Comment=apart")
		s.scancel(tune+"_2", confirm+"_1")
		jobs, again := s.submit("grid.yaml", "--", "--hold")
		wantJobs(t, jobs, "tune 2 of 2", "confirm 1 of 2")
		contains(t, s.slurm("squeue", "--noheader", "--format=%E", "--jobs="+confirm), "afterany:"+again[0]+"_")
	})

	for name, limit := range map[string]string{"with a time limit": "30", "without a time limit": "unlimited"} {
		t.Run("a requeued task is not sent twice "+name, func(t *testing.T) {
			s := newGatedSite(t, slurm, "requeued")
			// A task that ignores SIGTERM shows as COMPLETING until it is killed.
			linger := `trap '' TERM; : > "started-$SLURM_ARRAY_TASK_ID"; while [ -e hold ]; do sleep 0.2 || :; done; exit`
			args := []string{"grid.yaml", "--tasks", "2", "--time", limit, "--setup", linger}
			_, ids := s.submit(args...)
			eventually(t, "the tasks to start", func() bool { return s.exists("started-1") && s.exists("started-2") })
			s.slurm("scontrol", "requeue", ids[0]+"_1")
			s.scancel(ids[0] + "_2")
			jobs, _ := s.submit(append(args, "--", "--hold")...)
			wantJobs(t, jobs, "tune 2 of 2")
			if tune := s.state().tune(); tune.Pending != 2 {
				t.Errorf("status gives %+v; want two pending tasks", tune)
			}
			must(t, os.Remove(s.path("hold")))
		})
	}

	t.Run("a job is found when sbatch gives no id", func(t *testing.T) {
		s := newGatedSite(t, slurm, "silent").wrapSbatch(`case $* in
*sweep-merge*) "$sbatch" "$@" > /dev/null; echo "Socket timed out on send/recv operation" >&2; exit 1 ;;
*) "$sbatch" --quiet "$@" ;;
esac`)
		_, ids := s.submit("grid.yaml", "--tasks", "2", "--", "--hold")
		if queued := s.queued(); len(ids) != 5 || len(queued) != 5 {
			t.Errorf("submit names the jobs %q, and Slurm %q; want five", ids, queued)
		}
		contains(t, s.ok("submit", "grid.yaml").stdout, "Nothing to submit")
	})

	t.Run("scancel's variables do not save jobs that are taken back", func(t *testing.T) {
		s := newGatedSite(t, slurm, "taken back").wrapSbatch(`case $* in *sweep-report*) exit 1 ;; esac; "$sbatch" "$@"`)
		s.with("SCANCEL_INTERACTIVE=true", "SCANCEL_STATE=RUNNING").expect(1, []string{"are cancelled"},
			"submit", "grid.yaml", "--tasks", "2", "--", "--hold")
		if queued := s.queued(); len(queued) > 0 {
			t.Errorf("the jobs %q are still queued", queued)
		}
	})
}
