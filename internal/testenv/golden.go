package testenv

import (
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the golden files, unless bits have changed under the same key")

// A GoldenLine is one result whose bits must not drift.
type GoldenLine struct {
	// Key says what was computed. It ends in the hash or version under which
	// such a result is stored.
	Key string
	// Bits is the result, written so that every bit shows.
	Bits string
}

func (l GoldenLine) String() string { return l.Key + " " + l.Bits }

// Golden fails the test unless the file at path holds exactly these lines.
//
// With -update it first writes the file. It refuses to if a line has other bits
// under the same key, since users' databases would then mix old and new results.
func Golden(t testing.TB, path string, lines []GoldenLine) {
	t.Helper()
	if *update {
		if err := updateGolden(path, lines); err != nil {
			t.Fatal(err)
		}
	}
	stored, err := readLines(path)
	if err != nil {
		t.Fatalf("%v; -update makes the file", err)
	}
	if len(stored) != len(lines) {
		t.Fatalf("there are %d lines, but %s has %d", len(lines), path, len(stored))
	}
	for i, line := range lines {
		if line.String() != stored[i] {
			t.Errorf("%s:%d:\n got %s\nwant %s", path, i+1, line, stored[i])
		}
	}
}

func updateGolden(path string, lines []GoldenLine) error {
	stored, err := readLines(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	var text, drifted strings.Builder
	for _, line := range lines {
		fmt.Fprintln(&text, line)
		sameKey := slices.IndexFunc(stored, func(old string) bool { return strings.HasPrefix(old, line.Key+" ") })
		if sameKey >= 0 && !slices.Contains(stored, line.String()) {
			fmt.Fprintf(&drifted, "\n got %s\nwant %s", line, stored[sameKey])
		}
	}
	if drifted.Len() > 0 {
		return fmt.Errorf("%s is not updated: these bits changed under the same key, so first raise the version of what changed%s",
			path, &drifted)
	}
	return os.WriteFile(path, []byte(text.String()), 0o666)
}

func readLines(path string) ([]string, error) {
	text, err := os.ReadFile(path)
	return strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' }), err
}
