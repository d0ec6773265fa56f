package usage

import (
	"path"
	"slices"
	"strings"
)

// To path.Match a slash is special, so both sides hide theirs.
var (
	hideSlashes   = strings.NewReplacer("/", "\x00")
	plainBrackets = strings.NewReplacer("[", `\[`, "]", `\]`)
)

// Matching returns the names that fit a shell's pattern. Names hold brackets, as
// in cube-abs-1e-3[d=200], so an exact name wins, and brackets stand for a choice
// of characters only if they match nothing as plain text.
func Matching(pattern string, names []string) []string {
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
