package grid

import (
	"context"
	_ "embed" // for libraries.py
	"path/filepath"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/child"
)

//go:embed libraries.py
var librariesScript string

// libraries returns the versions of the libraries that a Python script or function imports. It returns
// none for any other command, and for one that cannot start, which its first run explains.
func libraries(c child.Command) (versions map[string]string) {
	if function := c.Function(); function != "" {
		return child.HostLibraries(function)
	}
	script := slices.IndexFunc(c.Args, func(arg string) bool { return strings.HasSuffix(arg, ".py") })
	if script < 1 || !strings.HasPrefix(filepath.Base(c.Args[0]), "python") || slices.Contains(c.Args[:script], "-m") || slices.Contains(c.Args[:script], "-c") {
		return nil
	}
	c.Args, c.Timeout = slices.Concat(c.Args[:script], []string{"-c", librariesScript, c.Args[script]}), 0
	process, err := child.Run(context.Background(), c)
	if err != nil {
		return nil
	}
	defer process.Close()
	m, err := process.Receive(func(m *child.Message) bool { return m.Has("libraries") })
	if err != nil || m.Decode("libraries", &versions) != nil {
		return nil
	}
	return versions
}
