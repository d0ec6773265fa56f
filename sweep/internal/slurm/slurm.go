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
	"strings"
	"time"

	"github.com/sweep/sweep/internal/usage"
)

// ErrAbsent is wrapped by the error of any function here if Slurm is not installed.
var ErrAbsent = errors.New("this machine has no Slurm")

// ErrUnsure is wrapped by an error of Submit if Slurm may have taken the job.
var ErrUnsure = errors.New("the job may be queued, so look at `squeue --me` before you submit again")

// call runs one of Slurm's commands, and returns what it printed.
func call(ctx context.Context, program string, args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stderr = &stderr
	cmd.WaitDelay = time.Second
	cmd.Env = commandEnvironment()
	out, err := cmd.Output()
	if errors.Is(err, exec.ErrNotFound) {
		return "", usage.Errorf("%w: %s is not on the PATH", ErrAbsent, program)
	} else if err != nil {
		return "", fmt.Errorf("%s failed (%w): %s", program, err, strings.TrimSpace(stderr.String()))
	}
	return string(out), nil
}

// Submit calls sbatch with some options and a script, and returns the job's id.
// The script's path must be one that no other queued job has.
func Submit(ctx context.Context, options []string, script string) (string, error) {
	out, err := call(ctx, "sbatch", slices.Concat([]string{"--parsable"}, options, []string{script})...)
	if errors.Is(err, ErrAbsent) {
		return "", err
	}
	// A site's wrapper may print more lines.
	if ids := jobID.FindAllStringSubmatch(out, -1); err == nil && ids != nil {
		return ids[len(ids)-1][1], nil
	}
	// The job may be queued all the same: sbatch can time out after the controller
	// took the job, and a site's wrapper or defaults can hide the id.
	tasks, queueErr := Queue(ctx, os.Getuid())
	for _, t := range tasks {
		if t.Script == script && t.State != Ending {
			return t.Job, nil
		}
	}
	switch {
	case err == nil:
		return "", fmt.Errorf("sbatch printed no job id, but %q; %w", out, ErrUnsure)
	case queueErr != nil:
		return "", fmt.Errorf("%w; %w", err, ErrUnsure)
	}
	return "", err
}

// jobID matches the line of `sbatch --parsable`: an id, and perhaps a cluster's name.
var jobID = regexp.MustCompile(`(?m)^(\d+)(;.*)?$`)

// After returns the dependency on the end of some jobs, however they end.
// Behind afterok, a failed task would leave a job waiting for ever.
func After(ids []string) string { return "afterany:" + strings.Join(ids, ":") }

// TasksOf names some tasks of an array, as in "71_[1-3,7]". The indices ascend.
func TasksOf(id string, indices []int) string { return id + "_[" + Ranges(indices) + "]" }

// Postpone makes a pending job wait for other jobs. For an array, give it the
// pending tasks with TasksOf: scontrol fails on an array of which a task has ended.
func Postpone(ctx context.Context, id string, after []string) error {
	_, err := call(ctx, "scontrol", "update", "JobId="+id, "Dependency="+After(after))
	return err
}

// Cancel ends jobs.
func Cancel(ctx context.Context, ids []string) error {
	_, err := call(ctx, "scancel", ids...)
	return err
}
