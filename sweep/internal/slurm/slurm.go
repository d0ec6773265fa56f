// Package slurm calls Slurm's own commands. It needs no accounting database.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/sweep/sweep/internal/usage"
)

// ErrAbsent is wrapped by the error of any function here if Slurm is not installed.
var ErrAbsent = errors.New("this machine has no Slurm")

func call(ctx context.Context, program string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, program, args...)
	var stderr bytes.Buffer
	cmd.Stderr, cmd.WaitDelay = &stderr, time.Second
	// The first two would filter or reshape what we read. The others describe the
	// allocation that this process runs in, and a new job would inherit them.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return slices.ContainsFunc([]string{"SQUEUE_", "SINFO_", "SLURM_CPUS_", "SLURM_MEM_PER_"},
			func(prefix string) bool { return strings.HasPrefix(entry, prefix) })
	})
	out, err := cmd.Output()
	if errors.Is(err, exec.ErrNotFound) {
		return "", usage.Errorf("%w: %s is not on the PATH", ErrAbsent, program)
	} else if err != nil {
		return "", fmt.Errorf("%s failed (%w): %s", program, err, strings.TrimSpace(stderr.String()))
	}
	return string(out), nil
}

// Limits are those of a site.
type Limits struct {
	Array int // the largest index of an array, and so the most tasks in one
	Jobs  int // the most jobs that Slurm holds at once; each task counts
}

// defaultLimits are those of a Slurm that sets none.
var defaultLimits = Limits{Array: 1000, Jobs: 10000}

// SiteLimits asks Slurm for its limits.
func SiteLimits(ctx context.Context) (Limits, error) {
	config, err := call(ctx, "scontrol", "show", "config")
	return parseLimits(config), err
}

func parseLimits(config string) Limits {
	read := func(key string, fallback int) int {
		if m := regexp.MustCompile(`(?i)\b` + key + `\s*=\s*(\d+)`).FindStringSubmatch(config); m != nil {
			fallback, _ = strconv.Atoi(m[1])
		}
		return fallback
	}
	array := read("MaxArraySize", defaultLimits.Array+1) - 1
	return Limits{Array: min(array, read("max_array_tasks", array)), Jobs: read("MaxJobCount", defaultLimits.Jobs)}
}

// PartitionTime returns the time limit of a job that asks for none, or 0 if it has
// none. An empty name means the default partition.
func PartitionTime(ctx context.Context, partition string) time.Duration {
	out, _ := call(ctx, "sinfo", "--noheader", "--format=%P %L %l")
	for line := range strings.Lines(out) {
		fields := strings.Fields(line)
		if len(fields) != 3 {
			continue
		}
		if name, usual := strings.CutSuffix(fields[0], "*"); name != partition && (partition != "" || !usual) {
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

// Submit calls sbatch, and returns the job's id.
func Submit(ctx context.Context, args []string) (string, error) {
	out, err := call(ctx, "sbatch", append([]string{"--parsable"}, args...)...)
	if err != nil {
		return "", err
	}
	// A site's wrapper may print more lines.
	ids := regexp.MustCompile(`(?m)^(\d+)(;.*)?$`).FindAllStringSubmatch(out, -1)
	if ids == nil {
		return "", fmt.Errorf("sbatch printed no job id, but %q", out)
	}
	return ids[len(ids)-1][1], nil
}

// After returns the dependency on the end of some jobs, however they end.
// Behind afterok, a failed task would leave a job waiting for ever.
func After(ids []string) string { return "afterany:" + strings.Join(ids, ":") }

// Postpone makes a job that has not started wait for these jobs.
func Postpone(ctx context.Context, id string, after []string) error {
	_, err := call(ctx, "scontrol", "update", "JobId="+id, "Dependency="+After(after))
	return err
}

// Cancel ends jobs.
func Cancel(ctx context.Context, ids []string) error {
	_, err := call(ctx, "scancel", ids...)
	return err
}

// A Task is a job in the queue, or one task of an array.
type Task struct {
	Job    string // for a task, the id of its array
	Index  int    // 0 outside an array
	State  string // PENDING, RUNNING, COMPLETING, …
	Script string // the path given to sbatch
}

// Queue returns a user's jobs that have not ended.
func Queue(ctx context.Context, uid int) ([]Task, error) {
	// By user, since squeue fails on the id of a job that it has forgotten.
	out, err := call(ctx, "squeue", "--noheader", "--all", "--array", "--user="+strconv.Itoa(uid), "--format=%F|%K|%T|%o")
	var tasks []Task
	for line := range strings.Lines(out) {
		if fields := strings.SplitN(strings.TrimSuffix(line, "\n"), "|", 4); len(fields) == 4 {
			index, _ := strconv.Atoi(fields[1])
			tasks = append(tasks, Task{Job: fields[0], Index: index, State: fields[2], Script: fields[3]})
		}
	}
	return tasks, err
}
