package grid

import (
	"cmp"
	"maps"
	"math"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/internal/digest"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

// codeKeys stand beside `command`, and are no axes.
var codeKeys = []string{"command", "timeout", "sources", "version"}

// The names of a code's inputs start with these.
const (
	commandInput = "the command of "
	versionInput = "the version of "
)

// A code is a user's simulator, method or program.
type code struct {
	child.Command
	name     string
	node     *gridfile.Node // of the command
	identity string
	inputs   map[string]string
	files    map[string]string // a hash of each that the grid names
	// watched says that the other files in its folder count too, as it has no version.
	watched bool
}

// readCode reads the command under a key of n, with the keys that go with it.
// name may be empty. spell gives the texts that an argument can stand for; nil
// takes it as it is.
func (r *resolver) readCode(n *gridfile.Node, key, name string, spell func(arg string) []string) (*code, error) {
	c := &code{Command: child.Command{Dir: r.dir}, node: n.Get(key)}
	var err error
	if c.Args, err = c.node.Words(); err != nil {
		return nil, err
	}
	if c.Args[0] == "" || strings.Contains(strings.Join(c.Args, ""), "\x00") {
		return nil, c.node.Errorf("%s takes a program and its arguments, as in [python3, model.py]", key)
	}
	if c.Timeout, err = timeout(cmp.Or(n.Get("timeout"), r.root.Get("timeout"))); err != nil {
		return nil, err
	}
	c.name = cmp.Or(name, scriptName(c.Args))
	r.codes = append(r.codes, c)
	if version, err := n.Get("version").Word(""); err != nil {
		return nil, err
	} else if version != "" {
		// Two codes may well both be at version 1.
		c.identity, c.inputs = digest.Of("version", c.name, version), map[string]string{versionInput + c.name: version}
		return c, nil
	}
	c.watched = true
	variables := identifyingVariables(r.Study.Program)
	if err := r.hashFiles(c, variables, n.Get("sources"), spell); err != nil {
		return nil, err
	}
	var args []any
	for _, arg := range c.Args {
		args = append(args, arg)
	}
	c.inputs = map[string]string{commandInput + c.name: digest.Of(args...)}
	maps.Copy(c.inputs, c.files)
	identity := append([]any{digest.Of(args...)}, inOrder(c.files)...)
	if variables != nil {
		hash := digest.Of(strings.Join(variables, "\x00"))
		c.inputs["env"], identity = hash, append(identity, hash)
	}
	c.identity = digest.Of(identity...)
	return c, nil
}

var script = regexp.MustCompile(`^(\w[\w.-]*)\.[A-Za-z]\w*$`)

// scriptName names a command after its first argument that looks like a file, or
// else after its program.
func scriptName(args []string) string {
	for _, arg := range args {
		if m := script.FindStringSubmatch(filepath.Base(arg)); m != nil {
			return m[1]
		}
	}
	return filepath.Base(args[0])
}

// timeout reads seconds, or a time such as 30s or 5m. It returns 0 for nil.
func timeout(n *gridfile.Node) (time.Duration, error) {
	word, err := n.Word("")
	if word == "" {
		return 0, err
	}
	d, err := time.ParseDuration(strings.Join(strings.Fields(word), ""))
	if seconds, notNumber := n.Number(); notNumber == nil {
		d, err = time.Duration(math.Ceil(max(min(seconds, 1e9), 0)*1e9)), nil
	}
	if err != nil || d <= 0 {
		return 0, n.Bad("must be a positive number of seconds, or a time such as 30s, 5m or 2h")
	}
	return d, nil
}
