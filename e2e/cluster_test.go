package e2e

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/testenv"
)

// startSlurm starts a Slurm of the test's own, and returns the variable that
// leads to it. Its arrays hold two tasks, so every study needs offsets.
func startSlurm(t *testing.T, settings ...string) string {
	testenv.Program(t, "sbatch")
	if _, err := exec.LookPath("slurmctld"); err != nil {
		testenv.Program(t, "/usr/sbin/slurmctld")
	}
	if os.Geteuid() != 0 {
		t.Skip("skipped: only root can start Slurm")
	}
	dir, err := os.MkdirTemp("/tmp", "slurm-") // short, for its sockets
	must(t, err)
	script := filepath.Join(testenv.Root(), "scripts", "slurm-up.sh")
	up := exec.Command(script, dir)
	up.Env = append(os.Environ(), "CPUS=32", "MAX_ARRAY=3", "MAX_JOBS=400")
	up.Env = append(up.Env, settings...)
	var listeners []net.Listener
	for _, name := range []string{"PORT", "NODE_PORT", "SECOND_PORT"} {
		l, err := net.Listen("tcp", "127.0.0.1:0")
		must(t, err)
		listeners, up.Env = append(listeners, l), append(up.Env, fmt.Sprint(name, "=", l.Addr().(*net.TCPAddr).Port))
	}
	for _, l := range listeners {
		must(t, l.Close())
	}
	t.Cleanup(func() {
		if out, err := exec.Command(script, dir, "stop").CombinedOutput(); err != nil {
			t.Errorf("stopping Slurm: %v\n%s", err, out)
		}
		_ = os.RemoveAll(dir)
	})
	if out, err := up.CombinedOutput(); err != nil {
		log, _ := os.ReadFile(filepath.Join(dir, "start.log"))
		t.Fatalf("starting Slurm: %v\n%s%s", err, out, log)
	}
	return "SLURM_CONF=" + filepath.Join(dir, "slurm.conf")
}

// A site is a folder on a cluster.
type site struct{ *folder }

func newSite(t *testing.T, slurm, name string) site {
	t.Parallel()
	f := newFolder(t).with(slurm)
	f.dir = f.path(name)
	must(t, os.Mkdir(f.dir, 0o777))
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(f.run("status").stdout, site{f}.logs(""))
		}
	})
	return site{f}
}

type stageState struct {
	Stage                                   string
	Jobs                                    []string
	Pending, Running, Finished, Ended, Runs int
	Stopped                                 []int
}

type clusterState struct {
	Complete    bool
	Done        int
	ConfirmDone int `json:"confirm_done"`
	Jobs        []stageState
	JobsUnknown string `json:"jobs_unknown"` // why Slurm gave no answer
}

func (s site) state() (state clusterState) {
	s.t.Helper()
	s.json(&state, "status")
	return state
}

func (c clusterState) tune() stageState {
	return c.Jobs[slices.IndexFunc(c.Jobs, func(s stageState) bool { return s.Stage == "tune" })]
}

// drain waits until no job of the study is queued.
func (s site) drain() clusterState {
	s.t.Helper()
	eventually(s.t, "the jobs to end", func() bool {
		state := s.state()
		return state.JobsUnknown == "" && !slices.ContainsFunc(state.Jobs, func(s stageState) bool { return s.Pending+s.Running > 0 })
	})
	return s.state()
}

// submit returns what was sent, as "tune 1-2 of 5", and the ids.
func (s site) submit(args ...string) (jobs, ids []string) {
	s.t.Helper()
	out := s.ok(append([]string{"submit"}, args...)...).stdout
	for _, m := range regexp.MustCompile(`(?m)^(\d+) +(\S+) +(.*)$`).FindAllStringSubmatch(out, -1) {
		jobs, ids = append(jobs, strings.TrimSuffix(m[2]+" "+m[3], " -")), append(ids, m[1])
	}
	return jobs, ids
}

func (s site) scancel(ids ...string) {
	s.t.Helper()
	s.slurm("scancel", ids...)
}

// logs returns the logs whose names start so, of all submissions.
func (s site) logs(prefix string) string {
	var text strings.Builder
	for n := 1; n < 9; n++ {
		dir := fmt.Sprintf("sweep.db.slurm/%d/logs/", n)
		entries, _ := os.ReadDir(s.path(dir))
		for _, entry := range entries {
			if strings.HasPrefix(entry.Name(), prefix) {
				fmt.Fprintf(&text, "== %s\n%s", dir+entry.Name(), s.read(dir+entry.Name()))
			}
		}
	}
	return text.String()
}

func (s site) exists(name string) bool {
	_, err := os.Stat(s.path(name))
	return err == nil
}

func wantJobs(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Fatalf("sent %q, want %q", got, want)
	}
}

// gatedModel holds the task that reaches the second seed of a=4 for as long as the
// file "hold" is there, and leaves the task's name. It holds that task's later runs
// too, so none is counted between the child's end and sweep's.
const gatedModel = `
task=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
if [ "$1 $2" = "4 2" ] && [ -e hold ]; then
	: > "held-$task"
	echo "$task" > task.tmp && mv task.tmp task
fi
while [ -e hold ] && [ -e "held-$task" ]; do sleep 0.1; done
echo "$1 $2 $SLURM_CPUS_PER_TASK $FROM_SETUP" >> calls
echo "{\"value\": $((($1 - 4) * ($1 - 4) * 10 + $2))}"
`

