// Package child runs users' simulators, methods and programs, and exchanges
// lines of JSON with them. Whatever a child prints costs bounded memory, and its
// descendants end with it or with this process.
package child

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/sweep/sweep/internal/escape"
	"github.com/sweep/sweep/internal/usage"
)

// Protocol is the version of the messages, which docs/protocol.md describes.
const Protocol = 1

// A Command says how to start a child.
type Command struct {
	Args    []string      // the program and its arguments; no shell sees them
	Dir     string        // its working folder
	Timeout time.Duration // 0 for none
	Env     []string      // NAME=VALUE for variables beside those of this process
	Log     string        // the file that gets all of stdout and stderr, or ""
}

// String returns the arguments as a shell would need them, cut short if long.
func (c Command) String() string {
	if function := c.Function(); function != "" {
		return function
	}
	words := make([]string, len(c.Args))
	for i, arg := range c.Args {
		words[i] = escape.Shell(arg)
	}
	return excerpt([]byte(strings.Join(words, " ")), 200)
}

// Check fails if the program cannot be found or run.
func (c Command) Check() error {
	if function := c.Function(); function != "" {
		return checkHost(function)
	}
	name := c.Args[0]
	path, local := name, resolve(c.Dir, name)
	if strings.Contains(name, "/") {
		path = local
	}
	_, err := exec.LookPath(path)
	if err == nil {
		return nil
	}
	switch info, statErr := os.Stat(local); {
	case statErr == nil && info.Mode().IsRegular() && info.Mode()&0o111 == 0:
		return usage.Errorf("%s is not executable; put its interpreter first, as in [python3, %[1]s]", name)
	case statErr == nil && info.Mode().IsRegular() && path == name:
		return usage.Errorf("%s is not on the PATH; write ./%[1]s for the file beside the grid", name)
	case strings.Contains(name, " "):
		return usage.Errorf("there is no program %q; no shell splits a command, so write it as a list: [%s]",
			name, strings.Join(strings.Fields(name), ", "))
	}
	return usage.Errorf("cannot run %s: %w", name, errors.Unwrap(err))
}

func resolve(dir, name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(dir, name)
}

// threadVariables limit the thread pools of BLAS and OpenMP, which would
// otherwise each take every CPU in every worker.
var threadVariables = []string{"OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS",
	"BLIS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS", "NUMEXPR_NUM_THREADS"}

// defaults returns the variables that a child gets beside the user's.
func defaults(own []string) []string {
	// An answer that waits in Python's buffer would stop both sides, and a value would come too late.
	names, env := []string{"PYTHONUNBUFFERED"}, []string{}
	// The libraries fall back on OMP_NUM_THREADS, so their own variables would override it.
	setsThreads := slices.ContainsFunc(own, func(v string) bool { return strings.HasPrefix(v, "OMP_NUM_THREADS=") })
	if os.Getenv("OMP_NUM_THREADS") == "" && !setsThreads {
		names = append(names, threadVariables...)
	}
	for _, name := range names {
		if os.Getenv(name) == "" {
			env = append(env, name+"=1")
		}
	}
	return env
}
