package problems

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/sweep/sweep/internal/digest"
	"github.com/sweep/sweep/internal/usage"
	"github.com/sweep/sweep/internal/watch"
	"github.com/sweep/sweep/problems/internal/journal"
)

// checkEvery is how often a Dispatcher looks at the files beside a simulator.
const checkEvery = 100 * time.Millisecond

// IsJournal reports whether a file is a journal.
func IsJournal(path string) bool { return journal.Is(path) }

// openJournal opens the journal, unless its calls may be another simulator's.
func (d *Dispatcher) openJournal(o DispatchOptions) (err error) {
	start := d.problem.options.X0
	if s, ok := d.problem.family.(*simulator); ok && start == nil {
		start = s.x0
	}
	owner := journal.Owner{Problem: digest.Of(cmp.Or(o.Version, d.problem.Key)), Start: digest.Of(start)}
	if s, ok := d.problem.family.(*simulator); ok && s.variables != nil {
		owner.Start = digest.Of(start, s.meaning())
	}
	if d.journal, err = journal.Open(o.Journal, owner); err != nil {
		return err
	}
	j, doubt := d.journal, ""
	if o.Folder != nil && j.Folder != nil {
		d.watch = watch.Start(*o.Folder, j.Folder)
		doubt, _ = d.watch.Since(j.Folder)
	}
	if j.Foreign && (j.Folder != nil || o.Folder == nil || !d.repeats(j.Examples)) {
		doubt = "it belongs to another simulator or problem, or to this one before its code or command changed"
	}
	switch {
	case doubt == "" || j.Held == 0 || o.Keep:
	case o.Redo:
		aside := fmt.Sprint(o.Journal, ".before-", time.Now().Unix())
		if err := errors.Join(os.Rename(o.Journal, aside), j.Close()); err != nil {
			return err
		}
		return d.openJournal(o)
	default:
		return usage.Errorf("the journal %s may be out of date: %s.\nIf that changes no value, add --keep-runs to replay it. "+
			"If it does, add --redo-runs to set it aside, or name another file", o.Journal, doubt)
	}
	d.unsaved = j.Held > 0 && (doubt != "" || j.Folder == nil) // so the next run need not ask again
	d.calls.Held, d.calls.Damaged = j.Held, j.Damaged
	return nil
}

// repeats reports whether the simulator gives the values of some records again. A
// journal with no record of its folder has the simulator's imports in its first
// line, which nothing here can work out, so this tells whose it is.
func (d *Dispatcher) repeats(records []journal.Record) bool {
	e, ok := d.problem.family.open(d.ctx, d.problem).(*simulatorEvaluator)
	if !ok {
		return false
	}
	defer func() { _ = e.close() }()
	return len(records) > 0 && !slices.ContainsFunc(records, func(r journal.Record) bool {
		values, err := e.ask(wantValues, r.Point(), r.Seeds[:1])
		return err != nil || differ(values[0], r.Values[0], 0)
	})
}

// checkFiles fails if a file beside the simulator has changed, or if its copies
// share a scratch file. last says that no more calls will come.
func (d *Dispatcher) checkFiles(last bool) error {
	first := d.checked.IsZero()
	if d.watch == nil || d.watch.Doubt != "" || !last && time.Since(d.checked) < checkEvery {
		return nil
	}
	d.checked = time.Now()
	updated, err := d.watch.Check(last)
	d.watch.Settle()
	d.unsaved = d.unsaved || updated
	if err != nil {
		d.watch.Doubt = err.Error()
		err = fmt.Errorf("%w. If that changes no value, add --keep-runs", err)
	}
	if d.journal != nil && d.unsaved && (first || last || err != nil) {
		d.unsaved = false
		return errors.Join(err, d.journal.AddFolder(&d.watch.Record))
	}
	return err
}
