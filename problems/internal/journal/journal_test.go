package journal

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var (
	owner = Owner{"model", "origin"}
	// The last two are the same evaluation, of a simulator that ignores its seed.
	records = []Record{
		{About("values", []float64{0.1, math.Copysign(0, -1)}), []uint64{1<<53 - 1, 0}, []float64{math.Inf(-1), 5e-324}},
		{About("residuals", []float64{0.1, 0}), []uint64{7}, []float64{math.NaN(), 1.0 / 3}},
		{About("values", []float64{0.1, 0}), []uint64{7}, []float64{1}},
		{About("values", []float64{0.1, 0}), []uint64{7}, []float64{2}},
	}
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// resume replays the records that a file has, adds the others, and returns how many it had.
func resume(t *testing.T, path string) (had int, damaged int64) {
	t.Helper()
	j, err := Open(path, owner)
	must(t, err)
	for _, r := range records {
		got := Record{r.Subject, r.Seeds, make([]float64, len(r.Values))}
		if !j.ReplayAll([]Record{got}) {
			must(t, j.Add([]Record{r}))
		} else if had++; list(got.Values) != list(r.Values) {
			t.Fatalf("%v came back as %v", r.Values, got.Values)
		}
	}
	must(t, j.Close())
	return had, j.Damaged
}

func written(t *testing.T) (path string, whole []byte) {
	path = filepath.Join(t.TempDir(), "journal")
	resume(t, path)
	whole, err := os.ReadFile(path)
	must(t, err)
	return path, whole
}

func TestAKillAtAnyByteLosesOneLineAtMost(t *testing.T) {
	path, whole := written(t)
	for size := range len(whole) + 1 {
		must(t, os.WriteFile(path, whole[:size], 0o666))
		had, damaged := resume(t, path)
		after, _ := os.ReadFile(path)
		if want := max(bytes.Count(whole[:size], []byte("\n"))-1, 0); had != want || damaged != 0 || !bytes.Equal(after, whole) {
			t.Fatalf("cut to %d bytes it had %d records, want %d, and became\n%s", size, had, want, after)
		}
	}
}

func TestADamagedLineIsNotReplayed(t *testing.T) {
	path, whole := written(t)
	must(t, os.WriteFile(path, bytes.Replace(whole, []byte("0.333"), []byte("0.433"), 1), 0o666))
	if had, damaged := resume(t, path); had != 3 || damaged != 1 {
		t.Errorf("it had %d records and %d damaged lines", had, damaged)
	}
}

func TestOtherFilesAreRefusedUnharmed(t *testing.T) {
	path, whole := written(t)
	torn := string(whole[:len(whole)-3])
	for _, c := range []struct {
		text  string
		owner Owner
		want  string
	}{
		{torn, Owner{"model", "other"}, "another start"},
		{"my thesis", owner, "not a journal"},
		{"sweep journal 12\tmodel\torigin\n", owner, "first line"},
	} {
		must(t, os.WriteFile(path, []byte(c.text), 0o666))
		_, err := Open(path, c.owner)
		if after, _ := os.ReadFile(path); err == nil || !strings.Contains(err.Error(), c.want) || string(after) != c.text {
			t.Errorf("got %v, want %q; the file became %q", err, c.want, after)
		}
	}
}

func TestASecondWriterIsRefused(t *testing.T) {
	path, _ := written(t)
	first, err := Open(path, owner)
	must(t, err)
	if _, err := Open(path, owner); err == nil || !strings.Contains(err.Error(), "in use") {
		t.Errorf("got %v", err)
	}
	must(t, first.Close())
	resume(t, path)
}
