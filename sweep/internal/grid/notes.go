package grid

import (
	"fmt"
	"slices"
	"strings"
)

// note adds to the grid's notes, unless it is there already.
func (r *resolver) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(r.Notes, note) {
		r.Notes = append(r.Notes, note)
	}
}

// A repeatedNote holds for one method on several problems, and is told once.
type repeatedNote struct {
	place    int // in Notes
	problems []string
}

// noteOn notes something about a method on a problem.
func (r *resolver) noteOn(problem, method, what string) {
	key := [2]string{method, what}
	note := r.repeated[key]
	if note == nil {
		note = &repeatedNote{place: len(r.Notes)}
		r.repeated[key], r.Notes = note, append(r.Notes, "")
	}
	note.problems = append(note.problems, problem)
	where := strings.Join(note.problems[:min(len(note.problems), 3)], ", ")
	if more := len(note.problems) - 3; more > 0 {
		where += fmt.Sprintf(" and %d more", more)
	}
	r.Notes[note.place] = fmt.Sprintf("%s on %s: %s", method, where, what)
}
