// Package machine tells what this process may use, and what program it is.
package machine

import (
	"os"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
)

// CPUs returns how many CPUs this process may use. Slurm does not always pin a
// task to those that it gave it, so its variables count too.
func CPUs() int {
	cpus := runtime.GOMAXPROCS(0) // minds affinity and cgroups
	for _, name := range []string{"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"} {
		if n, err := strconv.Atoi(os.Getenv(name)); err == nil && n > 0 {
			return min(cpus, n)
		}
	}
	return cpus
}

// Memory returns how many bytes this process may use, or 0 if that is unknown.
func Memory() int64 {
	bytes := physicalMemory()
	limit := func(text string, unit int64) {
		if n, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64); err == nil && n > 0 && n < bytes/unit {
			bytes = n * unit
		}
	}
	for _, path := range []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"} {
		text, _ := os.ReadFile(path)
		limit(string(text), 1)
	}
	limit(os.Getenv("SLURM_MEM_PER_NODE"), 1<<20)
	return bytes
}

// Version returns the version of the module that this program was built from.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == "github.com/sweep/sweep" && m.Version != "" {
				return m.Version
			}
		}
	}
	return "(devel)"
}
