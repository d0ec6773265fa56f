package machine

import (
	"math"
	"strings"
	"testing"
)

func TestMemoryIsWhatSlurmGaveTheJob(t *testing.T) {
	for variables, mebibytes := range map[string]int64{
		"MEM_PER_NODE=200":                                   200,
		"MEM_PER_CPU=50":                                     50,
		"MEM_PER_CPU=50 CPUS_PER_TASK=3":                     150,
		"MEM_PER_CPU=50 CPUS_PER_TASK=1 CPUS_ON_NODE=2":      100, // a whole core of two threads
		"MEM_PER_CPU=50 CPUS_ON_NODE=4 MEM_PER_NODE=invalid": 200,
	} {
		for _, name := range []string{"MEM_PER_NODE", "MEM_PER_CPU", "CPUS_PER_TASK", "CPUS_ON_NODE"} {
			t.Setenv("SLURM_"+name, "")
		}
		for _, variable := range strings.Fields(variables) {
			name, value, _ := strings.Cut(variable, "=")
			t.Setenv("SLURM_"+name, value)
		}
		if got := Memory(); got != mebibytes<<20 {
			t.Errorf("with %s, Memory() = %d; want %d MiB", variables, got, mebibytes)
		}
	}
}

func TestFormatBytes(t *testing.T) {
	for bytes, want := range map[float64]string{999: "999 B", 1000: "1.00 kB", 200 << 20: "210 MB",
		16.44e9: "16.4 GB", 8e12: "8.00 TB", math.Inf(1): "9.22 EB"} {
		if got := FormatBytes(bytes); got != want {
			t.Errorf("FormatBytes(%g) = %q, want %q", bytes, got, want)
		}
	}
}
