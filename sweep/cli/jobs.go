package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/sweep/sweep/sweep/internal/cluster"
	"github.com/sweep/sweep/sweep/internal/slurm"
	"github.com/sweep/sweep/sweep/internal/status"
)

// jobs is what `sweep status` knows of a submitted study.
type jobs struct {
	Stages []cluster.Progress `json:"jobs,omitempty"`
	// Unknown tells why Slurm could not be asked. Every job then counts as ended.
	Unknown string `json:"jobs_unknown,omitempty"`
	busy    bool
}

func (c *call) jobs() jobs {
	queue, err := cluster.Beside(c.String("db")).Queue(c.ctx)
	if queue == nil {
		c.warnf("warning: %v", err)
		return jobs{}
	}
	j := jobs{Stages: queue.Progress(), busy: queue.Busy()}
	if errors.Is(err, slurm.ErrAbsent) {
		err = slurm.ErrAbsent
	}
	if err != nil {
		j.Unknown = err.Error()
	}
	return j
}

func (j jobs) text() string {
	rows, notes := [][]string{{"stage", "jobs", "state", "runs"}}, ""
	for _, p := range j.Stages {
		ended := "ended"
		if j.Unknown != "" && p.Stage.Sharded() {
			ended = "unfinished"
		} else if j.Unknown != "" {
			ended = "unknown"
		} else if p.Stage.Sharded() {
			ended = "stopped"
		}
		var states []string
		for i, count := range []int{p.Finished, p.Running, p.Pending, p.Ended} {
			if state := []string{"finished", "running", "pending", ended}[i]; count > 0 && p.Stage.Sharded() {
				states = append(states, fmt.Sprint(count, " ", state))
			} else if count > 0 {
				states = append(states, state)
			}
		}
		runs := "-"
		if p.Stage.Sharded() {
			runs = fmt.Sprint(p.Runs)
		}
		if p.Of > 0 {
			runs += fmt.Sprint("/", p.Of)
		}
		rows = append(rows, []string{string(p.Stage), strings.Join(p.Jobs, ","), strings.Join(states, ", "), runs})
		if len(p.Stopped) > 0 && j.Unknown == "" {
			notes += fmt.Sprintf("%s stopped in shards %s", p.Stage, slurm.Ranges(p.Stopped))
			if p.Error != "" {
				notes += ": " + p.Error
			}
			notes += "\n"
		}
	}
	if j.Unknown != "" {
		notes += "The states of the jobs are not known: " + j.Unknown + "\n"
	}
	return table(rows) + status.Plain(notes+"Logs: "+j.Stages[len(j.Stages)-1].Logs) + "\n"
}

// advice tells what to do about a submitted study that is not complete.
func (j jobs) advice() string {
	for _, p := range j.Stages {
		if len(p.Stopped) > 0 && j.Unknown == "" || !j.busy {
			return "Unfinished. The same `sweep submit` sends what is neither stored nor queued."
		}
	}
	return "The jobs are under way. Their runs reach the database at each merge."
}
