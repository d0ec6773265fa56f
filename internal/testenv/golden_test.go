package testenv

import (
	"os"
	"path/filepath"
	"testing"
)

func TestUpdateRefusesOtherBitsUnderTheSameKey(t *testing.T) {
	path := filepath.Join(t.TempDir(), "bits.txt")
	for _, step := range []struct {
		name    string
		lines   []GoldenLine
		refused bool
		want    string
	}{
		{"a new file", []GoldenLine{{"fd v1", "0.5"}}, false, "fd v1 0.5\n"},
		{"other bits", []GoldenLine{{"ss v1", "3"}, {"fd v1", "0.25"}}, true, "fd v1 0.5\n"},
		{"a new line", []GoldenLine{{"ss v1", "3"}, {"fd v1", "0.5"}}, false, "ss v1 3\nfd v1 0.5\n"},
		{"other bits and key", []GoldenLine{{"ss v1", "3"}, {"fd v10", "0.25"}}, false, "ss v1 3\nfd v10 0.25\n"},
	} {
		err := updateGolden(path, step.lines)
		if got, _ := os.ReadFile(path); (err != nil) != step.refused || string(got) != step.want {
			t.Errorf("%s: the error is %v, and the file holds %q", step.name, err, got)
		}
	}
}
