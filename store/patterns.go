package store

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/usage"
)

// pick returns the known names that some names or patterns ask for. Each must match one.
func (s *Study) pick(kind string, known, asked []string) ([]string, error) {
	var picked []string
	for _, name := range asked {
		found := matching(name, known)
		if len(found) == 0 {
			const shown = 30
			has := strings.Join(known[:min(len(known), shown)], ", ")
			if len(known) > shown {
				has += fmt.Sprintf(" and %d more", len(known)-shown)
			}
			return nil, usage.Errorf("grid %s has no %s %q; it has %s", s.Name, kind, name, has)
		}
		picked = append(picked, found...)
	}
	return picked, nil
}

// To path.Match a slash is special, so both sides hide theirs.
var (
	hideSlashes   = strings.NewReplacer("/", "\x00")
	plainBrackets = strings.NewReplacer("[", `\[`, "]", `\]`)
)

// matching returns the names that fit a shell's pattern. Names hold brackets, as
// in cube-abs-1e-3[d=200], so an exact name wins, and brackets stand for a choice
// of characters only if they match nothing as plain text.
func matching(pattern string, names []string) []string {
	if slices.Contains(names, pattern) {
		return []string{pattern}
	}
	fitting := func(pattern string) []string {
		return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
			fits, _ := path.Match(hideSlashes.Replace(pattern), hideSlashes.Replace(name)) // a bad pattern fits nothing
			return !fits
		})
	}
	found := fitting(plainBrackets.Replace(pattern))
	if len(found) == 0 && !strings.Contains(pattern, "=") { // [d=5] is never meant as a choice
		found = fitting(pattern)
	}
	return found
}
