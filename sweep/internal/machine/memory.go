package machine

import (
	"cmp"
	"math"

	"github.com/dustin/go-humanize"
)

// Memory returns how many bytes this process may use, or 0 if that is unknown.
// It is the smallest of the machine's memory, the limits that the system puts on
// the process, and what Slurm gave the job.
func Memory() int64 {
	var smallest int64
	for _, limit := range append(systemLimits(), slurmMemory()) {
		if limit > 0 && (smallest == 0 || limit < smallest) {
			smallest = limit
		}
	}
	return smallest
}

// slurmMemory returns the bytes that Slurm gave this job on this node, or 0.
// A site without cgroups enforces that limit too, by killing the job.
func slurmMemory() int64 {
	cpus := cmp.Or(numberIn("SLURM_CPUS_ON_NODE"), numberIn("SLURM_CPUS_PER_TASK"), 1)
	mebibytes := cmp.Or(numberIn("SLURM_MEM_PER_NODE"), numberIn("SLURM_MEM_PER_CPU")*cpus)
	return min(mebibytes, math.MaxInt64>>20) << 20
}

// FormatBytes writes a size for people, with three digits: "210 MB" or "1.60 GB".
func FormatBytes(bytes float64) string {
	return humanize.BytesN(uint64(min(bytes, math.MaxInt64)), 3)
}
