// Package execute turns jobs into runs. An Executor does that for a method on a
// problem or for a program, on a Worker of a Pool. It knows nothing of grids,
// searches or databases.
package execute

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/sweep/sweep/internal/secret"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/problems"
)

// A Target is a series with the means to run it.
type Target struct {
	*study.Series
	Study    *study.Study
	Problem  *study.Problem
	Executor Executor
	Secrets  secret.Set // are kept out of the messages of failed runs
}

// Describe names a configuration in a message. Without params it names the series.
func (t *Target) Describe(params study.Params) string {
	return strings.TrimSuffix(t.Name+" ("+params.String()+")", " ()") + " on " + t.Problem.Name
}

// A Job is one run to do.
type Job struct {
	Target *Target
	Params study.Params
	Seed   int64

	Cutoff  *study.Cutoff   // may stop a program early
	KeepX   bool            // keep a method's last iterate
	KeepLog bool            // keep a program's output, if the grid asks for that
	Watch   func(evals int) // if set, is told of a method's progress
	// Recorder, if set, takes the place of the one that scores a whole trace.
	Recorder Recorder

	instance *problems.Instance // is set where the run is one of a group
}

// Describe names the job's configuration in a message.
func (j Job) Describe() string { return j.Target.Describe(j.Params) }

// Demand returns what the job is likely to take.
func (j Job) Demand() Demand { return j.Target.Executor.Demand(j) }

// An Executor turns the jobs of a series into runs. There is one for a method on a
// problem, one for a user's program, and one for a function in Python.
type Executor interface {
	// Check fails quickly if a data set or a program is missing.
	Check() error
	// Load does what must come before the first run. known holds what an earlier Load
	// returned, or nothing.
	Load(ctx context.Context, known study.Facts) (study.Facts, error)
	// Sketch is a rough Load, which serves to time runs. Its error wraps ErrAbsent if
	// the problem is not on this machine.
	Sketch(ctx context.Context) error
	// Execute does one run. It fills in all of the result but its identity and Seconds.
	Execute(ctx context.Context, w *Worker, j Job) (study.Run, error)

	Demand(j Job) Demand
	Traits() Traits
	// MayBeCut reports whether a run that seems whole may have ended early on a
	// signal. longest is the most evaluations or steps of the runs before it.
	MayBeCut(run *study.Run, longest int64) bool
}

// ErrAbsent is wrapped by the error for a problem that cannot be timed here.
var ErrAbsent = errors.New("cannot be timed here")

// A Demand is what one run takes, as far as the grid tells.
type Demand struct {
	// Seconds is the same on every machine, since shards are cut by it. Only its ratios matter.
	Seconds float64
	Memory  float64 // bytes
	Disk    int64   // bytes in the database
}

// Traits are what the engine must know of an executor.
type Traits struct {
	// MayClash says that copies of a user's code would run side by side, and those may
	// all use one scratch file, port or device.
	MayClash bool
	// SlowLoad says that Load is long unless the facts are known.
	SlowLoad bool
}

// Load prepares the target for its runs, and tells log if that takes a while.
func (t *Target) Load(ctx context.Context, known study.Facts, log Log) (study.Facts, error) {
	slow := time.AfterFunc(2*time.Second, func() { log.Printf("%s: finding the start and F*", t.Problem.Name) })
	defer slow.Stop()
	return t.Executor.Load(ctx, known)
}

// A Log is given notes for the user. It may be nil.
type Log func(string)

// Printf formats a note.
func (l Log) Printf(format string, args ...any) {
	if l != nil {
		l(fmt.Sprintf(format, args...))
	}
}
