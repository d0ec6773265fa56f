package e2e

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/testenv"
)

func TestPythonPackage(t *testing.T) {
	f := newFolder(t)
	tests := filepath.Join(testenv.Root(), "scripts", "python", "tests")
	got := f.launch(f.command(testenv.Program(t, "python3"), "-m", "unittest", "discover", "-s", tests)).wait()
	switch {
	case got.code != 0 || strings.Contains(got.stderr, "Ran 0 tests"):
		t.Fatal(got.stderr)
	case strings.Contains(got.stderr, "skipped="):
		t.Skip("skipped in part: python3 lacks NumPy, SciPy or pandas")
	}
}