const gatedGrid = "program: [sh, model.sh, '{a}', '{seed}']\nparams: {a: [1, 2, 3, 4, 5, 6]}\nseeds: {tune: 3, confirm: 2}\n"

func newGatedSite(t *testing.T, slurm, name string) site {
	s := newSite(t, slurm, name)
	s.write("model.sh", gatedModel)
	s.write("grid.yaml", gatedGrid)
	s.write("hold", "")
	return s
}

// halfWay waits until one task is in the middle of its runs and the others have
// finished, and returns its name. It also waits for the runs so far to be counted,
// since a signal drops those of its last moment as perhaps cut short.
func (s site) halfWay(tasks int) string {
	eventually(s.t, "a task to get half way", func() bool {
		if !s.exists("task") {
			return false
		}
		tune := s.state().tune()
		return tune.Finished == tasks-1 && tune.Runs == strings.Count(s.read("calls"), "\n")
	})
	return strings.TrimSpace(s.read("task"))
}

// sameAsLocal compares the study with that of one process.
func (s site) sameAsLocal(args ...string) {
	s.t.Helper()
	s.ok(append([]string{"run", "--db", "local.db", "--format=json"}, args...)...)
	if got, want := s.export(), s.export("--db", "local.db"); got != want {
		s.t.Errorf("the cluster stored\n%s\nand one process\n%s", got, want)
	}
}

