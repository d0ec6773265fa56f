package slurm

import (
	"cmp"
	"context"
	"os"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// A Site describes the cluster that Slurm's commands talk to.
type Site struct {
	Cluster   string // its name
	Federated bool   // whether other clusters of a federation may run its jobs
	MaxArray  int    // the largest index of an array, and so the most tasks in one
	MaxJobs   int    // the most jobs that Slurm holds at once; each task counts
}

// defaultSite has the limits of a Slurm that sets none.
var defaultSite = Site{MaxArray: 1000, MaxJobs: 10000}

// DescribeSite asks Slurm about its cluster. Beside an error it returns Slurm's defaults.
func DescribeSite(ctx context.Context) (Site, error) {
	config, err := call(ctx, "scontrol", "show", "config")
	if err != nil {
		return defaultSite, err
	}
	site := parseConfig(config)
	// A Slurm that does not know this command has no federations.
	federation, _ := call(ctx, "scontrol", "show", "federation")
	site.Federated = strings.Contains(federation, "Federation:")
	return site, nil
}

// parseConfig reads what `scontrol show config` prints.
func parseConfig(config string) Site {
	text := func(key string) string {
		if m := regexp.MustCompile(`(?i)\b` + key + `\s*=\s*([^\s,]+)`).FindStringSubmatch(config); m != nil {
			return m[1]
		}
		return ""
	}
	number := func(key string, fallback int) int {
		if n, err := strconv.Atoi(text(key)); err == nil {
			return n
		}
		return fallback
	}
	array := number("MaxArraySize", defaultSite.MaxArray+1) - 1
	return Site{
		Cluster:  text("ClusterName"),
		MaxArray: min(array, number("max_array_tasks", array)),
		MaxJobs:  number("MaxJobCount", defaultSite.MaxJobs),
	}
}

// TimeLimit returns the time limit of a job with these options, or 0 if it has none.
// As in sbatch, an option comes before a variable, and that before the partition's limit.
func TimeLimit(ctx context.Context, options Options) time.Duration {
	if text := cmp.Or(options.value("time", "t"), os.Getenv("SBATCH_TIMELIMIT")); text != "" {
		limit, _ := ParseTime(text) // sbatch will refuse a bad one
		return limit
	}
	return partitionTime(ctx, cmp.Or(options.value("partition", "p"), os.Getenv("SBATCH_PARTITION")))
}

// partitionTime returns the time limit of a job that asks for none, or 0 if it has
// none. An empty name means the default partition.
func partitionTime(ctx context.Context, partition string) time.Duration {
	out, _ := call(ctx, "sinfo", "--noheader", "--format=%P %L %l")
	for line := range strings.Lines(out) {
		fields := strings.Fields(line)
		if len(fields) != 3 {
			continue
		}
		if name, isDefault := strings.CutSuffix(fields[0], "*"); name != partition && (partition != "" || !isDefault) {
			continue
		}
		for _, text := range fields[1:] {
			if limit, err := ParseTime(text); err == nil {
				return limit
			}
		}
	}
	return 0
}
