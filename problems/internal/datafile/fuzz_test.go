package datafile

import (
	"math"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/usage"
)

// checkSet checks what Set promises.
func checkSet(t *testing.T, s *Set) {
	t.Helper()
	if s.Rows < 2 || s.D < 1 || len(s.Start) != s.Rows+1 || len(s.Positive) != s.Rows || s.Start[0] != 0 ||
		int(s.Start[s.Rows]) != len(s.Value) || len(s.Index) != len(s.Value) || strings.ContainsAny(s.Description, "\r\n") {
		t.Fatalf("malformed: %+v", s)
	}
	positive := 0
	for i := range s.Rows {
		if s.Positive[i] {
			positive++
		}
		last := int32(-1)
		for k := s.Start[i]; k < s.Start[i+1]; k++ {
			j, v := s.Index[k], s.Value[k]
			if j <= last || int(j) >= s.D || v == 0 || math.IsNaN(v) || math.IsInf(v, 0) {
				t.Fatalf("row %d has %v at index %d, after index %d", i, v, j, last)
			}
			last = j
		}
	}
	if positive == 0 || positive == s.Rows {
		t.Fatal("there is only one class")
	}
}

// checkAny checks that a file gives a sound Set or a short refusal.
func checkAny(t *testing.T, format, contents, labels, keys string) {
	if format != "" {
		keys += " format=" + format
	}
	dir, given := t.TempDir(), keysOf(keys)
	delete(given, "labels") // a path must not leave the folder
	write(t, dir, "labels", labels)
	s, err := Read(write(t, dir, "images", contents), given)
	if err == nil {
		checkSet(t, s)
	} else if text := err.Error(); !usage.Is(err) || len(text) > 4096+len(keys) || strings.Contains(text, "changed while") {
		t.Fatalf("wrong kind of error: %v", err)
	}
}

// fuzzText fuzzes one format, from the seeds that are or are not LIBSVM.
func fuzzText(f *testing.F, format string) {
	add := func(contents, keys string) {
		if format == "" || strings.Contains(contents, "1:") == (format == "libsvm") {
			f.Add(contents, keys)
			f.Add(contents, keys+" missing=mean scale=true")
		}
	}
	for _, c := range forms() {
		add(c.contents, c.keys)
	}
	for _, c := range refusals {
		add(c.contents, c.keys)
	}
	f.Fuzz(func(t *testing.T, contents, keys string) { checkAny(t, format, contents, "", keys) })
}

func FuzzDetect(f *testing.F) { fuzzText(f, "") }
func FuzzCSV(f *testing.F)    { fuzzText(f, "csv") }
func FuzzLIBSVM(f *testing.F) { fuzzText(f, "libsvm") }

func FuzzIDX(f *testing.F) {
	f.Add(threeImages, threeLabels, "ignore=2 scale=true")
	f.Add(idxFile(idxFloat64, strings.Repeat("\x7f\xe0abcdef", 3), 3, 1), threeLabels, "missing=mean scale=true")
	for _, c := range badIDX {
		f.Add(c.images, c.labels, "")
	}
	f.Fuzz(func(t *testing.T, images, labels, keys string) { checkAny(t, "idx", images, labels, keys) })
}
