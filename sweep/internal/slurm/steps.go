package slurm

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// Steps starts a command as steps of the job that this process is in, on any of its
// nodes, each with the CPUs and GPUs of one task.
type Steps struct {
	command []string
	gpus    string
	tasks   []sync.Mutex // each is held while a step uses it
}

// NewSteps returns those of a job with a number of tasks. gpus may be empty.
func NewSteps(tasks int, gpus string, command ...string) *Steps {
	return &Steps{command, gpus, make([]sync.Mutex, tasks)}
}

// Launch waits for a worker's task, and returns the call of srun and what frees the task.
func (s *Steps) Launch(ctx context.Context, worker int) (command []string, done func()) {
	cpus := max(numberIn("SLURM_CPUS_PER_TASK"), 1)
	args := []string{"srun", "--nodes=1", "--ntasks=1", "--exact", "--quiet", "--export=ALL", "--job-name=sweep-run", fmt.Sprint("--cpus-per-task=", cpus)}
	if s.gpus != "" {
		args = append(args, "--gpus-per-task="+s.gpus)
	}
	// A step would otherwise take all the job's memory on its node, and keep others waiting.
	if os.Getenv("SLURM_MEM_PER_CPU") == "" && os.Getenv("SLURM_MEM_PER_GPU") == "" {
		args = append(args, "--mem=0")
	}
	// Once a job has lost a node, Slurm (22.05 at least) never frees the CPUs of the steps
	// that were running on the others. So from then on the count of CPUs is ours, and a
	// step that was asked for just before must give up waiting.
	tasks, waiting := len(s.tasks), "--immediate=30"
	if left, shrunk := cpusLeft(ctx); shrunk {
		tasks, waiting = min(max(left/cpus, 1), tasks), "--overcommit"
	}
	task := &s.tasks[worker%tasks]
	task.Lock()
	return slices.Concat(args, []string{waiting}, s.command), task.Unlock
}

// cpusLeft returns the CPUs of this job, and whether it is known to have lost a node.
func cpusLeft(ctx context.Context) (cpus int, shrunk bool) {
	first, nodes := numberIn("SLURM_JOB_NUM_NODES"), 0
	if first < 2 {
		return 0, false
	}
	out, err := call(ctx, "squeue", "--noheader", "--jobs="+os.Getenv("SLURM_JOB_ID"), "--format=%C %D")
	if err == nil {
		_, err = fmt.Sscan(out, &cpus, &nodes)
	}
	return cpus, err == nil && nodes < first
}

// numberIn returns the number in a variable, or 0.
func numberIn(variable string) int {
	number, _ := strconv.Atoi(os.Getenv(variable))
	return number
}

// A GPURequest is what some options of sbatch say about GPUs.
type GPURequest struct {
	Count   string   // as in "2" or "a100:2", or empty
	Counted []string // the words that give Count
	Further []string // those of other options that mean nothing without GPUs
}

// SplitGPUs takes the options about GPUs out of words that ParseOptions accepts.
func SplitGPUs(words []string) (rest []string, gpus GPURequest) {
	for len(words) > 0 {
		found, wantsValue := parseWord(words[0])
		o, size := found[len(found)-1], 1
		if wantsValue && len(words) > 1 && !strings.HasPrefix(words[1], "-") {
			o.value, size = words[1], 2
		}
		isGres := o.long == "gres" && strings.Contains(o.value, "gpu")
		switch count, onlyGPUs := strings.CutPrefix(o.value, "gpu"); {
		case isGres && onlyGPUs && !strings.Contains(count, ","):
			gpus.Count, gpus.Counted = cmp.Or(strings.TrimPrefix(count, ":"), "1"), append(gpus.Counted, words[:size]...)
		case o.letter == "G" || o.long == "gpus" || o.long == "gpus-per-node" || o.long == "gpus-per-task":
			gpus.Count, gpus.Counted = o.value, append(gpus.Counted, words[:size]...)
		case isGres || strings.Contains(o.long, "gpu") || o.long == "gres-flags":
			gpus.Further = append(gpus.Further, words[:size]...)
		default:
			rest = append(rest, words[:size]...)
		}
		words = words[size:]
	}
	return rest, gpus
}
