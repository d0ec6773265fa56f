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
	case a.Status.Whole() != b.Status.Whole():
		return a.Status.Whole()
	case (a.StandardError == nil) != (b.StandardError == nil):
		return b.StandardError == nil
	case (a.X == nil) != (b.X == nil):
		return b.X == nil
	}
	return cmp.Or(cmp.Compare(a.Seconds, b.Seconds), cmp.Compare(a.Status, b.Status),
		cmp.Compare(canonical(a.Value), canonical(b.Value)), cmp.Compare(a.Evals, b.Evals),
		cmp.Compare(a.Iterations, b.Iterations), cmp.Compare(a.Batch, b.Batch), cmp.Compare(a.Error, b.Error),
		bytes.Compare(encodeTrace(a.Trace), encodeTrace(b.Trace)), bytes.Compare(encodeVector(a.X), encodeVector(b.X)),
		cmp.Compare(notesText(a), notesText(b))) < 0
}

func notesText(r *Run) string {
	encoded, _ := encodeNotes(r.Notes)
	text, _ := encoded.(string)
	return text
}
