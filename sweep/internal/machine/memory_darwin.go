package machine

import "golang.org/x/sys/unix"

// systemLimits returns the machine's memory in bytes. macOS has no cgroups, and
// does not hold a process to `ulimit -v`.
func systemLimits() []int64 {
	bytes, _ := unix.SysctlUint64("hw.memsize")
	return []int64{int64(bytes)}
}
