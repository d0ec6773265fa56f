package usage

import (
	"fmt"
	"strings"

	"github.com/xrash/smetrics"
)

// Nearest returns the known word with the fewest edits to word, and their number.
func Nearest(word string, known []string) (nearest string, edits int) {
	word = strings.ToLower(word[:min(len(word), 100)])
	for i, k := range known {
		if n := smetrics.WagnerFischer(word, strings.ToLower(k), 1, 1, 1); i == 0 || n < edits {
			nearest, edits = k, n
		}
	}
	return nearest, edits
}

// Near returns ` (did you mean "x"?)` if a known word is close, and else "".
func Near(word string, known []string) string {
	if nearest, edits := Nearest(word, known); nearest != "" && edits <= max(min(len(word)/2, 2), len(word)/3) {
		return fmt.Sprintf(" (did you mean %q?)", nearest)
	}
	return ""
}
