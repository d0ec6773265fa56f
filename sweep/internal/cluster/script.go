package cluster

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/escape"
	"github.com/sweep/sweep/sweep/internal/slurm"
)

// A Request says what to ask of Slurm.
type Request struct {
	CPUs    int              // for each task; 0 leaves it to Slurm. A single job needs only one.
	Options []string         // for every call of sbatch, after ours
	GPUs    slurm.GPURequest // for each task that does runs
	Setup   []string         // shell lines that run before the binary
	WorkDir string
}

// words joins words as a shell needs them.
func words(list []string) string {
	quoted := make([]string, len(list))
	for i, word := range list {
		quoted[i] = escape.Shell(word)
	}
	return strings.Join(quoted, " ")
}

// slurmCanLog is false for a path with a backslash: Slurm drops that, and the job
// then fails for want of the folder.
func (s *Submission) slurmCanLog() bool { return !strings.Contains(s.dir, `\`) }

// options returns the options of sbatch for a job. They stay off "#SBATCH" lines, which have a
// quoting of their own.
func (s *Submission) options(j Job) []string {
	args, gpus := []string{"--job-name=sweep-" + string(j.Stage)}, s.request.GPUs.Counted
	if j.Stage == Tune && s.frozen.Steps > 0 {
		// With --no-kill, the job outlives any node but its first.
		args, gpus = append(args, fmt.Sprint("--ntasks=", s.frozen.Steps), "--no-kill"), nil
		if s.frozen.GPUs != "" {
			gpus = []string{"--gpus-per-task=" + s.frozen.GPUs}
		}
	} else {
		args = append(args, "--nodes=1", "--ntasks=1")
	}
	log := string(j.Stage) + "-%j.log"
	if j.Stage.Sharded() {
		indices := slices.Clone(j.Shards)
		for i := range indices {
			indices[i] -= j.Offset
		}
		args = append(args, "--array="+slurm.Ranges(indices))
		log = string(j.Stage) + "-%A_%a.log"
		if s.request.CPUs > 0 {
			args = append(args, fmt.Sprint("--cpus-per-task=", s.request.CPUs))
		}
		args = slices.Concat(args, gpus, s.request.GPUs.Further)
	}
	log = filepath.Join(strings.ReplaceAll(s.dir, "%", "%%"), "logs", log)
	if !s.slurmCanLog() {
		log = "/dev/null"
	}
	args = append(args, "--output="+log, "--open-mode=append")
	if ids := s.prerequisites(j.Stage); len(ids) > 0 {
		args = append(args, "--dependency="+slurm.After(ids))
	}
	if s.site.Federated {
		// Arrays always stay on this cluster. A single job could go to another,
		// which may not see these files, and where our squeue does not look.
		args = append(args, "--clusters="+s.site.Cluster)
	}
	return append(args, s.request.Options...)
}

// script returns the text of a job's batch script.
func (s *Submission) script(j Job) string {
	lines := []string{"#!/bin/bash"}
	command := "exec " + words([]string{filepath.Join(s.dir, binaryFile), "job", s.dir, string(j.Stage)})
	id := `"$SLURM_JOB_ID"`
	if j.Stage.Sharded() {
		command += fmt.Sprintf(` --shard "$((SLURM_ARRAY_TASK_ID + %d))/%d"`, j.Offset, s.frozen.Tasks)
		id = `"${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"`
	}
	if !s.slurmCanLog() {
		lines = append(lines, "exec >>"+escape.Shell(filepath.Join(s.dir, "logs", string(j.Stage)+"-"))+id+".log 2>&1")
	}
	// A task stops if its set-up fails. A merge goes on, as it needs no user's code.
	if j.Stage.Sharded() {
		lines = append(lines, "set -e")
	}
	lines = append(append(lines, "cd "+escape.Shell(s.request.WorkDir)), s.request.Setup...)
	return strings.Join(append(lines, "# With exec, Slurm's SIGTERM reaches sweep, which stores its finished runs.", command, ""), "\n")
}

// Preview returns the calls of sbatch, each with its script. Names stand for the
// ids that Slurm would give.
func (s *Submission) Preview() string {
	var text strings.Builder
	for i := range s.Jobs {
		j := &s.Jobs[i]
		j.ID = strings.ToUpper(strings.TrimSuffix(filepath.Base(j.Script), ".sh"))
		fmt.Fprintf(&text, "# sbatch %s\n%s\n", strings.ReplaceAll(words(append(s.options(*j), j.Script)), "\n", "\n# "), s.script(*j))
	}
	for _, j := range s.postponed {
		fmt.Fprintf(&text, "# scontrol update %s Dependency=%s\n", escape.Shell("JobId="+s.queue.queuedPart(j)), slurm.After(s.prerequisites(j.Stage)))
	}
	return text.String()
}

// Logs returns the folder of the jobs' logs.
func (s *Submission) Logs() string { return filepath.Join(s.dir, "logs") }
