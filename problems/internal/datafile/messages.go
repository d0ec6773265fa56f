package datafile

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

// plural writes a count with its noun.
func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// list joins the first few items.
func list(items []string) string {
	const shown = 12
	if len(items) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:shown], ", "), len(items)-shown)
	}
	return strings.Join(items, ", ")
}

// shownLines is how many columns in doubt a message names.
const shownLines = 200

// listLines puts each of the first items on an indented line.
func listLines(items []string) string {
	if len(items) > shownLines {
		items = append(items[:shownLines:shownLines], fmt.Sprintf("and %d more", len(items)-shownLines))
	}
	return "\n  " + strings.Join(items, "\n  ")
}

// quote shows a piece of a file in a message, short and on one line.
func quote(text string) string {
	const shown = 40
	if len(text) <= shown {
		return strconv.Quote(text)
	}
	end := shown
	for end > shown-utf8.UTFMax && !utf8.RuneStart(text[end]) {
		end--
	}
	return strconv.Quote(text[:end] + "…")
}
