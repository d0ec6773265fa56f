// Package machine tells what this process may use, and what program it is.
package machine

import (
	"os"
	"runtime"
	"runtime/debug"
	"strconv"
)

// CPUs returns how many CPUs this process may use. Slurm does not always pin a
// task to those that it gave it, so its variables count too.
func CPUs() int {
	cpus := runtime.GOMAXPROCS(0) // minds affinity and cgroups
	for _, name := range []string{"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"} {
		if n := numberIn(name); n > 0 {
			return min(cpus, int(n))
		}
	}
	return cpus
}

// numberIn returns the whole number in an environment variable, or 0 if it holds none.
func numberIn(variable string) int64 {
	n, err := strconv.ParseUint(os.Getenv(variable), 10, 31)
	if err != nil {
		return 0
	}
	return int64(n)
}

// wheelVersion is set by the linker for the binary in a wheel of sweepkit.
var wheelVersion string

// Version returns the version of the wheel or the module that this program was built from.
func Version() string {
	if wheelVersion != "" {
		return wheelVersion
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == "github.com/sweep/sweep" && m.Version != "" {
				return m.Version
			}
		}
	}
	return "(devel)"
}
