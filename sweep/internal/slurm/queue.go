package slurm

import (
	"context"
	"strconv"
	"strings"
)

// A State sums up Slurm's many states of a job by the work that is still to come.
type State int

// The states, from the least active to the most.
const (
	Gone    State = iota // it has left the queue
	Ending               // it is on its way out, and will do no more runs
	Pending              // it will start, or start again
	Running              // it has started, though it may be suspended
)

// A Task is a job in the queue, or one task of an array.
type Task struct {
	Job    string // for a task, the id of its array
	Index  int    // 0 outside an array
	State  State
	Script string // the path given to sbatch
}

// Queue returns a user's jobs that have not ended.
func Queue(ctx context.Context, uid int) ([]Task, error) {
	// We ask by user, since squeue fails on the id of a job that it has forgotten.
	out, err := call(ctx, "squeue", "--noheader", "--all", "--array", "--user="+strconv.Itoa(uid), "--format=%F|%K|%T|%M|%S|%e|%o")
	var tasks []Task
	for line := range strings.Lines(out) {
		if fields := strings.SplitN(strings.TrimSuffix(line, "\n"), "|", 7); len(fields) == 7 {
			index, _ := strconv.Atoi(fields[1])
			state := stateOf(fields[2], fields[3], fields[4], fields[5])
			tasks = append(tasks, Task{Job: fields[0], Index: index, State: state, Script: fields[6]})
		}
	}
	return tasks, err
}

// stateOf reads squeue's state of a job, the time that it has used, and its start and end.
func stateOf(name, used, start, end string) State {
	switch name {
	case "PENDING", "REQUEUED", "REQUEUE_HOLD", "REQUEUE_FED", "RESV_DEL_HOLD", "SPECIAL_EXIT":
		return Pending
	case "COMPLETING", "STAGE_OUT":
		// A requeued job shows as COMPLETING too, until its old processes are gone.
		// Its times are already those of its next start: none is used, and its end
		// lies ahead. A job that ended at once used none either, but ended as it started.
		if used == "0:00" && start != end {
			return Pending
		}
		return Ending
	}
	return Running
}