func TestSlurm(t *testing.T) {
	slurm := startSlurm(t)

	t.Run("a task is cancelled and sent again", func(t *testing.T) {
		s := newGatedSite(t, slurm, `it's "50%j" done %`)
		args := []string{"grid.yaml", "--tasks", "3", "--cpus", "2", "--workers", "1", "--time", "20", "--mem", "200M",
			"--partition", "test", "--setup", "export FROM_SETUP='a, b'", "--out", "the report", "--", "--comment", "x, y"}
		jobs, _ := s.submit(args...)
		wantJobs(t, jobs, "tune 1-2 of 3", "tune 3 of 3", "merge", "confirm 1-2 of 3", "last-merge", "report")
		s.write("grid.yaml", "edited: after submission")
		task := s.halfWay(3)
		if state := s.state(); state.Done != 0 || state.tune().Runs < 12 {
			t.Errorf("before a merge, status gave %+v; want the 12 runs of the finished tasks in the shards alone", state)
		}
		s.scancel(task)
		state := s.drain()
		if stopped := state.tune().Stopped; len(stopped) != 1 || state.Done <= 12 || state.Done >= 18 || state.ConfirmDone != 0 {
			t.Fatalf("after the cancellation: %+v; want the task's finished runs, and none confirming", state)
		}
		shard := state.tune().Stopped[0]
		contains(t, s.logs("merge"), fmt.Sprintf("runs are missing: %d of tune, in shards %d of 3", 18-state.Done, shard))
		contains(t, s.logs("confirm"), "tuning is unfinished")
		contains(t, s.read("calls"), "4 1 2 a, b\n")

		s.write("grid.yaml", gatedGrid)
		must(t, os.Remove(s.path("hold")))
		s.write("calls", "")
		jobs, _ = s.submit(args...)
		wantJobs(t, jobs, fmt.Sprintf("tune %d of 3", shard), "merge", "confirm 1-2 of 3", "last-merge", "report")
		if !s.drain().Complete {
			t.Fatal("the study is not complete")
		}
		if got, want := strings.Count(s.read("calls"), "\n"), 18-state.Done+2; got != want {
			t.Errorf("the second submission did %d runs, want %d", got, want)
		}
		if strings.Contains(s.read("the report/report.md"), "sweep tune") {
			t.Error("the report is of an unfinished study")
		}
		contains(t, s.ok(append([]string{"submit"}, args...)...).stdout, "every run is stored")
		s.sameAsLocal("grid.yaml")
	})

	t.Run("only what is not queued is sent", func(t *testing.T) {
		s := newSite(t, slurm, `back\slash`)
		s.write("study/grid.yaml", shardGrid+"  - {data: rows.csv, budget: 2000}\n")
		s.write("study/rows.csv", shardData)
		s.write("hold", "")
		gate := `while [ -e hold ] && [ -n "$SLURM_ARRAY_TASK_ID" ]; do sleep 0.1; done`
		jobs, ids := s.submit("study/grid.yaml", "--tasks", "2", "--per", "N", "--setup", gate)
		wantJobs(t, jobs, "prepare", "tune 1-2 of 2", "merge", "confirm 1-2 of 2", "last-merge", "report")
		eventually(t, "the tasks to start", func() bool { return s.state().tune().Running == 2 })
		contains(t, s.ok("submit", "--per", "N").stdout, "Nothing to submit")
		s.expect(2, []string{"still queued", "scancel"}, "submit", "--per", "N", "--tasks", "3")
		s.scancel(ids[1] + "_2")
		jobs, _ = s.submit("--per", "N", "--setup", `until [ -e go ]; do sleep 0.1; done`)
		wantJobs(t, jobs, "tune 2 of 2")
		must(t, os.Remove(s.path("hold")))
		eventually(t, "the first task to finish", func() bool { return s.state().tune().Finished == 1 })
		s.write("go", "")
		if !s.drain().Complete {
			t.Fatal("the queued merge did not wait for the new task")
		}
		contains(t, s.logs("tune"), "tune 2/2: ")
		contains(t, s.ok("status", "study/grid.yaml").stdout, "Complete")
		s.sameAsLocal("study/grid.yaml", "--per", "N")
	})

	t.Run("a search goes to one shard whole", func(t *testing.T) {
		s := newSite(t, slurm, "search")
		s.write("grid.yaml", "problems: [rosenbrock-abs-1e-3]\nbudget: 300\nnu: 1e-8\nalpha: {log: [1e-6, 1e-2]}\n"+
			"methods: {fd: , ss: {N: 1}}\nseeds: {tune: 2, confirm: 2}\nsearch: {method: bayes, runs: 20}")
		jobs, _ := s.submit("grid.yaml", "--tasks", "3", "--top", "2")
		wantJobs(t, jobs, "tune 1-2 of 3", "merge", "confirm 1-2 of 3", "confirm 3 of 3", "last-merge", "report")
		if state := s.drain(); !state.Complete || state.Done != 40 {
			t.Errorf("%+v; want a complete study with 40 tuning runs", state)
		}
		s.sameAsLocal("grid.yaml", "--top", "2")
	})

	t.Run("a race has the same winners", func(t *testing.T) {
		s := newSite(t, slurm, "race")
		s.write("grid.yaml", shardGrid)
		jobs, _ := s.submit("grid.yaml", "--tasks", "2", "--race", "--format", "json")
		wantJobs(t, jobs, "tune 1-2 of 2", "merge", "finish 1-2 of 2", "confirm 1-2 of 2", "last-merge", "report")
		if state := s.drain(); !state.Complete || state.Done >= shardRuns {
			t.Errorf("%+v; want a complete study with fewer than %d tuning runs", state, shardRuns)
		}
		s.ok("run", "grid.yaml", "--db", "local.db")
		type leaders struct {
			Problems []struct {
				Methods []struct {
					Params map[string]float64
					Score  float64
				}
			}
		}
		var got, want leaders
		s.json(&got, "status")
		if s.json(&want, "status", "--db", "local.db"); !reflect.DeepEqual(got, want) {
			t.Errorf("the winners are %+v, and those of one process without racing %+v", got, want)
		}
		// All of fd is the line through its winner: 2 problems × (10 steps × 3 seeds + 4).
		if rows := s.rows("--method", "fd"); len(rows) != 68 {
			t.Errorf("fd has %d runs, want 68", len(rows))
		}
		contains(t, s.read("sweep.db.slurm/report/report.json"), `"complete"`)
	})

	t.Run("a changed script stops the tasks", func(t *testing.T) {
		s := newGatedSite(t, slurm, "changed")
		s.submit("grid.yaml", "--tasks", "2")
		s.halfWay(2)
		s.write("model.sh", gatedModel+"# changed\n")
		must(t, os.Remove(s.path("hold")))
		if state := s.drain(); state.Complete || len(state.tune().Stopped) != 1 {
			t.Errorf("%+v; want one stopped task", state)
		}
		contains(t, s.logs("confirm"), "model.sh changed since the study was submitted")
		contains(t, s.ok("status").stdout, "tune stopped in shards", "model.sh changed")
	})

	t.Run("cancelling every job keeps the finished runs", func(t *testing.T) {
		s := newGatedSite(t, slurm, "all")
		_, ids := s.submit("grid.yaml", "--tasks", "2")
		s.halfWay(2)
		slices.Reverse(ids) // so that none starts because another has ended
		for _, id := range ids {
			s.scancel(id)
		}
		s.drain()
		must(t, os.Remove(s.path("hold")))
		s.submit("grid.yaml", "--tasks", "1")
		if state := s.drain(); !state.Complete || strings.Count(s.read("calls"), "\n") != 20 {
			t.Errorf("%+v after these runs; want each of 20 once\n%s", state, s.read("calls"))
		}
		contains(t, s.with("PATH="+filepath.Dir(binary)).ok("status", "--format=json").stdout, `"complete":true`, "no Slurm")
	})

	t.Run("refusals", func(t *testing.T) {
		s := newSite(t, slurm, "refused")
		s.write("grid.yaml", shardGrid)
		s.expect(1, []string{"nothing is submitted", "partition"}, "submit", "grid.yaml", "--partition", "absent")
		s.expect(2, []string{"400", "MaxJobCount"}, "submit", "quick", "--tasks", "500")
		s.expect(2, []string{"sweep data fetch"}, "submit", "paper")
		if jobs := s.state().Jobs; len(jobs) > 0 {
			t.Errorf("sent %+v", jobs)
		}
	})
}
