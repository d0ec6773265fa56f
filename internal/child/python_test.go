package child

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sweep/sweep/internal/testenv"
)

func TestPythonModule(t *testing.T) {
	cmd := exec.Command(testenv.Program(t, "python3"), "-B", "-m", "unittest", "discover", "-s", "tests")
	cmd.Dir = filepath.Join(testenv.Root(), "scripts", "python")
	if out, err := cmd.CombinedOutput(); err != nil || strings.Contains(string(out), "Ran 0 tests") {
		t.Fatalf("%v\n%s", err, out)
	}
}
