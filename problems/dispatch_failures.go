package problems

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/problems/internal/journal"
)

// A run stops once this many points in a row have failed: at its beginning, and later.
const hopelessAtFirst, hopelessLater = 4, 30

// A Failure is a call in which a simulator crashed or hung. Its value counts as NaN.
type Failure struct {
	X        []float64
	Seed     uint64
	TimedOut bool
	Message  string // empty if the call came from the journal
}

// kindFailed marks a Failure in the journal. Its number is 1 for a timeout, and else 0.
const kindFailed = "failed"

// failures holds those of a run.
type failures struct {
	all []Failure
	// barred holds the points, by their bits, at which all calls of a request failed. They are not asked for again.
	barred map[string]bool
	// inARow holds the points that have failed since the last call that did not, and unsaved
	// their records. Those wait, since a fault of the machine says nothing of the points.
	inARow  map[string]bool
	unsaved []journal.Record
	first   error // of those in a row
	proven  bool  // some call has not failed
}

func newFailures() *failures { return &failures{barred: map[string]bool{}, inARow: map[string]bool{}} }

// inDoubt reports whether the simulator may fail everywhere. Calls then go one at a time:
// a crash is often quicker than a value, so several workers would see too many in a row.
func (f *failures) inDoubt() bool {
	return f != nil && (!f.proven && len(f.inARow) > 0 || len(f.inARow) >= hopelessLater)
}

// isCrash recognises the failure of a simulator that may be due to the point.
func isCrash(err error) bool {
	return errors.As(err, new(child.Error)) && !errors.Is(err, errProtocol) && !errors.Is(err, child.ErrResources)
}

// Failures returns the calls that crashed or hung, by their points and seeds.
func (d *Dispatcher) Failures() []Failure {
	if d.failures == nil {
		return nil
	}
	return slices.SortedFunc(slices.Values(d.failures.all), func(a, b Failure) int {
		return cmp.Or(slices.Compare(a.X, b.X), cmp.Compare(a.Seed, b.Seed))
	})
}

// Hopeless returns the first failure if no call has given a value, and else nil.
func (d *Dispatcher) Hopeless() error {
	if d.failures == nil || d.failures.proven {
		return nil
	}
	d.failures.unsaved = nil
	return d.failures.first
}

// fail notes a call that crashed or hung. It returns an error
// if the simulator seems to fail everywhere.
func (d *Dispatcher) fail(x []float64, seed uint64, cause error) error {
	f, timedOut := d.failures, errors.Is(cause, child.ErrTimeout)
	mark := journal.Record{Subject: journal.About(kindFailed, x), Seeds: []uint64{seed}, Values: []float64{0}}
	if timedOut {
		mark.Values[0] = 1
	}
	f.all = append(f.all, Failure{X: x, Seed: seed, TimedOut: timedOut, Message: cause.Error()})
	f.inARow[bitsOf(x)], f.unsaved, f.first = true, append(f.unsaved, mark), cmp.Or(f.first, cause)
	d.count(1, 0)
	if d.busy() || len(f.inARow) < hopelessAtFirst || f.proven && len(f.inARow) < hopelessLater {
		return nil
	}
	f.unsaved = nil
	return fmt.Errorf("simulator %s failed at %d points in a row. At the first, %w", d.problem.Name, len(f.inARow), f.first)
}

// replayFailure reports whether the journal has a call as one that failed.
func (d *Dispatcher) replayFailure(x []float64, seed uint64) bool {
	var timedOut [1]float64
	if d.failures == nil || d.journal == nil || !d.journal.Replay(journal.About(kindFailed, x), seed, timedOut[:]) {
		return false
	}
	d.failures.all = append(d.failures.all, Failure{X: x, Seed: seed, TimedOut: timedOut[0] == 1})
	return true
}

// succeeded notes a call that gave a value, so the failures before it are the points' own.
func (d *Dispatcher) succeeded() error {
	if d.failures == nil {
		return nil
	}
	d.failures.proven, d.failures.first = true, nil
	clear(d.failures.inARow)
	return d.keepFailures()
}

func (d *Dispatcher) keepFailures() error {
	if d.journal == nil || d.failures == nil || !d.failures.proven || len(d.failures.unsaved) == 0 {
		return nil
	}
	records := d.failures.unsaved
	d.failures.unsaved = nil
	return d.journal.Add(records)
}
