package store

import (
	"bytes"
	"cmp"
	"fmt"
)

// A Difference is a run that two databases hold with different bits.
type Difference struct {
	Problem, Method, Params string
	Seed                    int64
	Kept, Dropped           string // the databases
	What                    string // the kept run against the dropped one

	series string
}

func (d Difference) String() string {
	return fmt.Sprintf("%s (%s) on %s, seed %d, differs between %s and %s: %s",
		d.Method, d.Params, d.Problem, d.Seed, d.Kept, d.Dropped, d.What)
}

func (db *DB) nameDifferences(differences []Difference) error {
	if len(differences) == 0 {
		return nil
	}
	studies, err := db.Studies()
	names := map[string][2]string{}
	for _, study := range studies {
		for _, p := range study.Problems {
			for _, s := range p.Series {
				for _, key := range []string{s.Key, s.FreshKey} {
					names[key] = cmp.Or(names[key], [2]string{p.Name, s.Name})
				}
			}
		}
	}
	for i := range differences {
		d := &differences[i]
		name := cmp.Or(names[d.series], [2]string{"an unknown problem", "series " + d.series})
		d.Problem, d.Method = name[0], name[1]
	}
	return err
}

// precedes orders the copies of one run, and a merge keeps the first. The order
// is total, so that of the inputs cannot matter. It asks for the time before the
// result, so a program that does not repeat itself gains nothing by running twice.
func precedes(a, b *Run) bool {
	switch {
	case (a.Status == Failed) != (b.Status == Failed):
		return b.Status == Failed
	case a.Status.whole() != b.Status.whole():
		return a.Status.whole()
	case (a.StandardError == nil) != (b.StandardError == nil):
		return b.StandardError == nil
	case (a.X == nil) != (b.X == nil):
		return b.X == nil
	}
	return cmp.Or(cmp.Compare(a.Seconds, b.Seconds), cmp.Compare(a.Status, b.Status),
		cmp.Compare(canonical(a.Value), canonical(b.Value)), cmp.Compare(a.Evals, b.Evals),
		cmp.Compare(a.Iterations, b.Iterations), cmp.Compare(a.Batch, b.Batch), cmp.Compare(a.Error, b.Error),
		bytes.Compare(encodeTrace(a.Trace), encodeTrace(b.Trace)), bytes.Compare(encodeVector(a.X), encodeVector(b.X)),
		cmp.Compare(a.text(), b.text())) < 0
}

// whole reports whether a run went on to its own end, so that a repeat must agree with it.
func (s Status) whole() bool { return s == OK || s == Diverged || s == Idle }

// Contrast tells the first thing in which two runs lack the same bits, as
// "value 0.5 against 0.25". It is empty if SameBits holds.
func (r *Run) Contrast(other *Run) string {
	against := func(what string, a, b any) string { return fmt.Sprintf("%s %v against %v", what, a, b) }
	switch {
	case r.SameBits(other):
		return ""
	case r.Status != other.Status:
		return against("status", r.Status, other.Status)
	case canonical(r.Value) != canonical(other.Value):
		return against("value", r.Value, other.Value)
	case r.Evals != other.Evals:
		return against("evaluations", r.Evals, other.Evals)
	case r.Iterations != other.Iterations:
		return against("iterations", r.Iterations, other.Iterations)
	case r.Batch != other.Batch:
		return against("batch", r.Batch, other.Batch)
	case len(r.Trace) != len(other.Trace):
		return against("checkpoints in the trace", len(r.Trace), len(other.Trace))
	}
	for i, p := range r.Trace {
		if !bytes.Equal(encodeTrace(r.Trace[i:i+1]), encodeTrace(other.Trace[i:i+1])) {
			return against(fmt.Sprintf("checkpoint %d of the trace", i+1), fmt.Sprintf("%+v", p), fmt.Sprintf("%+v", other.Trace[i]))
		}
	}
	return "the last iterate"
}
