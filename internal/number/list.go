package number

import (
	"fmt"
	"slices"
	"strings"
)

// List joins words as "a, b and c".
func List(words []string) string {
	if n := len(words); n > 1 {
		return strings.Join(words[:n-1], ", ") + " and " + words[n-1]
	}
	return strings.Join(words, "")
}

// maxNamed is how many problems Among names.
const maxNamed = 6

// Among says briefly which of a study's problems are meant, such as "all 53
// problems" or "a, b and c".
func Among(some, all []string) string {
	sorted := slices.Sorted(slices.Values(some))
	others := slices.DeleteFunc(slices.Clone(all), func(name string) bool {
		_, found := slices.BinarySearch(sorted, name)
		return found
	})
	switch {
	case len(others) == 0 && len(all) > 2:
		return "all " + Count(len(all), "problem")
	case len(some) <= maxNamed:
		return List(some)
	case len(others) <= maxNamed:
		return "all problems but " + List(others)
	}
	return fmt.Sprintf("%d of %d problems (such as %s)", len(some), len(all), List(some[:2]))
}
