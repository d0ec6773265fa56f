package machine

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

// inOwnProcess reports whether the test runs in a process of its own, where it may
// set limits. If not, it runs the test again in one.
func inOwnProcess(t *testing.T, env ...string) bool {
	if os.Getenv("OWN_PROCESS") != "" {
		return true
	}
	cmd := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	cmd.Env = append(env, "OWN_PROCESS=1")
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
	return false
}

func TestMemoryIsTheLimitOfAParentCgroup(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("skipped: only root can give a process another /proc")
	}
	const limit = "209715200"
	for version, files := range map[string]map[string]string{
		"v1": {
			"proc/self/cgroup":    "4:memory:/slurm/job_7/task_0\n",
			"proc/self/mountinfo": "40 36 0:36 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n",
			"sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes":        limit,
			"sys/fs/cgroup/memory/slurm/job_7/task_0/memory.limit_in_bytes": "9223372036854771712",
			"sys/fs/cgroup/memory/slurm/job_7/task_0/memory.stat":           "hierarchical_memory_limit " + limit + "\n",
		},
		"v2": {
			"proc/self/cgroup":                            "0::/slurm/job_7/task_0\n",
			"proc/self/mountinfo":                         "46 36 0:42 / /sys/fs/cgroup rw - cgroup2 cgroup2 rw\n",
			"sys/fs/cgroup/slurm/memory.max":              "419430400",
			"sys/fs/cgroup/slurm/job_7/memory.max":        limit,
			"sys/fs/cgroup/slurm/job_7/task_0/memory.max": "max",
		},
	} {
		t.Run(version, func(t *testing.T) {
			root := os.Getenv("ROOT")
			if os.Getenv("OWN_PROCESS") == "" {
				root = t.TempDir()
			}
			if !inOwnProcess(t, "ROOT="+root) {
				return
			}
			for name, text := range files {
				path := filepath.Join(root, name)
				if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o666)); err != nil {
					t.Fatal(err)
				}
			}
			if err := unix.Chroot(root); err != nil {
				t.Fatal(err)
			}
			if got := fmt.Sprint(Memory()); got != limit {
				t.Errorf("Memory() = %s, want %s", got, limit)
			}
			if !t.Failed() {
				unix.Exit(0) // a coverage run could not write its files from here
			}
		})
	}
}

func TestMemoryIsWhatAUlimitLeaves(t *testing.T) {
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("skipped: the race detector cannot map its own memory under a ulimit")
	}
	const room = 400 << 20
	for field, resource := range map[string]int{"VmSize": unix.RLIMIT_AS, "VmData": unix.RLIMIT_DATA} {
		t.Run(field, func(t *testing.T) {
			if !inOwnProcess(t, "GOMAXPROCS=1", "MALLOC_ARENA_MAX=1") {
				return
			}
			status, _ := os.ReadFile("/proc/self/status")
			_, rest, _ := strings.Cut(string(status), field+":")
			var kibibytes uint64
			if _, err := fmt.Sscan(rest, &kibibytes); err != nil {
				t.Fatal(err)
			}
			limit := kibibytes<<10 + room
			if err := unix.Setrlimit(resource, &unix.Rlimit{Cur: limit, Max: limit}); err != nil {
				t.Fatal(err)
			}
			// Memory that was used and freed is still there for the next run.
			for _, size := range []int{room / 2, 0} {
				if got := Memory(); got < room*3/4 || got > room*5/4 {
					t.Fatalf("Memory() = %d before a run of %d bytes; want about %d", got, size, room)
				}
				runtime.KeepAlive(make([]byte, size))
				runtime.GC()
			}
		})
	}
}
