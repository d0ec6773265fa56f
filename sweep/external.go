package sweep

import (
	"cmp"
	"maps"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/internal/digest"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

// codeKeys stand beside `command`, and are no axes.
var codeKeys = []string{"command", "timeout", "sources", "version"}

// A code is a user's simulator, method or program.
type code struct {
	child.Command
	name     string
	identity string
	inputs   map[string]string
}

// readCode reads the command under a key of n, with the keys that go with it.
// name may be empty. named gives the files that an argument can stand for; nil
// takes it as it is.
func (r *resolver) readCode(n *gridfile.Node, key, name string, named func(arg string) []string) (*code, error) {
	c := &code{Command: child.Command{Dir: r.dir}}
	var err error
	list := n.Get(key)
	if c.Args, err = list.Words(); err != nil {
		return nil, err
	}
	if c.Args[0] == "" || strings.Contains(strings.Join(c.Args, ""), "\x00") {
		return nil, list.Errorf("%s takes a program and its arguments, as in [python3, model.py]", key)
	}
	if c.Timeout, err = timeout(cmp.Or(n.Get("timeout"), r.root.Get("timeout"))); err != nil {
		return nil, err
	}
	c.name = cmp.Or(name, scriptName(c.Args))
	if version, err := n.Get("version").Word(""); err != nil {
		return nil, err
	} else if version != "" {
		// Two codes may well both be at version 1.
		c.identity, c.inputs = digest.Of("version", c.name, version), map[string]string{"the version of " + c.name: version}
		return c, nil
	}
	hashes, err := r.hashFiles(n, list, c.Args, named)
	if err != nil {
		return nil, err
	}
	var args []any
	for _, arg := range c.Args {
		args = append(args, arg)
	}
	c.inputs = map[string]string{"the command of " + c.name: digest.Of(args...)}
	maps.Copy(c.inputs, hashes)
	identity := []any{digest.Of(args...)}
	for _, file := range slices.Sorted(maps.Keys(hashes)) {
		identity = append(identity, file, hashes[file])
	}
	c.identity = digest.Of(identity...)
	return c, nil
}

// hashFiles returns a hash of each file that the arguments or `sources` name.
func (r *resolver) hashFiles(n, list *gridfile.Node, args []string, named func(string) []string) (map[string]string, error) {
	files := &child.Files{Dir: r.dir, Skip: r.Study.Source}
	if !strings.Contains(args[0], "/") { // it is looked up on the PATH
		args = args[1:]
	}
	for _, arg := range args {
		names := []string{arg}
		if named != nil {
			names = named(arg)
		}
		for _, name := range names {
			if err := files.AddNamed(name); err != nil {
				return nil, list.Wrap(err)
			}
		}
	}
	sources, err := n.Get("sources").Scalars()
	for _, source := range sources {
		if _, err := source.Word(""); err != nil {
			return nil, err
		}
		if err := files.AddSource(source.Text); err != nil {
			return nil, source.Errorf("sources: %w", err)
		}
	}
	return files.Hashes, err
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
	d, err := time.ParseDuration(strings.ReplaceAll(word, " ", ""))
	if seconds, notNumber := n.Number(); notNumber == nil {
		d, err = time.Duration(math.Ceil(max(min(seconds, 1e9), 0)*1e9)), nil
	}
	if err != nil || d <= 0 {
		return 0, n.Bad("must be a positive number of seconds, or a time such as 30s, 5m or 2h")
	}
	return d, nil
}

// simulator returns the problem of an entry with `command`.
func (r *resolver) simulator(n *gridfile.Node, o problems.Options) (*problems.Problem, error) {
	name, err := cmp.Or(n.Get("name"), n.Get("as")).Word("")
	if err != nil {
		return nil, err
	}
	c, err := r.readCode(n, "command", name, nil)
	if err != nil {
		return nil, err
	}
	x0, err := n.Get("x0").Numbers()
	switch {
	case err != nil:
		return nil, err
	case x0 == nil:
		return nil, n.Errorf("a simulator needs its start, as in `x0: [1, 0.5]`")
	case !allFinite(x0):
		return nil, n.Get("x0").Errorf("x0 must be finite")
	}
	batch0, err := n.Get("batch0").Whole(2, 2, maxCount)
	if err != nil {
		return nil, err
	}
	samples, err := n.Get("score_samples").Whole(100, 1, maxCount)
	if err != nil {
		return nil, err
	}
	return problems.FromSimulator(problems.Simulator{Name: c.name, Command: c.Args, Dir: c.Dir, Timeout: c.Timeout,
		Version: c.identity, Inputs: c.inputs, X0: x0, Batch0: int(batch0), ScoreSamples: int(samples)}, o)
}
