package machine

import (
	"fmt"
	"math"
	"os"
	"runtime"

	"github.com/KimMachineGun/automemlimit/memlimit"
	"golang.org/x/sys/unix"
)

// systemLimits returns the limits on this process's memory, in bytes. One that is
// not set, or cannot be read, is 0.
func systemLimits() []int64 {
	// This is the smallest limit of the process's cgroup and of those above it.
	// Slurm and systemd put the limit on a parent.
	cgroup, _ := memlimit.FromCgroup()
	all, data := mappedOutsideHeap()
	return []int64{physicalMemory(), int64(cgroup), roomUnder(unix.RLIMIT_AS, all), roomUnder(unix.RLIMIT_DATA, data)}
}

func physicalMemory() int64 {
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) != nil {
		return 0
	}
	return int64(info.Totalram) * int64(info.Unit)
}

// roomUnder returns what a ulimit leaves beyond the bytes that are taken, or 0 if
// it is not set.
func roomUnder(resource int, taken int64) int64 {
	var limit unix.Rlimit
	if unix.Getrlimit(resource, &limit) != nil || limit.Cur > math.MaxInt64 {
		return 0
	}
	return max(int64(limit.Cur)-taken, 1)
}

// mappedOutsideHeap returns the bytes of address space that runs cannot use, as
// `ulimit -v` and `ulimit -d` count them. Go's runtime alone reserves about a
// gigabyte. The heap is left out because a later run reuses what an earlier one freed.
func mappedOutsideHeap() (all, data int64) {
	statm, _ := os.ReadFile("/proc/self/statm")
	var other int64
	if _, err := fmt.Sscan(string(statm), &all, &other, &other, &other, &other, &data); err != nil {
		return 0, 0
	}
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	page, heap := int64(os.Getpagesize()), int64(stats.HeapSys)
	return max(all*page-heap, 0), max(data*page-heap, 0)
}
