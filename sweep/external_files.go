package sweep

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sweep/sweep/internal/child"
	"github.com/sweep/sweep/internal/digest"
	"github.com/sweep/sweep/problems"
	"github.com/sweep/sweep/store"
	"github.com/sweep/sweep/sweep/internal/gridfile"
)

// inOrder returns each name with its hash, sorted by name.
func inOrder(hashes map[string]string) []any {
	var parts []any
	for _, name := range slices.Sorted(maps.Keys(hashes)) {
		parts = append(parts, name, hashes[name])
	}
	return parts
}

// hashFiles finds the files that a code's arguments, variables and sources name,
// and then those that it reaches.
func (r *resolver) hashFiles(c *code, variables []string, sourceList *gridfile.Node, spell func(string) []string) error {
	if spell == nil {
		spell = func(arg string) []string { return []string{arg} }
	}
	files := &child.Files{Dir: r.dir, Skip: r.Study.Source}
	if log := r.Study.LogPath(&store.Series{}, nil, 0); log != "" {
		files.Logs = filepath.Dir(log)
	}
	args := slices.Concat(c.Args, variables)
	if !strings.Contains(args[0], "/") { // it is looked up on the PATH
		args = args[1:]
	}
	for _, arg := range args {
		for _, name := range spell(arg) {
			if err := files.AddNamed(name); err != nil {
				return c.node.Wrap(err)
			}
		}
	}
	sources, err := sourceList.Scalars()
	if err != nil {
		return err
	}
	for _, source := range sources {
		if _, err := source.Word(""); err != nil {
			return err
		}
		if err := files.AddSource(source.Text); err != nil {
			return source.Errorf("sources: %w", err)
		}
	}
	c.files = files.Hashes
	c.reached, err = files.Reached(args, spell)
	return c.node.Wrap(err)
}

// addCodes makes the files that the codes of a series reach part of its key. It
// refuses a simulator that would share its runs, or its value at the start, with another.
func (r *resolver) addCodes(s *store.Series, info *store.Problem, method *code) error {
	reached := map[string]string{}
	for _, c := range r.codes {
		if c != method && (c.problem == nil || c.problem != r.problems[info.Name]) {
			continue
		}
		maps.Copy(reached, c.reached)
		if c == method {
			continue
		}
		if other := r.simulatorOf[info.Key]; other != nil && !slices.Equal(other.Args, c.Args) {
			return c.node.Errorf("%s (`%s`) has the same `name` and `version` as %s (`%s`, line %d), so the two would share their runs; give each a `name` of its own",
				info.Name, c.Command, r.nameOf(other.problem), other.Command, other.node.Line)
		}
		r.simulatorOf[info.Key] = c
	}
	if len(reached) > 0 {
		maps.Copy(s.Inputs, reached)
		s.Reach = &store.Reach{Files: reached, Without: s.Key}
		hash := digest.Of(inOrder(reached)...)
		s.Key, s.FreshKey = digest.Of(s.Key, hash), digest.Of(s.FreshKey, hash)
	}
	return nil
}

// nameOf returns the name that a problem has in the grid.
func (r *resolver) nameOf(p *problems.Problem) string {
	i := slices.IndexFunc(r.Study.Problems, func(info store.Problem) bool { return r.problems[info.Name] == p })
	return r.Study.Problems[i].Name
}
